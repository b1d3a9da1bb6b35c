package io.pimdr.core.hello;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.report.RateLimit;
import io.pimdr.core.report.Reporter;
import java.time.Duration;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** When Hellos are sent (RFC 7761 section 4.3.1, E7). */
public final class HelloScheduler {
  private static final int TRIGGERED_PER_SECOND = 5;
  private static final int TRIGGERED_BURST = 10;

  /**
   * News is sent twice, so that one lost packet does not cost a Hello period. The delay outlasts
   * the time in which a router that has just started disregards being named DR (E4).
   */
  private static final long REPEAT_DELAY = 200 * Timer.MILLISECOND;

  /** Keeps routers that start together apart, at little cost to a LAN that is dark meanwhile. */
  private static final long LONGEST_INTRODUCTION_DELAY = 500 * Timer.MILLISECOND;

  private final Reporter reporter;
  private final RandomGenerator random;
  private final LongConsumer onSent;
  private final Timer periodic = new Timer();
  private final Timer triggered = new Timer();
  private final RateLimit limit = new RateLimit(TRIGGERED_PER_SECOND, TRIGGERED_BURST);

  /** Runs while our first Hello may wait for our first tree. */
  private final Timer introduction = new Timer();

  private boolean held;
  private boolean introducing;
  private PimConfig config;
  private Address source;
  private @Nullable Hello hello;
  private byte[] packet = new byte[0];

  private boolean periodicDue;
  private boolean repeat;
  private int requests;
  private boolean unsent;
  private boolean someoneLacksHello = true;
  private boolean everSent;

  HelloScheduler(
      long now,
      Address source,
      PimConfig config,
      RandomGenerator random,
      Reporter reporter,
      LongConsumer onSent) {
    this.source = source;
    this.config = config;
    this.random = random;
    this.reporter = reporter;
    this.onSent = onSent;
    periodic.set(now + randomDelay());
  }

  void reconfigure(long now, PimConfig config) {
    if (config.passive() && !this.config.passive()) {
      sayFarewell(now, 0);
    } else if (!config.passive() && this.config.passive()) {
      announce(now);
    }
    this.config = config;
    periodic.setNoLaterThan(now + config.helloPeriod().toNanos());
  }

  /** Sets what our Hello says. Any change is news, which covers E7 and new secondary addresses. */
  void setHello(long now, Hello next) {
    if (!next.equals(hello)) {
      if (hello != null) {
        announce(now);
      }
      hello = next;
      packet = PimCodec.encode(next, source);
      unsent = true;
    }
  }

  /** Says goodbye from the old address. The next Hello set is sent at once, from the new one. */
  void changeSource(long now, Address next) {
    sayFarewell(now, 0);
    source = next;
    hello = null;
    everSent = false;
    someoneLacksHello = true;
    announce(now);
  }

  /** Sends our last Hello. One that asks to be kept is sent twice, as no repeat can follow. */
  void sayFarewell(long now, int holdtime) {
    for (int i = holdtime == 0 ? 1 : 2; i > 0 && hello != null && everSent; i--) {
      transmit(now, PimCodec.encode(HelloBuilder.farewell(hello, holdtime), source));
    }
  }

  /**
   * Brings our first Hello forward, and has it and its repeat ask for the neighbours'. But a DR
   * that is not sticky may stop at that Hello, so it waits for our first tree, within RFC 7761's 5
   * s.
   */
  void introduce(long now) {
    introducing = true;
    requests = 2;
    repeat = true;
    triggered.set(now + randomDelay() % LONGEST_INTRODUCTION_DELAY);
    introduction.set(now + longestDelay());
  }

  public Address source() {
    return source;
  }

  /** Returns how long a message of reports a Hello can carry; 0 if none. */
  public int roomForReports() {
    return hello == null
            || hello.options().stream().noneMatch(option -> DeliveryOption.is(option, config))
        ? 0
        : HelloBuilder.longestMessage(source.family(), config) - hello.length();
  }

