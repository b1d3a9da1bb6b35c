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

  /** A router that has been told to stop goes on until its plane has made the change. */
  private static final long SLOW_PLANE = 100 * Timer.MILLISECOND;

  private final AssertOutbox outbox;
  private long roundTrip;

  /** A router may be stopping for an Assert that we sent as owner, just as we stop for its. */
  private final Timer crossing = new Timer();

  /** A router that has just appeared may be its own DR, and yet to hear the others and give way. */
  private final Timer newcomer = new Timer();

  /**
   * We have just begun to forward, or met a router of ours: data may be from one that is stopping.
   */
  private final Timer otherCover = new Timer();

  /** We have reminded the others of our covers, and one may be stopping for that. */
  private final Timer reminder = new Timer();

  /** A router may be stopping a source for our word on its group. */
  private final Timer groupClaimed = new Timer();

  /** A router may be answering our claim to a group with a better one. */
  private final Timer groupContestable = new Timer();

  /** Two other routers have claimed one flow, and we cannot tell yet which goes on. */
  private final Timer contest = new Timer();

  private final SlotSet unclaimed = new SlotSet();
  private final Timer stepIn = new Timer();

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
    groupContestable.set(now + roundTrip);
  }

  void vouched(long now) {
    groupClaimed.set(now + roundTrip);
  }

  void overheardContest(long now) {
    contest.set(now + roundTrip);
  }

  void began(long now) {
    otherCover.set(now + timeToStop());
  }

  void reminded(long now) {
    reminder.set(now + timeToStop());
  }

  boolean hasJustReminded(long now) {
    return reminder.isPending(now);
  }

  /** Returns for how long a router of ours may go on forwarding after it last spoke. */
  long timeToStop() {
    return roundTrip + SLOW_PLANE;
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

  /** Returns whether our word that a group carries its sources must wait. */
  boolean defersVouching(long now) {
    if (groupContestable.isPending(now)) {
      review.setNoLaterThan(groupContestable.earliest(now + roundTrip));
    }
    return groupContestable.isPending(now);
  }

  /** Returns whether we must wait before we forward a flow that another has given up. */
  boolean defersSteppingIn(long now, int slot) {
    if (contest.isPending(now)) {
      unclaimed.add(slot);
      stepIn.setNoLaterThan(now + roundTrip);
    }
    return contest.isPending(now);
  }

  int[] takeUnclaimed(long now) {
    return stepIn.expire(now) ? unclaimed.drain() : NO_SLOTS;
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
    return review.earliest(stepIn.earliest(other));
  }
}
