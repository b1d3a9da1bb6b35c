package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Delivery.COVERING;
import static io.pimdr.core.flow.Delivery.Event.TIMEOUT;
import static io.pimdr.core.flow.Delivery.JOINING;
import static io.pimdr.core.flow.Fact.HELD;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.RECEIVERS;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.Fact.TREELESS;
import static io.pimdr.core.flow.FlowTable.NONE;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.FlowState;
import io.pimdr.core.FlowStatus;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimSink;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.Problem;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.hello.HelloScheduler;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.plane.FlowInstaller;
import io.pimdr.core.report.Reporter;
import io.pimdr.core.roles.Ownership;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An interface's flows: what the host and the neighbours say of them goes in, and changes to the
 * plane, Asserts and queries come out. How a flow moves is in {@link Delivery}.
 */
public final class Flows {
  /** IGMP's and MLD's default time to answer a query, and a little more. */
  private static final long HOLD_TIME = 12 * Timer.SECOND;

  private final FlowTable table;
  private final NeighborTable neighbors;

  private final Reporter reporter;
  private final Owners owners;
  private final FlowInstaller installer;
  private final AssertOutbox outbox;
  private final AssertMachine asserts;
  private final Doubts doubts;
  private final Sightings sightings = new Sightings();
  private final Queries queries;
  private final Announcer announcer;
  private final DeliveryMachine machine;
  private final Assignment assignment;
  private final Reports reports;
  private final Contests contests;
  private final Troubles troubles;
  private final Watch watch;
  private final AssertOutbox.Speaker speaker;
  private PimConfig config;

  // Since the last setRoles: see Assignment.Change.
  private final Set<Address> gone = new HashSet<>();
  private final Set<Address> demoted = new HashSet<>();

  private boolean backup;
  private boolean anyTree;
  private boolean anyJoins;
  private final Timer held = new Timer();

  public Flows(
      PimConfig config, long seed, NeighborTable neighbors, PimSink sink, Reporter reporter) {
    this.config = config;
    this.neighbors = neighbors;

    this.reporter = reporter;
    table = new FlowTable(seed);
    owners = new Owners(config, table, neighbors);
    installer =
        new FlowInstaller(
            table, slot -> ownership().isBalanced() ? ownerOf(slot) : null, sink, reporter);
    outbox = new AssertOutbox(config, table, neighbors, reporter);
    asserts = new AssertMachine(outbox);
    doubts = new Doubts(config, outbox);
    queries = new Queries(sink, reporter);
    queries.setEnabled(mayQuery(config));
    announcer = new Announcer(table, owners, installer, asserts, outbox, doubts);
    machine =
        new DeliveryMachine(table, owners, installer, asserts, outbox, doubts, announcer, queries);
    assignment = new Assignment(table, owners, machine, announcer, installer, asserts);
    reports = new Reports(table, owners, machine, announcer, asserts, outbox, doubts);
    contests =
        new Contests(config, table, owners, machine, asserts, outbox, doubts, sightings, reporter);
    troubles = new Troubles(table, owners, reporter);
    watch =
        new Watch(
            config, table, owners, machine, announcer, queries, installer, asserts, outbox, doubts,
            troubles);
    speaker = reports::speak;
  }

  public void reconfigure(long now, PimConfig next) {
    if (next.hostAsserts() != config.hostAsserts()) {
      demoted.addAll(machine.forwarders());
      asserts.clear();
    }
    config = next;
    outbox.reconfigure(next);
    doubts.reconfigure(next);
    contests.reconfigure(next);
    watch.reconfigure(now, next);
    queries.setEnabled(mayQuery(next));
  }

  private static boolean mayQuery(PimConfig config) {
    return !config.releaseTimeout().isZero() && !config.passive();
  }

  // What the host says.

