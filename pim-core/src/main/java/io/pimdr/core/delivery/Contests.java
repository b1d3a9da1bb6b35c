package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Delivery.BEHIND;
import static io.pimdr.core.flow.Delivery.COVERING;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Delivery.UNSURE;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.Problem;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertMachine.Action;
import io.pimdr.core.asserts.AssertMachine.Claim;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.asserts.Metrics;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.report.Reporter;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Evidence from routers that make no delivery reports (F4). Their Assert is not evidence, as a
 * router may assert for a (*,G) before it has a tree. Their data is, for its source.
 */
final class Contests {
  /** Data that lasts this long, while we ask and nobody answers, is from a router that is deaf. */
  private static final long UNANSWERED = 500 * Timer.MILLISECOND;

  /** If its sender only covers too, we must not both stop: so each waits its turn, lowest first. */
  private static final long TURN = 4 * Timer.SECOND;

  private static final long LASTING = 5 * Timer.SECOND;

  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Doubts doubts;
  private final Sightings sightings;
  private final Reporter reporter;
  private final Timer holdOff = new Timer();
  private PimConfig config;

  Contests(
      PimConfig config,
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      AssertMachine asserts,
      AssertOutbox outbox,
      Doubts doubts,
      Sightings sightings,
      Reporter reporter) {
    this.config = config;
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.asserts = asserts;
    this.outbox = outbox;
    this.doubts = doubts;
    this.sightings = sightings;
    this.reporter = reporter;
  }

  void reconfigure(PimConfig config) {
    this.config = config;
  }

  // Asserts.

  /** Takes an Assert, and returns false if the limit on held-back sources refuses it. */
  boolean receive(long now, Address from, Flow flow, AssertMetric metric) {
    Claim theirs = new Claim(from, metric);
    if (metric.rpt() && Metrics.isReal(metric)) {
      answersForSources(now, flow, from);
    }
    int slot = table.slotFor(flow);
    if (slot != NONE && flow.equals(table.flow(slot))) {
      Action action = run(now, slot, flow, theirs);
      // RFC 7761 section 4.6.2: the (*,G) machine sees what the (S,G) machine has not answered.
      slot = action == Action.ASSERT || !metric.rpt() ? NONE : table.groupOf(flow);
    }
    if (slot == NONE) {
      return true;
    }
    boolean ofSource = !metric.rpt() || metric.isInfinite();
    if (!ofSource || !theirs.beats(ours(slot))) {
      // A cancel of one source is no cancel of the group, though it has the RPT bit.
      if (!ofSource || asserts.lostTo(table.flow(slot)) == null) {
        run(now, slot, flow, theirs);
      }
      return true;
    }
    return !table.state(slot).forwards() || loseSource(now, slot, flow, theirs);
  }

  /** A (*,G) winner answers a question about a source with an Assert that need not name it. */
  private void answersForSources(long now, Flow flow, Address from) {
    for (int source : table.sourcesOf(flow)) {
      if (table.state(source) == UNSURE
          && table.isWanted(source)
          && !table.is(source, IN_GROUP)
          && !table.is(source, MINE)) {
        machine.deliveredBy(now, source, from, false);
      }
    }
  }

  /** An (S,G) Assert beats our (*,G), but only for its source. */
  private boolean loseSource(long now, int group, Flow source, Claim theirs) {
    if (table.state(group) == COVERING && !hasFreshData(now, group, theirs.router())) {
      return true;
    }
    if (!machine.holdBack(now, source, theirs.router(), true)) {
      return false;
    }
    asserts.receive(now, source, source, theirs, ours(group), false);
    return true;
  }

  private Action run(long now, int slot, Flow named, Claim theirs) {
    if (table.state(slot) == Delivery.NONE
        || (table.state(slot) == SERVED && table.isWanted(slot) && owners.isSilent(slot))) {
      return Action.NONE;
    }
    Action action =
        asserts.receive(now, table.flow(slot), named, theirs, ours(slot), table.delivers(slot));
    if (action == Action.CLEAR) {
      machine.winnerGone(now, slot);
    } else if (action == Action.LOSE && !(theirs.metric().isReleasing() && table.is(slot, MINE))) {
      lost(now, slot, theirs.router());
    }
    return action;
  }

