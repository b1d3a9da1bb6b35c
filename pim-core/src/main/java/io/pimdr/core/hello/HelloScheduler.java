package io.pimdr.core.hello;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.internal.HelloTimers;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Sends our Hellos, at the times that {@link HelloTimers} gives. */
public final class HelloScheduler {
  private final Reporter reporter;
  private final LongConsumer onSent;
  private final HelloTimers timers;

  /** Runs while our first Hello may wait for our first tree. */
  private final Timer firstHello = new Timer();

  private boolean held;
  private boolean introducing;

  private PimConfig config;
  private Address source;
  private @Nullable Hello hello;
  private byte[] packet = new byte[0];
  private boolean unsent;
  private boolean someoneLacksHello = true;
  private boolean everSent;
  private boolean changed;
  private long sentAt;

  HelloScheduler(
      long now,
      Address source,
      PimConfig config,
      RandomGenerator random,
      Reporter reporter,
      LongConsumer onSent) {
    this.source = source;
    this.config = config;
    this.reporter = reporter;
    this.onSent = onSent;
    this.timers = new HelloTimers(now, config.helloPeriod(), config.triggeredHelloDelay(), random);
  }

  HelloTimers timers() {
    return timers;
  }

  void reconfigure(long now, PimConfig config) {
    if (config.passive() && !this.config.passive()) {
      sayFarewell(now, 0);
    } else if (!config.passive() && this.config.passive()) {
      timers.announce(now);
    }
    this.config = config;
    timers.reconfigure(now, config.helloPeriod(), config.triggeredHelloDelay());
  }

  /** Sets what our Hello says. Any change is news, which covers E7 and new secondary addresses. */
  void setHello(long now, Hello next) {
    if (!next.equals(hello)) {
      if (hello != null) {
        timers.announce(now);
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
    timers.announce(now);
  }

  /**
   * Sends our last Hello. One that asks to be kept is sent twice, as no repeat can follow. If it is
   * also our first, it is a goodbye: we serve nobody, and the neighbours may know our previous
   * life.
   */
  void sayFarewell(long now, int wanted) {
    int holdtime = everSent ? wanted : 0;
    for (int i = holdtime == 0 ? 1 : 2; i > 0 && hello != null; i--) {
      transmit(now, PimCodec.encode(HelloBuilder.farewell(hello, holdtime), source));
    }
  }

  /**
   * Sends our first Hello soon, asking for the neighbours'. But a DR that is not sticky may stop at
   * that Hello, so it waits for our first tree, within RFC 7761's 5 s.
   */
  void introduce(long now) {
    introducing = true;
    timers.introduce(now);
    firstHello.set(now + timers.longestDelay());
  }

  /** Sends a Hello after a random delay, for a neighbour that is new or has restarted. */
  void greet(long now, Neighbor neighbor) {
    neighbor.hellosSentBefore = reporter.sent.hello;
    someoneLacksHello = true;
    timers.greet(now);
  }

  /** Sends a Hello now if this neighbour would drop our other messages for want of one. */
  void ensureSentTo(long now, @Nullable Neighbor neighbor) {
    if (!everSent || (neighbor != null && neighbor.hellosSentBefore == reporter.sent.hello)) {
      send(now);
    }
  }

  /** Does the same for every neighbour, as far as the rate limit allows: a peer can cause this. */
  public void ensureSentToAll(long now) {
    if (someoneLacksHello && timers.takeExtra(now)) {
      send(now);
    }
  }

  /** Whether the latest change has gone out. */
  boolean isAnnounced() {
    return !unsent;
  }

  /** Returns whether our introduction has ended with this Hello. */
  boolean sendDue(long now, boolean awaitsTree) {
    if (firstHello.expire(now) || (held && !awaitsTree)) {
      timers.answer(now);
    }
    held = awaitsTree && firstHello.isRunning();
    if (!held && timers.takeDue(now)) {
      send(now);
    }
    boolean introduced = introducing && !timers.isIntroducing();
    introducing &= !introduced;
    return introduced;
  }

  long earliest(long other) {
    return timers.earliest(firstHello.earliest(other), held);
  }

  public Address source() {
    return source;
  }

  public boolean hasSent() {
    return everSent;
  }

  /** Whether a router that has heard our last Hello may be yet to send its own. */
  public boolean mayBeKnownToStranger(long now) {
    return now - sentAt <= config.triggeredHelloDelay().plus(config.roundTrip()).toNanos();
  }

  /** Returns, once, whether a Hello has gone out that differs from the one before. */
  public boolean takeChanged() {
    boolean was = changed;
    changed = false;
    return was;
  }

  /** Returns how many bytes of claims a Hello can carry. */
  public int roomForClaims() {
    return HelloBuilder.longestMessage(source.family(), config) - requireNonNull(hello).length();
  }

  /** Sends an extra Hello that carries claims, under the caller's rate limit. */
  public void sendClaims(long now, byte[] claims) {
    if (!everSent) {
      send(now);
    }
    Hello carrier = HelloBuilder.withClaims(requireNonNull(hello), config, claims);
    transmit(now, PimCodec.encode(carrier, source));
  }

  private void send(long now) {
    firstHello.stop();
    held = false;
    byte[] bytes =
        (timers.isRequesting() && hello != null)
            ? PimCodec.encode(HelloBuilder.withRequest(hello, config), source)
            : packet;
    if (!transmit(now, bytes) && !config.passive()) {
      timers.failed(now);
      return;
    }
    timers.sent(now);
    changed |= unsent && everSent;
    unsent = false;
    someoneLacksHello = false;
    everSent = true;
    onSent.accept(now);
  }

  private boolean transmit(long now, byte[] bytes) {
    boolean sent = !config.passive() && reporter.sendPim(now, source, bytes, "Hello");
    reporter.sent.hello += sent ? 1 : 0;
    sentAt = now;
    return sent;
  }
}