  /** Notes that a flow has receivers or a Join, and returns false if the flow limit refuses it. */
  public boolean add(long now, Flow flow, @Nullable Address rp, boolean join) {
    int slot = table.find(flow);
    boolean known = slot != NONE && table.isTracked(slot);
    if (!known
        && (table.tracked() >= config.maxFlows()
            || (slot == NONE && table.size() >= config.maxFlows() + FlowTable.MAX_UNWANTED))) {
      reporter.notice(now, Problem.FLOW_LIMIT, flow);
      return false;
    }
    slot = table.add(flow);
    Fact reason = join ? JOINED : RECEIVERS;
    boolean moved = known && !Objects.equals(rp, table.rp(slot));
    if (moved || !table.is(slot, reason)) {
      table.setRp(slot, rp);
      table.set(slot, reason, true);
      want(now, slot);
      if (moved) {
        // Routers learn of an RP at different times.
        announcer.expectHandover(now);
        watch.restartFailsafe(now);
      }
      if (join) {
        anyJoins = true;
        announcer.announce(slot);
      }
    }
    // RFC 7761 section 4.6.1: the downstream router has not heard the winner, so contest it again.
    if (join && !table.state(slot).forwards() && table.state(slot) != Delivery.NONE) {
      machine.nobodyDelivers(now, slot);
    }
    return true;
  }

  public void remove(long now, Flow flow, boolean join) {
    int slot = table.find(flow);
    if (slot != NONE && table.is(slot, join ? JOINED : RECEIVERS)) {
      table.set(slot, join ? JOINED : RECEIVERS, false);
      table.set(slot, HELD, false);
      want(now, slot);
    }
  }

  /** Follows a change in who wants a flow. A (*,G) bears on whose its sources are. */
  private void want(long now, int slot) {
    Flow flow = table.flow(slot);
    int group = table.groupOf(flow);
    table.set(slot, IN_GROUP, group != NONE && table.state(group).forwards());
    if (table.isWanted(slot)) {
      assignment.assign(now, slot);
      installer.touch(slot);
    } else {
      if (table.state(slot).forwards()) {
        announcer.left(now, flow);
        watch.wake(now);
      }
      machine.withdraw(now, slot);
    }
    if (!flow.hasSource()) {
      Arrays.stream(table.sourcesOf(flow)).forEach(source -> assignment.assign(now, source));
    }
  }

  /** Takes the route of a tree that is ready. */
  public void treeReady(long now, Flow flow, AssertMetric route) {
    troubles.sawTreeReady();
    int slot = treeSlot(flow);
    if (slot != NONE && !(table.is(slot, READY) && route.equals(table.route(slot)))) {
      anyTree = true;
      table.set(slot, READY, true);
      table.set(slot, TREELESS, false);
      table.setRoute(slot, route);
      if (ownership().isRunning()) {
        contests.routeChanged(now, slot);
        machine.treeChanged(now, slot);
      }
    }
  }

  public void treeLost(long now, Flow flow) {
    int slot = treeSlot(flow);
    if (slot == NONE) {
      return;
    }
    if (table.state(slot).forwards() && table.is(slot, READY)) {
      troubles.lostTree(now, flow);
      announcer.sayCannot(now, slot);
      asserts.couldNotAssert(now, flow);
    }
    table.set(slot, READY, false);
    table.set(slot, TREELESS, true);
    // A tree that the host knows will not come is as good as lost.
    if (table.state(slot) == JOINING) {
      machine.fire(now, slot, TIMEOUT);
    }
    machine.treeChanged(now, slot);
  }

