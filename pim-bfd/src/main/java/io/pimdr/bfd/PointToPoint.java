package io.pimdr.bfd;

import static io.pimdr.codec.BfdState.ADMIN_DOWN;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.INIT;
import static io.pimdr.codec.BfdState.UP;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Timer;
import org.jspecify.annotations.Nullable;

/** An asynchronous session with one neighbour, in the Active role (RFC 5880 and RFC 5881). */
final class PointToPoint extends Sender implements Receiver {
  /** Unscheduled packets that may go back to back. After those, one goes in each interval. */
  private static final int BURST = 8;

  /** Enough for a three-way handshake with a peer that only ever sends once a second. */
  private static final long RECOVERY_TIME = 3 * Timer.SECOND;

  private final Remote remote = new Remote();
  private final Intervals intervals = new Intervals();

  private boolean newsDue;
  private boolean finalDue;
  private long burstRestored;
  private long lastSent;

  // B5. A Down is our own fault from a stall until the peer has had time to hear us again.
  private boolean silent;
  private final Timer excused = new Timer();
  private final Timer recovery = new Timer();

  PointToPoint(Context context, BfdSession description) {
    super(context, description);
    intervals.slowDown(configured());
  }

  @Override
  void start(long now) {
    burstRestored = now;
    announce(now);
  }

  @Override
  public Remote remote() {
    return remote;
  }

  @Override
  public @Nullable DiscardReason receive(long now, byte[] bytes, int offset) {
    remote.update(now, bytes, offset);
    intervals.received(BfdWire.has(bytes, offset, BfdWire.FINAL));
    remote.updateSequence(bytes, offset, detectionTime());
    if (state == ADMIN_DOWN) {
      // A peer that missed our AdminDown would time out long before the next, a second later.
      newsDue |= remote.state == UP;
      sendUnscheduled(now);
      return DiscardReason.BFD_ADMIN_DOWN;
    }
    followRemoteState(now);
    pursueTimers();
    finalDue |= BfdWire.has(bytes, offset, BfdWire.POLL);
    sendUnscheduled(now);
    if (!isPeriodic()) {
      givenUp.stop();
    } else if (givenUp.isRunning()) {
      // A peer that asks for fewer packets also waits longer for them.
      long limit = lastSent + peersDetectionTime();
      if (!givenUp.isPending(limit)) {
        givenUp.set(limit);
      }
    }
    return null;
  }

  /** The state machine of RFC 5880 section 6.2. */
  private void followRemoteState(long now) {
    if (remote.state == ADMIN_DOWN) {
      recovery.stop();
      if (state != DOWN) {
        enter(DOWN, NEIGHBOR_SIGNALED_DOWN, Cause.REMOTE_ADMIN_DOWN, false);
      }
    } else if (state == DOWN && remote.state == DOWN) {
      enter(INIT, diagnostic, Cause.PEER_HEARD, false);
    } else if ((state == DOWN && remote.state == INIT) || (state == INIT && remote.state != DOWN)) {
      recovery.stop();
      enter(UP, NO_DIAGNOSTIC, Cause.PEER_HEARD, false);
    } else if (state == UP && remote.state == DOWN) {
      if (silent || excused.isPending(now)) {
        recovery.set(now + Math.max(RECOVERY_TIME, 3 * configured()));
        enter(DOWN, NEIGHBOR_SIGNALED_DOWN, Cause.LOCAL_STALL, false);
      } else {
        enter(DOWN, NEIGHBOR_SIGNALED_DOWN, Cause.REMOTE_DOWN, true);
      }
    }
  }

  private void enter(BfdState next, int diagnostic, Cause cause, boolean peerFailed) {
    this.diagnostic = diagnostic;
    newsDue = true;
    silent = false;
    excused.stop();
    givenUp.stop();
    if (next != UP) {
      intervals.slowDown(configured());
    }
    change(next, cause, peerFailed);
  }

  private void pursueTimers() {
    // The Poll rides on the periodic packets, if the peer allows any.
    if (state == UP && intervals.pursue(configured()) && !isPeriodic()) {
      newsDue = true;
    }
  }

