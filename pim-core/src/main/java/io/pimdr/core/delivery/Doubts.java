package io.pimdr.core.delivery;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.flow.SlotSet;
import java.util.HashMap;
import java.util.Map;

/**
 * The moments, each about a round trip long, in which evidence may be out of date (F4). A flow
 * whose evidence falls in one is looked at again when it ends.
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

  /** One of ours reports nothing until it has heard us, so any data may be its. */
  private final Timer newcomerOfOurs = new Timer();

  /** Until when each flow's data may be from one of our routers. */
  private final Map<Flow, Long> forwarded = new HashMap<>();

  private final Timer purge = new Timer();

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

  void neighborAppeared(long now, boolean reports) {
    newcomer.set(now + roundTrip);
    if (reports) {
      newcomerOfOurs.set(now + timeToStop());
    }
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

  /** Notes that another router of ours may be forwarding a flow, or be about to stop. */
  void mayBeForwarded(long now, Flow flow) {
    forwarded.put(flow, now + timeToStop());
    purge.setNoLaterThan(now + Timer.SECOND + timeToStop());
  }

  void reminded(long now) {
    reminder.set(now + timeToStop());
  }

  boolean hasJustReminded(long now) {
    return reminder.isPending(now);
  }

  /** Returns for how long a router of ours may go on forwarding after it last spoke. */
  private long timeToStop() {
    return roundTrip + SLOW_PLANE;
  }

  /**
   * Returns whether data seen at this time is no evidence. {@code ofOwner} says whose it would be.
   */
  boolean obscuresData(long seen, Flow flow, boolean ofOwner) {
    return mayBeOurs(seen, flow)
        || mayBeOurs(seen, Flow.anySource(flow.group()))
        || newcomerOfOurs.isPending(seen)
        || crossing.isPending(seen)
        || (!ofOwner && newcomer.isPending(seen));
  }

  private boolean mayBeOurs(long seen, Flow flow) {
    Long until = forwarded.get(flow);
    return until != null && !Timer.reached(seen, until);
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

  void advance(long now) {
    if (purge.expire(now)) {
      // Data is looked at again up to a round trip after it was seen.
      forwarded.values().removeIf(until -> Timer.reached(now, until + roundTrip));
      if (!forwarded.isEmpty()) {
        purge.set(now + Timer.SECOND + timeToStop());
      }
    }
  }

  long earliest(long other) {
    return review.earliest(stepIn.earliest(purge.earliest(other)));
  }
}
