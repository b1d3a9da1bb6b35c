package io.pimdr.core.claims;

import static io.pimdr.core.flow.Fact.BY_GROUP;
import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.COUNTED;
import static io.pimdr.core.flow.Fact.DUPLICATED;
import static io.pimdr.core.flow.Fact.HELD;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.OUTRANKING;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.SEEN;
import static io.pimdr.core.flow.Fact.TREE_LOST;
import static io.pimdr.core.flow.Fact.UPHELD;
import static io.pimdr.core.flow.Fact.WAITED;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.Claim.Traffic;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.FlowTable;
import java.util.function.IntPredicate;

/**
 * What we do when another of our routers claims a flow.
 *
 * <ol>
 *   <li>A router that delivers a flow claims it, with a number above all that it has seen or used.
 *   <li>It stops only for a claim with a higher number than its own, from a router that ranks
 *       better.
 *   <li>If it ranks better itself, it gets above the other's number by claiming again. If the other
 *       ranks better but has the lower number, it repeats its own claim, so that the other does.
 * </ol>
 *
 * <p>Whoever holds the highest number never stops, so no delay, order or loss of packets makes a
 * flow dark. Rank only decides where the flow settles. A claim to a group is a claim to each of its
 * sources too, which is why a new one brings back those that were held back.
 *
 * <p>What we know of the traffic can only make us stop later: see {@link #isBorneOut}.
 */
final class ClaimRule {
  private final FlowTable table;
  private final DeliveryMachine machine;
  private final OurClaims ours;
  private final IntPredicate beaten;

  ClaimRule(FlowTable table, DeliveryMachine machine, OurClaims ours, IntPredicate beaten) {
    this.table = table;
    this.machine = machine;
    this.ours = ours;
    this.beaten = beaten;
  }

  /** Takes a claim. Returns false if the limit on held-back sources keeps us from stopping. */
  boolean receive(long now, Flow flow, Bid theirs) {
    int slot = table.slotFor(flow);
    boolean obeyed = slot == NONE || receive(now, slot, flow, theirs);
    for (int source : flow.hasSource() ? new int[0] : table.sourcesOf(flow)) {
      if (table.isWanted(source)) {
        receive(now, source, table.flow(source), theirs);
      }
    }
    return obeyed;
  }

  private boolean receive(long now, int slot, Flow part, Bid theirs) {
    if (table.forwards(slot)) {
      return contest(now, slot, part, theirs);
    }
    if (table.state(slot) != Delivery.NONE && part.equals(table.flow(slot))) {
      overhear(now, slot, theirs);
    }
    return true;
  }

  /** The rule. {@code part} is the slot's own flow, or one source of its group. */
  private boolean contest(long now, int slot, Flow part, Bid theirs) {
    int best = best(slot);
    int highest = highest(slot);
    boolean outranked = best != NONE && ours.bid(best).outranks(theirs);
    if (outranked) {
      // With no claim yet, we make one as soon as we deliver.
      if (ours.has(best) && theirs.isAbove(ours.bid(best))) {
        ours.overtake(best);
      } else if (ours.has(best)) {
        ours.repeat(best);
      }
    } else if (highest != NONE && !theirs.isAbove(ours.bid(highest))) {
      ours.repeat(highest);
    } else if (!isBorneOut(slot, theirs)) {
      machine.setOffered(slot, true);
    } else if (!mayHaveClaimedAbove(slot, theirs)) {
      return stop(now, part.equals(table.flow(slot)) ? slot : machine.singleOut(part), theirs);
    }
    // Only a claim to this very flow is released when its router stops.
    boolean alike = part.equals(table.flow(slot)) && !isByGroup(slot, theirs);
    machine.setRival(slot, theirs.router(), outranked && alike);
    return true;
  }

