package io.pimdr.bfd;

import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Timer;

/**
 * Our side of a point-to-point session's timers, and the Poll Sequence that changes them safely
 * (RFC 5880 sections 6.5 and 6.8.3). Times are nanoseconds.
 */
final class Intervals {
  private enum Poll {
    NONE,
    /** Begun, but no packet has carried it, so a Final cannot be its answer. */
    UNSENT,
    SENT,
    /** Answered. More Finals may be on their way, until a packet without one arrives. */
    ANSWERED
  }

  /** What we advertise. */
  long desiredMinTx;

  long requiredMinRx;

  /** What we act on: until the peer confirms a change, the safer of the old and the new. */
  long txInUse;

  long rxInUse;

  private Poll poll = Poll.NONE;

  /** Takes the values of a session that is not Up, which need nobody's consent. */
  void slowDown(long configured) {
    desiredMinTx = Math.max(configured, Timer.SECOND);
    requiredMinRx = configured;
    settle(Poll.NONE);
  }

  /** Moves an Up session towards the configured interval. Returns whether a Poll has begun. */
  boolean pursue(long configured) {
    if (poll != Poll.NONE || (desiredMinTx == configured && requiredMinRx == configured)) {
      return false;
    }
    desiredMinTx = configured;
    requiredMinRx = configured;
    txInUse = Math.min(txInUse, configured);
    rxInUse = Math.max(rxInUse, configured);
    poll = Poll.UNSENT;
    return true;
  }

  boolean isSettled() {
    return poll == Poll.NONE;
  }

  boolean isPolling() {
    return poll == Poll.UNSENT || poll == Poll.SENT;
  }

  /** Returns the P bit for a packet that is being sent. */
  int sendPoll() {
    if (!isPolling()) {
      return 0;
    }
    poll = Poll.SENT;
    return BfdWire.POLL;
  }

  void received(boolean finalBit) {
    if (poll == Poll.SENT && finalBit) {
      settle(Poll.ANSWERED);
    } else if (poll == Poll.ANSWERED && !finalBit) {
      poll = Poll.NONE;
    }
  }

  private void settle(Poll next) {
    txInUse = desiredMinTx;
    rxInUse = requiredMinRx;
    poll = next;
  }
}
