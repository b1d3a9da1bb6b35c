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
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.asserts.Metrics;
import io.pimdr.core.flow.Delivery;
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
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Doubts doubts;
  private final Set<Flow> byGroup = new LinkedHashSet<>();

  Reports(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      AssertMachine asserts,
      AssertOutbox outbox,
      Doubts doubts) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.asserts = asserts;
    this.outbox = outbox;
    this.doubts = doubts;
  }

  /** Says what we deliver of a flow: see {@link AssertOutbox.Speaker}. */
  void speak(Flow flow, Flow named, List<Assert> out) {
    int slot = machine.slotFor(flow);
    AssertMetric metric = slot == NONE ? AssertMetric.INFINITE : machine.metric(slot);
    // A router that covers a source would take its name for our word that we deliver it.
    int own = machine.slotFor(named);
    boolean nameable =
        own == slot
            || (own != NONE
                && !table.state(own).forwards()
                && !owners.reports(table.forwarder(own)));
    out.add(Assert.of(nameable && !metric.isInfinite() ? named : flow, metric));
    // An RFC 7761 router that has lost the (*,G) to us reads that as the end of our claim to it.
    int group = Metrics.isReal(metric) ? NONE : table.groupOf(flow);
    if (group != NONE && group != slot && asserts.isWinner(table.flow(group))) {
      speak(table.flow(group), table.flow(group), out);
    }
  }

  /** Takes a report, and returns false if the limit on held-back sources refuses it. */
  boolean receive(long now, Address from, Flow flow, AssertMetric theirs) {
    if (theirs.isReleasing()) {
      machine.expectHandover(now);
    }
    int slot = machine.slotFor(flow);
    if (!flow.hasSource()) {
      if (slot != NONE) {
        apply(now, slot, from, theirs);
      }
      applyToSources(now, from, flow, theirs);
      return true;
    }
    // A real metric with the RPT bit speaks of the group, and of this source as part of it.
    int group = theirs.rpt() && Metrics.isReal(theirs) ? table.groupOf(flow) : NONE;
    boolean taken = true;
    if (group != NONE && groupBeats(flow, from, theirs)) {
      // It will stop for our answer, and this source with the group.
      outbox.report(group);
      return true;
    }
    if (slot != NONE
        && !table.isWanted(slot)
        && groupBeats(flow, from, theirs)
        && from.equals(table.forwarder(slot))) {
      // We held the source back for a router that no longer beats our group.
      machine.nobodyDelivers(now, slot);
      answerByGroup(flow);
    } else if (slot != NONE && table.flow(slot).hasSource()) {
      apply(now, slot, from, theirs);
    } else if (slot != NONE && slot != group && machine.delivers(slot)) {
      if (!beatsUs(slot, from, theirs)) {
        answerByGroup(flow);
      } else if (!doubts.defers(now, slot, false)) {
        taken = machine.holdBack(now, flow, from, Metrics.isReal(theirs));
      }
    }
    if (group != NONE && table.state(group) != Delivery.NONE) {
      apply(now, group, from, theirs);
    }
    return taken;
  }

  private boolean groupBeats(Flow source, Address from, AssertMetric theirs) {
    int group = table.groupOf(source);
    return group != NONE && machine.delivers(group) && !beatsUs(group, from, theirs);
  }

  private void answerByGroup(Flow source) {
    if (byGroup.size() < FlowTable.MAX_UNWANTED) {
      byGroup.add(source);
    }
  }

  /**
   * Answers for the sources that our groups carry. Call it when the plane holds none of them back.
   */
  void planeCaughtUp(long now) {
    if (!byGroup.isEmpty()) {
      doubts.claimedGroup(now);
      byGroup.forEach(outbox::report);
      byGroup.clear();
    }
  }

  /**
   * A report on a (*,G) says nothing certain of a source that we track: we tell, or ask, of each.
   */
  private void applyToSources(long now, Address from, Flow group, AssertMetric theirs) {
    for (int source : table.sourcesOf(group)) {
      if (!theirs.isInfinite() && machine.delivers(source)) {
        outbox.report(source);
      } else if (theirs.isInfinite()
          && from.equals(table.forwarder(source))
          && !table.is(source, IN_GROUP)) {
        machine.fire(now, source, DOUBT);
      }
    }
  }

  private void apply(long now, int slot, Address from, AssertMetric theirs) {
    boolean fromForwarder = from.equals(table.forwarder(slot));
    boolean mine = table.is(slot, MINE);
    if (machine.delivers(slot)) {
      if (!beatsUs(slot, from, theirs)) {
        outbox.report(slot);
      } else if (!doubts.defers(now, slot, false)) {
        yieldTo(now, slot, from, theirs);
      }
    } else if (table.state(slot) == SERVED && table.isWanted(slot) && owners.isSilent(slot)) {
      // We never step in for a router that could not tell us when to stop.
      return;
    } else if (theirs.isInfinite() || (theirs.isReleasing() && mine && isBehind(slot))) {
      if (fromForwarder) {
        machine.nobodyDelivers(now, slot);
      }
    } else if (theirs.isReleasing() && mine && !wouldDuplicate(slot)) {
      // An owner forwards as soon as it can (graceful draft section 3.2.1).
      machine.setForwarder(slot, from);
    } else if (!(table.state(slot).forwards()
        && wouldDuplicate(slot)
        && doubts.defersHoldingBack(now, slot))) {
      yieldTo(now, slot, from, theirs);
    }
  }

  private boolean isBehind(int slot) {
    return !table.state(slot).forwards() && table.is(slot, READY);
  }

  /**
   * Until its own tree comes, a source may come down our shared tree, and we cannot vouch for it.
   */
  private boolean wouldDuplicate(int slot) {
    return table.is(slot, IN_GROUP)
        && !table.is(slot, READY)
        && machine.delivers(table.groupOf(table.flow(slot)));
  }

  private boolean beatsUs(int slot, Address from, AssertMetric theirs) {
    return Metrics.beats(theirs, from, machine.metric(slot), owners.self());
  }

  private void yieldTo(long now, int slot, Address from, AssertMetric theirs) {
    if (!asserts.isWinner(table.flow(slot))) {
      asserts.forget(table.flow(slot));
    }
    machine.deliveredBy(now, slot, from, Metrics.isReal(theirs));
  }
}
