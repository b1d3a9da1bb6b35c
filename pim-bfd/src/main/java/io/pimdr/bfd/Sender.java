package io.pimdr.bfd;

import io.pimdr.codec.BfdState;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Timer;

/** What heads and point-to-point sessions share: transmission (RFC 8562 section 5.13.3). */
abstract sealed class Sender extends Session permits Head, PointToPoint {
  // The diagnostics of RFC 5880 section 4.1 that we send.
  static final int NO_DIAGNOSTIC = 0;
  static final int DETECTION_TIME_EXPIRED = 1;
  static final int NEIGHBOR_SIGNALED_DOWN = 3;
  static final int ADMINISTRATIVELY_DOWN = 7;

  /** When the peers, if they are Up and get no further packet, will give us up. */
  final Timer givenUp = new Timer();

  /** The end of the AdminDown phase. */
  final Timer finished = new Timer();

  int diagnostic = NO_DIAGNOSTIC;

  private int sequence;
  private long periodStart;
  private int periodShare;

  Sender(Context context, BfdSession description) {
    super(context, description);
    sequence = context.random.nextInt();
  }

  /** Sends the session's state now, outside any schedule or limit. */
  abstract void announce(long now);

  /** Writes the session's state, with these flags, into the context's packet. */
  abstract void write(int flags);

  /** The time between periodic packets, before jitter. */
  abstract long txInterval();

  /** Hears that {@link #givenUp} has passed. */
  void stalled() {}

  /**
   * Says AdminDown once, before a start that takes over from another session: the peers may be Up,
   * and would take our first Down for a failure. A peer that has learnt the sequence number of the
   * session before would refuse any other.
   */
  final void resetPeers(long now, Session before) {
    if (before instanceof Sender sender) {
      sequence = sender.sequence;
    }
    state = BfdState.ADMIN_DOWN;
    abort(now);
    state = BfdState.DOWN;
    diagnostic = NO_DIAGNOSTIC;
  }

  @Override
  void abort(long now) {
    diagnostic = ADMINISTRATIVELY_DOWN;
    super.abort(now);
    announce(now);
  }

  @Override
  final boolean isFinished(long now) {
    return !finished.isPending(now);
  }

  /** Starts the wait for the next periodic packet. */
  final void startPeriod(long now) {
    periodStart = now;
    periodShare = Jitter.drawShare(context.random, description.multiplier());
  }

  final long periodStart() {
    return periodStart;
  }

  /** The interval is applied this late so that a change to it takes effect at once. */
  final long periodEnd() {
    return context.jitter.periodEnd(
        periodStart, txInterval(), periodShare, description.multiplier());
  }

  /** Hears when the fast path sent the last periodic packet. */
  void sentPeriodic(long at) {
    startPeriod(at);
    givenUp.set(at + description.multiplier() * txInterval());
  }

  final void write(int flags, long yourDiscriminator, long desiredMinTx, long requiredMinRx) {
    byte[] packet = context.packet;
    BfdWire.putFirstWord(packet, diagnostic, state, flags, description.multiplier());
    Bytes.put32(packet, BfdWire.MY_DISCRIMINATOR, description.localDiscriminator());
    Bytes.put32(packet, BfdWire.YOUR_DISCRIMINATOR, yourDiscriminator);
    Bytes.put32(packet, BfdWire.DESIRED_MIN_TX, desiredMinTx / MICROSECOND);
    Bytes.put32(packet, BfdWire.REQUIRED_MIN_RX, requiredMinRx / MICROSECOND);
    Bytes.put32(packet, BfdWire.REQUIRED_MIN_ECHO_RX, 0);
  }

  final void transmit(int flags) {
    write(flags);
    byte[] packet = context.packet;
    if (context.authenticator != null && context.authenticator.signs) {
      // Keyed SHA-1 may count every packet too, and is the harder to replay for it.
      context.authenticator.sign(packet, sequence++);
    }
    context.sink.send(
        description.peer(), description.sourcePort(), packet, BfdWire.length(packet, 0));
  }
}