  @Override
  long deadline(long never) {
    long deadline = remote.earliestExpiry(detectionTime(), never);
    if (isPeriodic()) {
      deadline = Timer.earlier(deadline, periodEnd());
    }
    if (newsDue || finalDue) {
      deadline = Timer.earlier(deadline, nextUnscheduled());
    }
    return recovery.earliest(finished.earliest(deadline));
  }

  @Override
  void advance(long now) {
    if (remote.expire(now, detectionTime()) && (state == UP || state == INIT)) {
      enter(DOWN, DETECTION_TIME_EXPIRED, Cause.DETECTION_TIME_EXPIRED, state == UP);
    }
    if (recovery.expire(now)) {
      enter(DOWN, diagnostic, Cause.NOT_RECOVERED, true);
    }
    sendUnscheduled(now);
    if (isPeriodic() && Timer.reached(now, periodEnd())) {
      announce(now);
    }
  }

  @Override
  void reconfigure(long now, BfdConfig old) {
    if (state != UP) {
      intervals.slowDown(configured());
      newsDue |= !description.interval().equals(old.interval());
    }
    pursueTimers();
    // RFC 5880 section 6.5 forbids extra packets during a Poll Sequence.
    newsDue |= description.multiplier() != old.multiplier() && !intervals.isPolling();
    burstRestored = Timer.earlier(burstRestored, now + BURST * configured());
    sendUnscheduled(now);
  }

  @Override
  void close(long now) {
    recovery.stop();
    enter(ADMIN_DOWN, ADMINISTRATIVELY_DOWN, Cause.CLOSED, false);
    finished.set(now + description.multiplier() * intervals.desiredMinTx);
    sendUnscheduled(now);
  }

  /** The peer is known to be back, so do not wait up to a second to begin the handshake. */
  void prompt(long now) {
    newsDue |= state != UP;
    sendUnscheduled(now);
  }

  void reopen(long now) {
    finished.stop();
    enter(DOWN, NO_DIAGNOSTIC, Cause.REOPENED, false);
    sendUnscheduled(now);
  }

  @Override
  void abort(long now) {
    intervals.slowDown(configured());
    super.abort(now);
  }

  @Override
  void stalled() {
    silent = true;
  }

  /** Sends a Final, or news of a change, as far as the rate limit allows. */
  private void sendUnscheduled(long now) {
    while ((finalDue || newsDue) && Timer.reached(now, nextUnscheduled())) {
      burstRestored = Timer.later(burstRestored, now) + configured();
      if (finalDue) {
        finalDue = false;
        send(now, BfdWire.FINAL);
      } else {
        announce(now);
      }
    }
  }

  private long nextUnscheduled() {
    return burstRestored - (BURST - 1) * configured();
  }

  @Override
  void announce(long now) {
    newsDue = false;
    send(now, intervals.sendPoll());
    startPeriod(now);
  }

  private void send(long now, int flags) {
    transmit(flags);
    lastSent = now;
    if (silent) {
      silent = false;
      excused.set(now + detectionTime());
    }
    if (state == UP && isPeriodic()) {
      givenUp.set(now + peersDetectionTime());
    }
  }

  @Override
  void write(int flags) {
    write(flags, remote.discriminator, intervals.desiredMinTx, intervals.requiredMinRx);
  }

  @Override
  void sentPeriodic(long at) {
    super.sentPeriodic(at);
    lastSent = at;
  }

  @Override
  boolean isSteady() {
    boolean owesPacket = newsDue || finalDue || silent;
    return state == UP && remote.isSteady() && intervals.isSettled() && isPeriodic() && !owesPacket;
  }

  @Override
  BfdSessionStatus status() {
    return status(remote.state, isPeriodic() ? txInterval() : 0, detectionTime());
  }

  private boolean isPeriodic() {
    boolean remoteDemand = remote.demand && state == UP && remote.state == UP;
    return remote.requiredMinRx != 0 && (!remoteDemand || intervals.isPolling());
  }

  private long configured() {
    return description.interval().toNanos();
  }

  @Override
  long txInterval() {
    return Math.max(intervals.txInUse, remote.requiredMinRx);
  }

  @Override
  public long detectionTime() {
    return remote.detectMult * Math.max(intervals.rxInUse, remote.desiredMinTx);
  }

  private long peersDetectionTime() {
    return description.multiplier() * Math.max(intervals.desiredMinTx, remote.requiredMinRx);
  }
}
