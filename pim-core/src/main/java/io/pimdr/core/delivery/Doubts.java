package io.pimdr.core.delivery;

import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.flow.SlotSet;

/**
 * The moments, each a round trip long, in which evidence may be out of date (F4). A flow whose
 * evidence falls in one is looked at again when it ends.
 */
final class Doubts {
  private static final int[] NO_SLOTS = {};

  private final AssertOutbox outbox;
  private long roundTrip;

  /** A router may be stopping for an Assert that we sent as owner, just as we stop for its. */
  private final Timer crossing = new Timer();

  /** A router that has just booted as its own DR has yet to hear us, and give way. */
  private final Timer newcomer = new Timer();

  /** We have just stepped in, so data may be that of another router that has too. */
  private final Timer otherCover = new Timer();

  /** A router may be stopping a source for our word on its group. */
  private final Timer groupClaimed = new Timer();

  private final SlotSet deferred = new SlotSet();
  private final Timer review = new Timer();

  Doubts(PimConfig config, AssertOutbox outbox) {
    this.outbox = outbox;
    reconfigure(config);
  }

  void reconfigure(PimConfig config) {
    roundTrip = config.roundTrip().toNanos();
  }

  void lostOwnership(long now) {
    outbox.claimInFlightUntil(now).ifPresent(crossing::set);
  }

  void neighborAppeared(long now) {
    newcomer.set(now + roundTrip);
  }

  void claimedGroup(long now) {
    groupClaimed.set(now + roundTrip);
  }

  void steppedIn(long now) {
    otherCover.set(now + roundTrip);
  }

  /**
   * Returns whether data seen at this time is no evidence. {@code ofOwner} says whose it would be.
   */
  boolean obscuresData(long seen, boolean ofOwner) {
    return crossing.isPending(seen)
        || otherCover.isPending(seen)
        || (!ofOwner && newcomer.isPending(seen));
  }

  /** Returns whether a better Assert or report must wait, and if so keeps the flow for later. */
  boolean defers(long now, int slot, boolean mayBeNewcomer) {
    return defers(now, slot, mayBeNewcomer && newcomer.isPending(now) ? newcomer : crossing);
  }

  /** Does the same for holding back a source that we forward with its group. */
  boolean defersHoldingBack(long now, int slot) {
    return defers(now, slot, groupClaimed);
  }

  private boolean defers(long now, int slot, Timer doubt) {
    if (doubt.isPending(now)) {
      deferred.add(slot);
      outbox.greet();
      review.setNoLaterThan(doubt.earliest(now + roundTrip));
    }
    return doubt.isPending(now);
  }

  /** Returns the slots to look at again now. */
  int[] takeDue(long now) {
    return review.expire(now) ? deferred.drain() : NO_SLOTS;
  }

  long earliest(long other) {
    return review.earliest(other);
  }
}