  public void loseAllTrees(long now) {
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.isUsed(slot)) {
        treeLost(now, table.flow(slot));
      }
    }
  }

  /** A report about a tree that we have pruned since is stale. */
  private int treeSlot(Flow flow) {
    int slot = table.find(flow);
    return slot != NONE && table.installed(slot) != FlowState.IDLE ? slot : NONE;
  }

  public void setSending(long now, Flow flow, boolean sending) {
    int slot = sending && table.groupOf(flow) != NONE ? table.addUnwanted(flow) : table.find(flow);
    if (slot != NONE) {
      table.set(slot, SENDING, sending);
      installer.touch(slot);
      watch.wake(now);
    }
  }

  public void setRank(Flow flow, int rank) {
    int slot = table.find(flow);
    if (slot != NONE) {
      table.setRank(slot, rank);
    }
  }

  public void dataArrived(long now, Flow flow) {
    troubles.sawDataArrived();
    contests.dataArrived(now, flow);
  }

  public void assertLost(long now, Flow flow, Address winner) {
    contests.hostLost(now, flow, winner);
  }

  public void assertCleared(long now, Flow flow) {
    int slot = table.find(flow);
    if (slot != NONE) {
      contests.clearLoss(now, slot);
    }
  }

  public void resync() {
    installer.resync();
  }

  // Restarts.

  /**
   * Takes what the plane holds. Each entry counts as wanted until its receivers can have reported.
   */
  public void adopt(long now, Map<Flow, FlowState> entries) {
    installer.setFrozen(!ownership().isRunning());
    for (Flow flow : entries.keySet().stream().sorted().toList()) {
      FlowState state = requireNonNull(entries.get(flow));
      int slot = table.add(flow);
      installer.adopt(slot, state);
      // A source on standby in a forwarded group is held back for another router, not wanted.
      boolean heldBack =
          state == FlowState.STANDBY
              && entries.get(Flow.anySource(flow.group())) == FlowState.FORWARD;
      table.set(slot, HELD, state != FlowState.IDLE && !heldBack);
      if (ownership().isRunning()) {
        want(now, slot);
      }
    }
    held.set(now + HOLD_TIME);
  }

  /** Leaves the plane as it is, for the next process or the next start. */
  public void suspend(long now, HelloScheduler hellos) {
    announcer.reportAllLeavers();
    outbox.flush(now, hellos, speaker);
    Map<Flow, FlowState> entries = new HashMap<>();
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.isUsed(slot)) {
        entries.put(table.flow(slot), requireNonNullElse(table.installed(slot), FlowState.STANDBY));
      }
    }
    stop(now);
    adopt(now, entries);
  }

  public void start(long now) {
    installer.setFrozen(false);
    anyTree = IntStream.range(0, table.end()).anyMatch(slot -> table.is(slot, READY));
    if (held.isRunning()) {
      held.set(now + HOLD_TIME);
    }
    queries.start(now);
  }

  /** A goodbye tells the neighbours more than our Asserts would. */
  public void stop(long now) {
    installer.setFrozen(false);
    setRoles(now, Ownership.NONE, false, false, false);
    asserts.clear();
    outbox.clear();
    queries.stop();
  }

  private void releaseHeld(long now) {
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.is(slot, HELD)) {
        table.set(slot, HELD, false);
        if (!table.isWanted(slot)) {
          if (table.state(slot).forwards()) {
            // No receiver has left, so another router may be relying on our word.
            announcer.sayCannot(now, slot);
          }
          want(now, slot);
        } else if (!table.is(slot, READY)) {
          machine.treeChanged(now, slot);
        }
      }
    }
  }

  // What the neighbours say.

  /** Takes an Assert or a report. Returns false if the limit on held-back sources refuses it. */
  public boolean receive(long now, Address from, Flow flow, AssertMetric metric, boolean report) {
    if (report || metric.isReleasing()) {
      contests.heardOneOfOurs(now, flow);
    }
    if (!report) {
      return contests.receive(now, from, flow, metric);
    }
    if (!metric.isInfinite()) {
      sightings.forget(flow);
    }
    return reports.receive(now, from, flow, metric);
  }

  /** Notes an Assert that the host's own machine may answer. */
  public void hostHeardAssert(long now) {
    outbox.noteClaim(now);
  }

  public void neighborAppeared(long now, boolean reports) {
    doubts.neighborAppeared(now, reports);
    if (!reports) {
      return;
    }

    // It knows of what we own, or will ask, but cannot guess what else we forward.
    machine.restless().stream()
        .filter(slot -> table.state(slot) == COVERING)
        .forEach(announcer::announce);
    IntStream.range(0, anyJoins ? table.end() : 0)
        .filter(owners::isJoined)
        .forEach(announcer::announce);
  }

  /** Notes that a router has been deleted, or has begun a new life. */
  public void neighborGone(Address router) {
    gone.add(router);
  }

  /** Notes that a router may have stopped forwarding without a word, as its role has changed. */
  public void neighborChanged(Address router) {
    demoted.add(router);
  }

  /** Applies a new view of who owns what, and of our duties. */
  public void setRoles(long now, Ownership next, boolean isBdr, boolean standby, boolean draining) {
    Ownership before = ownership();
    boolean moved = owners.set(next, config, draining);
    boolean dutyChanged = installer.setDuties(next.isDr(), standby);
    if (moved) {
      watch.restartFailsafe(now);
      // Assert state does not outlast the roles that caused it (F5).
      machine.forwarders().stream().filter(this::mayHaveStopped).forEach(demoted::add);
    }
    demoted.addAll(gone);
    for (Flow flow : demoted.isEmpty() ? List.<Flow>of() : asserts.winnersGone(demoted)) {
      // Being told to forward is a host's cue to drop its Loser state, even if we never stopped.
      if (config.hostAsserts() && table.state(table.find(flow)).forwards()) {
        installer.repeat(table.find(flow));
      }
    }
    if (moved || !Collections.disjoint(machine.forwarders(), demoted)) {
      assignment.assignAll(now, new Assignment.Change(gone, demoted, backup || next.isDr()));
    }
    if (dutyChanged && standby) {
      machine.watchStandby();
    }
    // A router that makes no reports may forward only for receivers that it heard as DR, as FRR
    // does.
    if ((next.dr() != null
            && !next.dr().equals(before.dr())
            && (next.isDr() || (before.dr() != null && !neighbors.confirms(next.dr()))))
        || (next.isListed() && !before.isListed())) {
      queries.want(now);
    }
    backup = isBdr;
    gone.clear();
    demoted.clear();
  }

  private boolean mayHaveStopped(Address router) {
    return !neighbors.confirms(router);
  }

  public void holdOffAsserts(long now, boolean on) {
    contests.holdOffAsserts(now, on);
  }

  public void drainBegan() {
    troubles.drainBegan();
  }

  // Outputs, in their order.

  public void install(long now) {
    installer.flush(now);
    machine.installed(now);
    if (!installer.isBusy()) {
      reports.planeCaughtUp(now);
    }
    if (machine.takeStirred()) {
      watch.wake(now);
    }
  }

  /** Asks who delivers one flow. A DR that ignores our request for a Hello must answer this. */
  public void provokeDr() {
    IntStream.range(0, table.end())
        .filter(slot -> table.is(slot, READY))
        .findFirst()
        .ifPresent(slot -> outbox.sendAssert(table.flow(slot), table.flow(slot)));
  }

  public void send(long now, HelloScheduler hellos) {
    outbox.flush(now, hellos, speaker);
    queries.sendDue(now);
  }

  // Time.

  public void advance(long now) {
    installer.advance(now);
    contests.advance(now);
    sightings.advance(now);
    doubts.advance(now);
    queries.advance(now);
    if (held.isRunning() && ownership().isRunning() && held.expire(now)) {
      releaseHeld(now);
    }
    for (int slot : doubts.takeDue(now)) {
      contests.reconsider(now, slot);
    }
    for (int slot : doubts.takeUnclaimed(now)) {
      reports.stepIn(now, slot);
    }
    if (asserts.isDue(now)) {
      for (Flow flow : asserts.advance(now, owners.anyAsserts())) {
        machine.lossExpired(now, table.find(flow));
      }
    }
    watch.advance(now);
  }

  public long earliest(long other) {
    long first = installer.earliest(contests.earliest(sightings.earliest(other)));
    first = doubts.earliest(asserts.earliest(watch.earliest(first)));
    return ownership().isRunning()
        ? held.earliest(queries.earliest(outbox.earliest(first)))
        : first;
  }

  // Questions.

  public Ownership ownership() {
    return owners.ownership();
  }

  private @Nullable Address ownerOf(int slot) {
    return owners.of(slot);
  }

  public boolean mayBeForwarding() {
    return installer.mayBeForwarding();
  }

  /** Whether we have flows or may be about to, and have had no tree since we started. */
  public boolean awaitsFirstTree() {
    // With no standby, we ask for no tree once we know of another DR.
    boolean asks =
        config.standby() != PimConfig.Standby.NONE
            || ownership().dr() == null
            || ownership().isDr();
    return !anyTree && asks && (table.tracked() > 0 || queries.isLearning());
  }

  public PimSnapshot.FlowCounts counts() {
    return installer.counts(troubles.unconfirmed());
  }

  public Optional<FlowStatus> status(Flow flow) {
    int slot = table.find(flow);
    if (slot == NONE) {
      return Optional.empty();
    }
    Address winner = asserts.isWinner(flow) ? owners.self() : asserts.lostTo(flow);
    if (winner == null && table.is(slot, MINE) && !table.state(slot).forwards()) {
      winner = table.forwarder(slot);
    }
    return Optional.of(
        new FlowStatus(
            flow,
            Optional.ofNullable(owners.of(slot)),
            owners.basis(slot),
            installer.wanted(slot),
            Optional.ofNullable(table.installed(slot)),
            table.is(slot, READY),
            table.state(slot) == COVERING,
            Optional.ofNullable(winner),
            contests.isHoldingOff(slot) || table.isAboutToDeliver(slot)));
  }
}
