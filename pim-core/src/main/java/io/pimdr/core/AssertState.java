package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import org.jspecify.annotations.Nullable;

/** A flow in the Winner or Loser state. A flow in NoInfo has none of these. */
final class AssertState {
  final int slot;
  final Flow flow;

  /** The router that beat us, or null if we are the winner. */
  final @Nullable Address lostTo;

  /** The winner's metric: for ourselves the last one sent, or infinite before the first. */
  AssertMetric metric;

  /** What our next Assert names: for (*,G), the source of the (S,G) Assert that it answers. */
  Flow subject;

  /** The last Assert that we sent with our route's metric, while it may still be on the wire. */
  @Nullable AssertMetric inFlight;

  /** Until when an Assert of ours may cross another router's. */
  final Timer crossing = new Timer();

  /** Until when duplicates trigger no further Assert. */
  final Timer dataLimit = new Timer();

  /** The Assert Timer, which {@link AssertTimers} keeps. */
  long deadline;

  AssertState(int slot, Flow flow, @Nullable Address lostTo, AssertMetric metric) {
    this.slot = slot;
    this.flow = flow;
    this.subject = flow;
    this.lostTo = lostTo;
    this.metric = metric;
  }

  boolean isWinner() {
    return lostTo == null;
  }
}