  /** Sends a Hello that carries delivery reports, under the caller's rate limit. */
  public void sendReports(long now, byte[] message) {
    Hello carrier = HelloBuilder.withReports(requireNonNull(hello), config, message);
    transmit(now, PimCodec.encode(carrier, source));
  }

  /** Sends a Hello at once, and again shortly after. */
  void announce(long now) {
    repeat = true;
    answer(now);
  }

  /** Sends one Hello at once. */
  void answer(long now) {
    triggered.setNoLaterThan(limit.availableAt(now));
  }

  /** Sends a Hello at once that asks for the neighbours' (B6). */
  void requestHellos(long now) {
    requests = Math.max(requests, 1);
    answer(now);
  }

  /** Sends a Hello after a random delay, for a neighbour that is new or has restarted. */
  void greet(long now, Neighbor neighbor) {
    neighbor.hellosSentBefore = reporter.sent.hello;
    someoneLacksHello = true;
    triggered.setNoLaterThan(limit.availableAt(now + randomDelay()));
  }

  /** Sends a Hello now if this neighbour would drop our other messages for want of one. */
  void ensureSentTo(long now, @Nullable Neighbor neighbor) {
    if (!everSent || (neighbor != null && neighbor.hellosSentBefore == reporter.sent.hello)) {
      send(now);
    }
  }

  /** Does the same for every neighbour, as far as the rate limit allows: a peer can cause this. */
  public void ensureSentToAll(long now) {
    if (someoneLacksHello && limit.tryTake(now)) {
      send(now);
    }
  }

  /** Whether the latest change has gone out. */
  boolean isAnnounced() {
    return !unsent;
  }

  void advance(long now) {
    if (periodic.expire(now)) {
      periodic.set(now + config.helloPeriod().toNanos());
      periodicDue = true;
    }
  }

  /** Returns whether our introduction has ended with this Hello. */
  boolean sendDue(long now, boolean awaitsTree) {
    if (introduction.expire(now) || (held && !awaitsTree)) {
      answer(now);
    }
    held = awaitsTree && introduction.isRunning();
    if (held) {
      return false;
    }
    if (periodicDue) {
      send(now);
    } else if (triggered.expire(now)) {
      if (limit.tryTake(now)) {
        send(now);
      } else {
        answer(now);
      }
    }
    boolean introduced = introducing && requests == 0;
    introducing &= !introduced;
    return introduced;
  }

  long earliest(long other) {
    return periodic.earliest(introduction.earliest(held ? other : triggered.earliest(other)));
  }

  Duration expiration(long now) {
    return periodic.remaining(now);
  }

  private void send(long now) {
    periodicDue = false;
    triggered.stop();
    introduction.stop();
    held = false;
    if (config.passive()) {
      return;
    }
    byte[] bytes =
        (requests > 0 && hello != null)
            ? PimCodec.encode(HelloBuilder.withRequest(hello, config), source)
            : packet;
    if (!transmit(now, bytes)) {
      triggered.set(now + Timer.SECOND);
      return;
    }
    if (repeat) {
      triggered.set(now + REPEAT_DELAY);
    }
    repeat = false;
    requests = Math.max(0, requests - 1);
    unsent = false;
    someoneLacksHello = false;
    everSent = true;
    onSent.accept(now);
  }

  private boolean transmit(long now, byte[] bytes) {
    boolean went = !config.passive() && reporter.sendPim(now, source, bytes, "Hello");
    reporter.sent.hello += went ? 1 : 0;
    return went;
  }

  private long randomDelay() {
    return longestDelay() == 0 ? 0 : random.nextLong(longestDelay());
  }

  /** With a short period, 5 s would outlast the wait timer, and a newcomer would preempt. */
  private long longestDelay() {
    return Math.min(config.triggeredHelloDelay().toNanos(), config.helloPeriod().toNanos());
  }
}
