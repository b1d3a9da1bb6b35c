package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Delivery.Event.DOUBT;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.asserts.Metrics;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What routers that send the delivery option tell each other (F3). A report is an Assert, and
 * leaves no Assert state.
 *
 * <pre>
 * Metric     Says                             Is answered by
 * real       I deliver this flow              a router that delivers it with a better metric
 * releasing  I deliver it, in another's place the same
 * infinite   I do not deliver it; who does?   any router that delivers it
 * </pre>
 *
 * <p>So the last word on a flow is always that of the router that goes on forwarding it.
 */
final class Reports {
  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final Announcer announcer;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Doubts doubts;
  private final Set<Flow> byGroup = new LinkedHashSet<>();

  Reports(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      Announcer announcer,
      AssertMachine asserts,
      AssertOutbox outbox,
      Doubts doubts) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.announcer = announcer;
    this.asserts = asserts;
    this.outbox = outbox;
    this.doubts = doubts;
  }

  /** Says what we deliver of a flow: see {@link AssertOutbox.Speaker}. */
  void speak(Flow flow, Flow named, List<Assert> out) {
    int slot = table.slotFor(flow);
    AssertMetric metric = slot == NONE ? AssertMetric.INFINITE : Metrics.ours(table, slot);
    out.add(
        Assert.of(
            metric.isInfinite() ? flow : mayName(slot, named, metric) ? named : table.flow(slot),
            metric));
    // An RFC 7761 router that has lost the (*,G) to us reads that as the end of our claim to it.
    int group = Metrics.isReal(metric) ? NONE : table.groupOf(flow);
    if (group != NONE && group != slot && asserts.isWinner(table.flow(group))) {
      speak(table.flow(group), table.flow(group), out);
    }
  }

  /**
   * Whether our metric for a (*,G) may name a source, which our routers take for our word that we
   * go on delivering it. A cover cannot promise that, and nobody can of a source that has its own
   * state.
   */
  private boolean mayName(int slot, Flow named, AssertMetric metric) {
    int own = table.slotFor(named);
    if (own == slot) {
      return named.equals(table.flow(slot))
          || Metrics.isReal(metric)
          || outbox.hasOnlyOtherRouters();
    }
    return own != NONE && !table.state(own).forwards() && !owners.reports(table.forwarder(own));
  }

  /** Takes a report, and returns false if the limit on held-back sources refuses it. */
  boolean receive(long now, Address from, Flow flow, AssertMetric theirs) {
    int slot = table.slotFor(flow);
    if (theirs.isReleasing() && (slot == NONE || !table.delivers(slot))) {
      announcer.expectHandover(now);
    }
    if (slot != NONE && flow.equals(table.flow(slot)) && from.equals(owners.of(slot))) {
      table.set(slot, Fact.OWNER_CANNOT, theirs.isInfinite());
    }
    if (!flow.hasSource()) {
      if (slot != NONE) {
        apply(now, slot, from, theirs);
      }
      // If we must wait before we yield, we ask again then. Answers now would only breed more.
      if (slot == NONE || !table.delivers(slot) || !beatsUs(slot, from, theirs)) {
        applyToSources(now, from, flow, theirs);
      }
      return true;
    }
    int group = table.groupOf(flow);
    if (theirs.rpt() && Metrics.isReal(theirs)) {
      // It speaks of its group, and of this source as part of that. If we beat it, both will stop.
      if (slot != group && !vouchesAgainst(group, from, theirs)) {
        apply(now, slot, from, theirs);
      }
      if (group != NONE && table.state(group) != Delivery.NONE) {
        boolean delivered = table.delivers(group);
        apply(now, group, from, theirs);
        if (delivered && !table.delivers(group)) {
          applyToSources(now, from, flow, theirs);
        }
      }
    } else if (slot != NONE && table.isWanted(slot) && slot != group) {
      apply(now, slot, from, theirs);
    } else if (group != NONE && table.delivers(group)) {
      return applyToCarried(now, group, flow, from, theirs);
    } else if (slot != group) {
      apply(now, slot, from, theirs);
    }
    return true;
  }

  /** Takes a report on a source that we have only as part of its group. */
  private boolean applyToCarried(
      long now, int group, Flow source, Address from, AssertMetric theirs) {
    int held = table.slotFor(source);
    if (held != group
        && from.equals(table.forwarder(held))
        && (theirs.isInfinite() || vouchesAgainst(group, from, theirs))) {
      if (theirs.isInfinite()) {
        forwarderStopped(now, held);
      } else {
        machine.nobodyDelivers(now, held);
      }
    }
    if (table.slotFor(source) == group && vouchesAgainst(group, from, theirs)) {
      answerByGroup(source);
      return true;
    }
    return theirs.isInfinite()
        || doubts.defers(now, group, false)
        || machine.holdBack(now, source, from, Metrics.isReal(theirs));
  }

  /** Whether we deliver a group as its owner, with a metric that beats this one. */
  private boolean vouchesAgainst(int group, Address from, AssertMetric theirs) {
    return group != NONE
        && table.is(group, MINE)
        && table.delivers(group)
        && !beatsUs(group, from, theirs);
  }

  private void answerByGroup(Flow source) {
    if (byGroup.size() < FlowTable.MAX_UNWANTED) {
      byGroup.add(source);
    }
  }

  /**
   * Answers for the sources that our groups carry, once no router has contested those. Call it when
   * the plane holds none of them back.
   */
  void planeCaughtUp(long now) {
    if (!byGroup.isEmpty() && !doubts.defersVouching(now)) {
      doubts.vouched(now);
      byGroup.forEach(outbox::report);
      byGroup.clear();
    }
  }

  /**
   * A report on a (*,G) says nothing certain of a source that we track: we tell, or ask, of each.
   */
  private void applyToSources(long now, Address from, Flow group, AssertMetric theirs) {
    // While a slow plane catches up we beat nobody, and bringing sources back would never let it.
    int slot = table.find(Flow.anySource(group.group()));
    boolean beaten = !theirs.isInfinite() && slot != NONE && table.delivers(slot);
    for (int source : table.sourcesOf(group)) {
      if (!theirs.isInfinite() && table.delivers(source)) {
        outbox.report(source);
      } else if (theirs.isInfinite()
          && from.equals(table.forwarder(source))
          && !table.is(source, IN_GROUP)) {
        machine.fire(now, source, DOUBT);
      } else if (beaten && isHeldBackForAnother(source, from)) {
        // That router is about to stop for our group, and may have been this source's only one.
        machine.bringBack(now, source);
      }
    }
  }

  private boolean isHeldBackForAnother(int source, Address from) {
    return table.is(source, IN_GROUP)
        && table.installed(source) == FlowState.STANDBY
        && !from.equals(table.forwarder(source));
  }

  private void apply(long now, int slot, Address from, AssertMetric theirs) {
    boolean fromForwarder = from.equals(table.forwarder(slot));
    boolean mine = table.is(slot, MINE);
    if (table.delivers(slot)) {
      // A router that we have lost an Assert to hears this too, and stops without a word.
      asserts.outbid(now, table.flow(slot), new AssertMachine.Claim(from, theirs));
      if (!beatsUs(slot, from, theirs)) {
        outbox.report(slot);
      } else if (!doubts.defers(now, slot, !from.equals(owners.of(slot)))) {
        yieldTo(now, slot, from, theirs);
      }
    } else if (table.state(slot) == SERVED && table.isWanted(slot) && owners.isSilent(slot)) {
      // We never step in for a router that could not tell us when to stop.
      return;
    } else if (theirs.isInfinite() || (theirs.isReleasing() && mine && isBehind(slot))) {
      if (fromForwarder) {
        forwarderStopped(now, slot);
      }
    } else if (theirs.isReleasing() && mine && !machine.wouldDuplicate(slot)) {
      // An owner forwards as soon as it can (graceful draft section 3.2.1).
      machine.setForwarder(slot, from);
    } else if (!(table.state(slot).forwards()
        && machine.wouldDuplicate(slot)
        && doubts.defersHoldingBack(now, slot))) {
      yieldTo(now, slot, from, theirs);
    }
  }

  /** If it has just contested the flow, it may have lost, and the winner's answer be on its way. */
  private void forwarderStopped(long now, int slot) {
    if (!table.state(slot).forwards() && doubts.defersSteppingIn(now, slot)) {
      machine.fire(now, slot, DOUBT);
    } else {
      machine.nobodyDelivers(now, slot);
    }
  }

  /** Looks again at such a flow, a round trip later. */
  void stepIn(long now, int slot) {
    if (table.state(slot) == Delivery.UNSURE) {
      machine.nobodyDelivers(now, slot);
    }
  }

  private boolean isBehind(int slot) {
    return !table.state(slot).forwards() && table.is(slot, READY);
  }

  private boolean beatsUs(int slot, Address from, AssertMetric theirs) {
    return Metrics.beats(theirs, from, Metrics.ours(table, slot), owners.self());
  }

  private void yieldTo(long now, int slot, Address from, AssertMetric theirs) {
    if (table.state(slot) == Delivery.COVERING && owners.isSilent(slot)) {
      // An owner with no route loses even to a cover's report, and may not hear the better one.
      outbox.report(slot);
    }
    if (!asserts.isWinner(table.flow(slot))) {
      asserts.forget(table.flow(slot));
    }
    machine.deliveredBy(now, slot, from, Metrics.isReal(theirs));
  }
}
