package io.pimdr.testkit;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.BfdState;
import io.pimdr.election.Reason.Cause;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** One asynchronous point-to-point session of RFC 5880. Its times are microseconds, as sent. */
final class RfcBfd {
  private static final long SLOW = 1_000_000;
  private static final int TIME_EXPIRED = 1;
  private static final int NEIGHBOR_DOWN = 3;

  private final Consumer<byte[]> out;
  private final Consumer<Cause> failed;
  private final RandomGenerator random;
  private final Alarm transmit;
  private final Alarm detection;
  private final long interval;
  private final int multiplier;
  private final long discriminator;
  private BfdState state = BfdState.DOWN;
  private int diagnostic;
  private long remoteDiscriminator;
  private long remoteMinRx = 1;
  private boolean polling;

  /** {@code failed} is told when the session falls from Up, unless the peer was shut down. */
  RfcBfd(
      BfdConfig config,
      Alarm.Factory alarms,
      RandomGenerator random,
      Consumer<byte[]> out,
      Consumer<Cause> failed) {
    this.out = out;
    this.failed = failed;
    this.random = random;
    interval = config.interval().toNanos() / 1000;
    multiplier = config.multiplier();
    discriminator = random.nextLong(1, 1L << 32);
    transmit = alarms.create(this::sendPeriodic);
    detection = alarms.create(this::expire);
    transmit.setIn(0);
  }

  /** Section 6.8.6. */
  void receive(BfdControlPacket packet) {
    BfdState remote = packet.state();
    boolean down = remote == BfdState.DOWN || remote == BfdState.ADMIN_DOWN;
    if (packet.has(Flag.MULTIPOINT)
        || packet.authentication().isPresent()
        || (packet.yourDiscriminator() == 0
            ? !down
            : packet.yourDiscriminator() != discriminator)) {
      return;
    }
    remoteDiscriminator = packet.myDiscriminator();
    if (remoteMinRx != packet.requiredMinRxInterval()) {
      remoteMinRx = packet.requiredMinRxInterval();
      transmit.setWithin(nextInterval());
    }
    polling &= !packet.has(Flag.FINAL);
    detection.setIn(
        1000L * packet.detectMult() * Math.max(interval, packet.desiredMinTxInterval()));
    if (packet.has(Flag.POLL)) {
      send(Set.of(Flag.FINAL));
    }
    if (remote == BfdState.ADMIN_DOWN) {
      enter(BfdState.DOWN, NEIGHBOR_DOWN);
    } else if (state == BfdState.UP) {
      if (down) {
        enter(BfdState.DOWN, NEIGHBOR_DOWN);
        failed.accept(Cause.BFD_DOWN);
      }
    } else if (down) {
      enter(BfdState.INIT, diagnostic);
    } else if (state == BfdState.INIT || remote == BfdState.INIT) {
      enter(BfdState.UP, 0);
    }
  }

  /** Tells the peer that this is no failure (RFC 5882 section 3.2), and closes. */
  void shutDown() {
    enter(BfdState.ADMIN_DOWN, diagnostic);
    close();
  }

  void close() {
    transmit.cancel();
    detection.cancel();
  }

  private void expire() {
    boolean wasUp = state == BfdState.UP;
    remoteDiscriminator = 0;
    enter(BfdState.DOWN, TIME_EXPIRED);
    if (wasUp) {
      failed.accept(Cause.BFD_TIMEOUT);
    }
  }

  private void enter(BfdState next, int why) {
    if (next != state) {
      state = next;
      diagnostic = why;
      polling = next == BfdState.UP && interval < SLOW;
      sendPeriodic();
    }
  }

  private void sendPeriodic() {
    transmit.setIn(nextInterval());
    if (remoteMinRx != 0) {
      send(polling ? Set.of(Flag.POLL) : Set.of());
    }
  }

  /** In nanoseconds, with the jitter of section 6.8.7. */
  private long nextInterval() {
    return Math.max(desiredMinTx(), remoteMinRx)
        * random.nextInt(750, multiplier == 1 ? 901 : 1001);
  }

  private long desiredMinTx() {
    return state == BfdState.UP ? interval : Math.max(interval, SLOW);
  }

  private void send(Set<Flag> flags) {
    out.accept(
        BfdCodec.encode(
            new BfdControlPacket(
                diagnostic,
                state,
                flags,
                multiplier,
                discriminator,
                remoteDiscriminator,
                desiredMinTx(),
                interval,
                0,
                Optional.empty())));
  }
}