  private Claim ours(int slot) {
    int group = table.isWanted(slot) ? NONE : table.groupOf(table.flow(slot));
    return new Claim(owners.self(), Metrics.oursIfForwarding(table, group == NONE ? slot : group));
  }

  /**
   * An (S,G) Assert needs the SPT bit, and so traffic. An owner obeys it, as RFC 7761 says, unless
   * it is from a host's own machine, which may lag behind its router.
   */
  private void lost(long now, int slot, Address winner) {
    if (table.state(slot).forwards() && owners.isGraceful()) {
      boolean obeyed =
          table.is(slot, MINE) && table.flow(slot).hasSource() && !owners.reports(winner);
      if (table.delivers(slot) && doubts.defers(now, slot, !winner.equals(owners.of(slot)))) {
        return;
      }
      if (!obeyed && (!hasFreshData(now, slot, winner) || carriesUntakenSource(slot))) {
        return;
      }
    }
    machine.deliveredBy(now, slot, winner, true);
  }

  /**
   * We assert on data, so an Assert within a round trip of data is from the router that sent it.
   */
  private boolean hasFreshData(long now, int slot, Address winner) {
    OptionalLong seen = sightings.last(table.flow(slot));
    return seen.isPresent()
        && now - seen.getAsLong() <= config.roundTrip().toNanos()
        && !awaitsReport(slot, winner)
        && !obscures(slot, seen.getAsLong(), winner.equals(owners.of(slot)));
  }

  /** The Asserts of a host's own machine do not end a cover, when its router can tell us itself. */
  private boolean awaitsReport(int slot, @Nullable Address winner) {
    return table.state(slot) == COVERING && owners.reports(winner);
  }

  /** Looks again at a flow whose evidence came at a doubtful moment. */
  void reconsider(long now, int slot) {
    if (!table.state(slot).forwards()) {
      return;
    }
    Address winner = asserts.lostTo(table.flow(slot));
    if (winner != null) {
      lost(now, slot, winner);
    }
    if (table.state(slot).forwards()) {
      outbox.report(slot);
    }
  }

  void hostLost(long now, Flow flow, Address winner) {
    int slot = table.slotFor(flow);
    if (slot == NONE) {
      return;
    }
    boolean forwards = table.state(slot).forwards();
    if (flow.equals(table.flow(slot))) {
      if (forwards || table.is(slot, MINE)) {
        asserts.hostLost(now, flow, winner);
        lost(now, slot, winner);
      }
    } else if (forwards && table.is(slot, MINE) && machine.holdBack(now, flow, winner, true)) {
      asserts.hostLost(now, flow, winner);
    }
  }

  /** Ends a loss, as a Join to us or the host's own machine does. */
  void clearLoss(long now, int slot) {
    Flow flow = table.flow(slot);
    if (asserts.lostTo(flow) != null) {
      asserts.forget(flow);
      machine.winnerGone(now, slot);
    }
  }

  /** Takes a route that is new or has changed. */
  void routeChanged(long now, int slot) {
    Flow flow = table.flow(slot);
    if (asserts.lostTo(flow) == null) {
      // A router that beat us in a report may not beat this: we forward, and say so.
      if (table.is(slot, MINE) && !table.state(slot).forwards()) {
        machine.nobodyDelivers(now, slot);
      }
    } else if (asserts.outbid(now, flow, ours(slot)) == Action.CLEAR) {
      if (table.delivers(slot)) {
        // The winner was releasing, and is waiting to hear that we are ready.
        asserts.claim(now, flow);
      }
      machine.winnerGone(now, slot);
    }
  }

  // Data.

  /** F7: the successor of a draining DR lets it notice the duplicates, and stop by itself. */
  void holdOffAsserts(long now, boolean on) {
    if (on) {
      holdOff.set(now + 2 * config.helloPeriod().toNanos());
    } else {
      holdOff.stop();
    }
  }

  /** A router that only acts for a DR lets a real one assert, and so send its Hello, first. */
  boolean isHoldingOff(int slot) {
    return (holdOff.isRunning() || owners.ownership().isActing())
        && table.is(slot, MINE)
        && !table.is(slot, JOINED);
  }

