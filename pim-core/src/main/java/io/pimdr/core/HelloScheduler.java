package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.Timer;
import java.time.Duration;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** When Hellos are sent (RFC 7761 section 4.3.1, E7). */
final class HelloScheduler {
  private static final int TRIGGERED_PER_SECOND = 5;
  private static final int TRIGGERED_BURST = 10;

  /**
   * News is sent twice, so that one lost packet does not cost a Hello period. The delay outlasts
   * the time in which a router that has just started disregards being named DR (E4).
   */
  private static final long REPEAT_DELAY = 200 * Timer.MILLISECOND;

  private final Reporter reporter;
  private final RandomGenerator random;
  private final LongConsumer onSent;
  private final Timer periodic = new Timer();
  private final Timer triggered = new Timer();
  private final RateLimit limit = new RateLimit(TRIGGERED_PER_SECOND, TRIGGERED_BURST);

  private PimConfig config;
  private Address source;
  private @Nullable Hello hello;
  private byte[] packet = new byte[0];

  private boolean periodicDue;
  private boolean repeat;
  private boolean request;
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
    sayGoodbye(now);
    source = next;
    hello = null;
    everSent = false;
    someoneLacksHello = true;
    announce(now);
  }

  void sayGoodbye(long now) {
    if (hello != null && everSent) {
      transmit(now, PimCodec.encode(HelloBuilder.goodbye(hello), source));
    }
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
    request = true;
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
  void ensureSentToAll(long now) {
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

  void sendDue(long now) {
    if (periodicDue) {
      send(now);
    } else if (triggered.expire(now)) {
      if (limit.tryTake(now)) {
        send(now);
      } else {
        answer(now);
      }
    }
  }

  long earliest(long other) {
    return periodic.earliest(triggered.earliest(other));
  }

  Duration expiration(long now) {
    return periodic.remaining(now);
  }

  private void send(long now) {
    periodicDue = false;
    triggered.stop();
    byte[] bytes =
        (request && hello != null)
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
    request = false;
    unsent = false;
    someoneLacksHello = false;
    everSent = true;
    onSent.accept(now);
  }

  private boolean transmit(long now, byte[] bytes) {
    boolean sent = reporter.sendPim(now, source, bytes, "Hello");
    reporter.sent.hello += sent ? 1 : 0;
    return sent;
  }

  /** With a short period, 5 s would outlast the wait timer, and a newcomer would preempt. */
  private long randomDelay() {
    long longest = Math.min(config.triggeredHelloDelay().toNanos(), config.helloPeriod().toNanos());
    return longest == 0 ? 0 : random.nextLong(longest);
  }
}