  /**
   * A path or a plane can fail in silence, so with live traffic we want more than a claim: the
   * other's packets if we can expect to see them, or else its counters' word that it has some. We
   * repeat our claim when that changes, and so get the other's again.
   */
  private boolean isBorneOut(int slot, Bid theirs) {
    if (!table.hasTraffic(slot) || ours.cannotDeliver(slot)) {
      return true;
    }
    if (table.is(slot, DUPLICATED)) {
      return !table.is(slot, OUTRANKING) || theirs.router().equals(table.forwarder(slot));
    }
    Traffic traffic = theirs.claim().traffic();
    if (!table.is(slot, COUNTED)) {
      return traffic != Traffic.QUIET;
    }
    // If each has waited for the other's packets in vain, the switch hides them, and one must stop.
    return theirs.rescues()
        ? table.is(slot, UPHELD)
        : traffic == Traffic.LIVE && table.is(slot, WAITED) && !table.is(slot, SEEN);
  }

  private boolean stop(long now, int slot, Bid theirs) {
    if (slot != NONE) {
      machine.yieldTo(now, slot, theirs.router(), theirs.claim().role() == Claim.Role.OWNER);
      machine.claimed(
          slot, theirs.claim().number(), isByGroup(slot, theirs), theirs.claim().rescue());
    }
    return slot != NONE;
  }

  /** Our last life's claims to the entries that we have adopted may still be relied on. */
  private boolean mayHaveClaimedAbove(int slot, Bid theirs) {
    return table.is(slot, HELD) && ours.isFromBeforeRestart(theirs.claim());
  }

  /** Takes a claim to a flow that we do not forward: we follow the highest, or take it back. */
  private void overhear(long now, int slot, Bid theirs) {
    if (!supersedes(slot, theirs)) {
      return;
    }
    int best = best(slot);
    // A rescuer whose packets have stopped may have lost its own path. Counters would show us that.
    boolean rescued = theirs.rescues() || (theirs.claim().rescue() && table.is(slot, COUNTED));
    if ((table.is(slot, MINE) || table.is(slot, IN_GROUP))
        && !rescued
        && !beaten.test(slot)
        && best != NONE
        && ours.bid(best).ranksBetterThan(theirs)) {
      machine.start(now, slot);
      ours.renew(best);
    } else {
      stop(now, slot, theirs);
    }
  }

  private boolean supersedes(int slot, Bid theirs) {
    Address forwarder = table.forwarder(slot);
    if (forwarder == null || !table.is(slot, CLAIMED)) {
      return true;
    }
    // A router that has named a source will tell us if it gives that up for a group's claim.
    return (table.is(slot, BY_GROUP) || !isByGroup(slot, theirs))
        && (forwarder.equals(theirs.router()) || theirs.isAbove(table.number(slot), forwarder));
  }

  private boolean isByGroup(int slot, Bid theirs) {
    return theirs.claim().route().rpt() && table.flow(slot).hasSource();
  }

  /** Returns the slot whose rank is ours for a flow, or none if any claim outranks us. */
  private int best(int slot) {
    int group = table.groupOf(table.flow(slot));
    if (group == NONE || table.state(group) == Delivery.NONE) {
      return slot;
    }
    // Without a tree of its own, a source comes down its group's: we rank as that does.
    if (table.is(slot, TREE_LOST)) {
      return NONE;
    }
    if ((table.is(slot, READY) && table.isWanted(slot)) || ours.cannotDeliver(slot)) {
      return slot;
    }
    return table.is(slot, IN_GROUP) ? group : NONE;
  }

  /** Returns the slot of our highest claim that covers a flow, or none. */
  private int highest(int slot) {
    int group = table.is(slot, IN_GROUP) ? table.groupOf(table.flow(slot)) : NONE;
    if (group == NONE || !ours.has(group)) {
      return ours.has(slot) ? slot : NONE;
    }
    return ours.has(slot) && Claim.isAbove(table.number(slot), table.number(group)) ? slot : group;
  }
}
