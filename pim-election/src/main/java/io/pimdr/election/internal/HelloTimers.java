package io.pimdr.election.internal;

import io.pimdr.codec.internal.RateLimit;
import io.pimdr.codec.internal.Timer;
import java.time.Duration;
import java.util.random.RandomGenerator;

/** When a Hello is due (RFC 7761 section 4.3.1, E7). */
public final class HelloTimers {
  /** The default type of the empty option that asks for a Hello at once (B6). */
  public static final int REQUEST_OPTION = 65101;

  private static final int TRIGGERED_PER_SECOND = 5;
  private static final int TRIGGERED_BURST = 10;

  /**
   * News is sent twice, so that one lost packet does not cost a Hello period. The delay outlasts
   * the time in which a router that has just started disregards being named DR (E4).
   */
  private static final long REPEAT_DELAY = 200 * Timer.MILLISECOND;

  /** Keeps routers that start together apart, at little cost to a LAN that is dark meanwhile. */
  private static final long LONGEST_INTRODUCTION_DELAY = 500 * Timer.MILLISECOND;

  private final RandomGenerator random;
  private final Timer periodic = new Timer();
  private final Timer triggered = new Timer();
  private final RateLimit limit = new RateLimit(TRIGGERED_PER_SECOND, TRIGGERED_BURST);
  private long period;
  private long longestDelay;
  private boolean periodicDue;
  private boolean repeat;
  private boolean request;
  private boolean introducing;

  /** Apart from the other timers, so that an answer to another newcomer does not stand for it. */
  private final Timer secondRequest = new Timer();

  public HelloTimers(long now, Duration period, Duration triggeredDelay, RandomGenerator random) {
    this.random = random;
    reconfigure(now, period, triggeredDelay);
    periodic.set(now + randomDelay());
  }

  public void reconfigure(long now, Duration period, Duration triggeredDelay) {
    this.period = period.toNanos();
    // With a short period, 5 s would outlast the wait timer, and a newcomer would preempt.
    longestDelay = Math.min(triggeredDelay.toNanos(), this.period);
    periodic.setNoLaterThan(now + this.period);
  }

  /** Returns the longest time that a first Hello, or a greeting, may take. */
  public long longestDelay() {
    return longestDelay;
  }

  // Reasons to send.

  /** Brings our first Hello forward, and has it and its repeat ask for the neighbours'. */
  public void introduce(long now) {
    introducing = true;
    request = true;
    triggered.set(now + randomDelay() % LONGEST_INTRODUCTION_DELAY);
  }

  /** At once, and again shortly after. */
  public void announce(long now) {
    repeat = true;
    answer(now);
  }

  /** At once. */
  public void answer(long now) {
    triggered.setNoLaterThan(limit.availableAt(now));
  }

  /** At once, asking for the neighbours'. */
  public void request(long now) {
    request = true;
    answer(now);
  }

  /** After a random delay, for a neighbour that is new or has restarted. */
  public void greet(long now) {
    triggered.setNoLaterThan(limit.availableAt(now + randomDelay()));
  }

  // Sending.

  public void advance(long now) {
    if (periodic.expire(now)) {
      periodic.set(now + period);
      periodicDue = true;
    }
    if (secondRequest.expire(now)) {
      request(now);
    }
  }

  /** Returns whether to send a Hello now, and then to call {@link #sent} or {@link #failed}. */
  public boolean takeDue(long now) {
    if (periodicDue || !triggered.expire(now)) {
      return periodicDue;
    }
    if (!takeExtra(now)) {
      answer(now);
      return false;
    }
    return true;
  }

  /** Returns whether the rate limit allows a Hello that no timer calls for. */
  public boolean takeExtra(long now) {
    return limit.tryTake(now);
  }

  /** Whether the next Hello is to carry the request option. */
  public boolean isRequesting() {
    return request;
  }

  /** Whether our first Hello, or its repeat, is yet to go. */
  public boolean isIntroducing() {
    return introducing || secondRequest.isRunning();
  }

  public void sent(long now) {
    periodicDue = false;
    triggered.stop();
    if (repeat) {
      triggered.set(now + REPEAT_DELAY);
    }
    repeat = false;
    request = false;
    if (introducing) {
      introducing = false;
      secondRequest.set(now + REPEAT_DELAY);
    }
  }

  public void failed(long now) {
    periodicDue = false;
    triggered.set(now + Timer.SECOND);
  }

  /** {@code held} says that the caller will send nothing until some other input. */
  public long earliest(long other, boolean held) {
    return periodic.earliest(held ? other : triggered.earliest(secondRequest.earliest(other)));
  }

  public Duration expiration(long now) {
    return periodic.remaining(now);
  }

  private long randomDelay() {
    return longestDelay == 0 ? 0 : random.nextLong(longestDelay);
  }
}