  void dataArrived(long now, Flow packet) {
    int slot = table.slotFor(packet);
    if (slot == NONE || !table.state(slot).forwards()) {
      return;
    }
    Flow flow = table.flow(slot);
    long lasted = sightings.note(now, flow);
    if (lasted >= LASTING && table.delivers(slot)) {
      reporter.notice(
          now, Problem.DUPLICATES, packet + "; its other forwarder ignores or misses our Asserts");
    }
    long unanswered =
        sightings.noteUnanswered(
            now, flow, table.state(slot) == COVERING && owners.mayDeliverUnheard(now, slot));
    Address rival = rival(slot);
    Address owner = owners.of(slot);

    if (rival != null && !obscures(slot, now, rival.equals(owner))) {
      take(now, slot, packet, rival, true);
      followGroup(now, packet, rival);
    } else if (isUnanswered(now, slot, unanswered) && owner != null && !obscures(slot, now, true)) {
      take(now, slot, packet, owner, false);
    } else if (config.hostAsserts()) {
      if (table.is(slot, MINE)) {
        outbox.noteClaim(now);
      }
      if (table.delivers(slot) && sightings.takeTurnToReport(now, flow)) {
        outbox.report(slot);
      }
    } else if (table.delivers(slot) && !isHoldingOff(slot)) {
      asserts.dataArrived(now, flow, packet);
    }
  }

  /** Takes note of a router of ours that may be forwarding a flow, or one source of it. */
  void heardOneOfOurs(long now, Flow flow) {
    int slot = table.slotFor(flow);
    if (slot != NONE && (table.state(slot).forwards() || owners.anyAsserts())) {
      doubts.mayBeForwarded(now, table.flow(slot));
    }
  }

  private boolean obscures(int slot, long seen, boolean ofOwner) {
    return doubts.obscuresData(seen, table.flow(slot), ofOwner);
  }

  /** Returns the router whose data we are waiting for, in order to stop. */
  private @Nullable Address rival(int slot) {
    Address winner = asserts.lostTo(table.flow(slot));
    if (table.state(slot) != COVERING) {
      return winner;
    }
    if (owners.isSilent(slot)) {
      return owners.of(slot);
    }
    // A (*,G) winner forwards every source that it has not lost.
    winner = winner != null ? winner : asserts.lostTo(Flow.anySource(table.flow(slot).group()));
    return awaitsReport(slot, winner) ? null : winner;
  }

  private boolean isUnanswered(long now, int slot, long lasted) {
    return lasted >= UNANSWERED
        && !doubts.hasJustReminded(now)
        && table.age(slot) > 0
        && lasted >= UNANSWERED + TURN * owners.possibleCoversBelowUs(slot);
  }

  private void take(long now, int slot, Flow packet, Address router, boolean asOwner) {
    if (packet.equals(table.flow(slot))) {
      machine.deliveredBy(now, slot, router, asOwner);
    } else {
      machine.holdBack(now, packet, router, asOwner);
    }
  }

  /**
   * One source's data says nothing of its group. That goes when every source that the host knows to
   * be sending has, or when the rival answers for this one with the RPT bit: its shared tree is up.
   */
  private void followGroup(long now, Flow packet, Address rival) {
    int group = table.groupOf(packet);
    if (group == NONE || !table.state(group).forwards() || !rival.equals(rival(group))) {
      return;
    }
    int[] sending =
        Arrays.stream(table.sourcesOf(packet)).filter(slot -> table.is(slot, SENDING)).toArray();
    if (sending.length > 0 && Arrays.stream(sending).allMatch(this::isTaken)) {
      machine.deliveredBy(now, group, rival, true);
    } else if (table.delivers(group)) {
      sightings.note(now, table.flow(group));

      asserts.probe(now, table.flow(group), packet);
    }
  }

  /** Whether we cover a (*,G) for a source that is sending, and has not moved. */
  private boolean carriesUntakenSource(int slot) {
    return table.state(slot) == COVERING && table.carriesSendingSource(slot);
  }

  private boolean isTaken(int source) {
    return table.state(source) == SERVED || table.state(source) == BEHIND;
  }

  void advance(long now) {
    holdOff.expire(now);
  }

  long earliest(long other) {
    return holdOff.earliest(other);
  }
}
