package io.pimdr.core;

import static io.pimdr.core.flow.FlowTable.NONE;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.claims.Claims;
import io.pimdr.core.flow.Assignment;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowInputs;
import io.pimdr.core.flow.FlowNotices;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.flow.ReceiverQueries;
import io.pimdr.core.flow.Timeouts;
import io.pimdr.core.hello.HelloScheduler;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.interop.Evidence;
import io.pimdr.core.interop.OtherMakes;
import io.pimdr.core.interop.PeerLinks;
import io.pimdr.core.plane.FlowInstaller;
import io.pimdr.core.report.Reporter;
import io.pimdr.core.restart.SavedState;
import io.pimdr.core.roles.Ownership;
import io.pimdr.core.traffic.Traffic;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Joins an interface's flows to what moves them: the host, our other routers' claims, other makes,
 * and packet counters. Those know nothing of each other.
 */
final class Flows {
  /** IGMP's and MLD's default time to answer a query, and a little more. */
  private static final long HOLD_TIME = 12 * Timer.SECOND;

  private final FlowTable table;
  private final NeighborTable neighbors;
  private final Owners owners;
  private final FlowInstaller installer;
  private final ReceiverQueries queries;
  private final FlowNotices notices;
  private final DeliveryMachine machine;
  private final Assignment assignment;
  private final FlowInputs host;
  private final Timeouts timeouts;
  private final Claims claims;
  private final OtherMakes otherMakes;
  private final Traffic traffic;

  // Since the last setRoles: see Assignment.Change.
  private final Set<Address> gone = new HashSet<>();
  private final Set<Address> demoted = new HashSet<>();

  private boolean backup;
  private boolean speaking;
  private boolean uplinkUp = true;

  /** Runs while what we have from before a restart may be yet to be confirmed. */
  private final Timer held = new Timer();

  private boolean warm;

  /** Kept, so that a steady LAN allocates nothing. */
  private Claims.Registering registering = new Claims.Registering(true, false, false);

  Flows(PimConfig config, long seed, NeighborTable neighbors, PimSink sink, Reporter reporter) {
    Wiring wiring = new Wiring();
    this.neighbors = neighbors;
    table = new FlowTable(seed);
    owners = new Owners(config, table, neighbors);
    installer = new FlowInstaller(table, wiring::standbyGroupOf, sink, reporter);
    queries = new ReceiverQueries(owners, sink, reporter);
    notices = new FlowNotices(table, owners, reporter);
    machine = new DeliveryMachine(table, owners, wiring);
    assignment = new Assignment(table, owners, machine, wiring);
    host = new FlowInputs(table, owners, machine, assignment, wiring, notices);
    timeouts = new Timeouts(table, owners, machine, notices, wiring);
    claims = new Claims(table, owners, machine, installer, wiring);
    otherMakes = new OtherMakes(table, owners, machine, neighbors, notices, wiring, reporter);
    traffic = new Traffic(table, owners, machine, host, sink, reporter, wiring);
  }

  /** Passes the news of one part to the others. */
  private final class Wiring
      implements DeliveryMachine.Listener,
          Timeouts.Listener,
          Claims.Listener,
          Traffic.Listener,
          PeerLinks {
    @Override
    public void moved(long now, int slot, Delivery before) {
      installer.touch(slot);
      claims.moved(slot, before);
      otherMakes.moved(now, slot, before);
      askForReceivers(now, slot);
    }

    @Override
    public void reranked(long now, int slot, boolean wasMine) {
      claims.reranked(slot);
      otherMakes.reranked(now, slot, wasMine);
      askForReceivers(now, slot);
    }

    /** The owner may not deliver what we cover because it does not know of the receivers. */
    private void askForReceivers(long now, int slot) {
      if (table.covers(slot)) {
        queries.want(now);
      }
    }

    @Override
    public void observed(long now, int slot) {
      claims.observed(slot);
      timeouts.wake(now);
    }

    @Override
    public void duplicated(long now, int slot, boolean whole) {
      evidence().dataArrived(now, table.flow(slot), whole);
    }

    @Override
    public void touched(int slot) {
      installer.touch(slot);
    }

    @Override
    public void query(int slot) {
      claims.query(slot);
    }

    /** While our own plane is behind, we could not step in any sooner than a slow owner. */
    @Override
    public boolean couldHaveAnswered(long now, int slot) {
      return !installer.isBusy() && !claims.hasBacklog(now) && !isOneWay(owners.of(slot));
    }

    @Override
    public boolean hasJustRestarted() {
      return held.isRunning();
    }

    @Override
    public void unsettled(long now, int slot, boolean due, boolean periodic) {
      otherMakes.unsettled(now, slot, due, periodic);
      if (due && periodic) {
        askForReceivers(now, slot);
      }
    }

    @Override
    public void heard(long now, Statement statement) {
      evidence().heardPeer(now, statement.flow());
      int slot = table.slotFor(statement.flow());
      if (slot != FlowTable.NONE && table.is(slot, Fact.OFFERED)) {
        traffic.hurry(now);
      }
      if (statement.claim() == null) {
        traffic.discount(now, statement.flow());
      } else if (statement.claim().traffic() != Claim.Traffic.QUIET) {
        notices.sawTraffic();
      }
      if (statement.joined() && statement.claim() == null) {
        otherMakes.attractJoins(now, statement.flow());
      }
    }

    @Override
    public boolean isBeaten(int slot) {
      return evidence().hasLost(slot);
    }

    @Override
    public void releasedWhileBeaten(long now, int slot) {
      evidence().fallBackOnWinner(now, slot);
    }

    @Override
    public boolean exchangesClaims(@Nullable Address router) {
      return claims.reaches(router);
    }

    @Override
    public boolean hasHostAsserts(Address router) {
      Neighbor neighbor = neighbors.get(router);
      return neighbor != null && neighbor.keepsAssertState();
    }

    @Override
    public boolean isOneWay(@Nullable Address router) {
      return claims.isOneWay(neighbors.get(router)) || claims.hasNeverHeardUs(router);
    }

    @Nullable Address standbyGroupOf(int slot) {
      return ownership().isBalanced() ? owners.of(slot) : null;
    }
  }

  // Inputs.

  FlowInputs host() {
    return host;
  }

  Claims claims() {
    return claims;
  }

  Evidence evidence() {
    return otherMakes.evidence();
  }

  void reconfigure(long now, PimConfig next) {
    boolean assertMachineChanged = next.hostAsserts() != owners.config().hostAsserts();
    if (assertMachineChanged) {
      demoteOtherMakes();
    }
    if (next.election().priority() > owners.config().election().priority()
        || !next.drlb().equals(owners.config().drlb())) {
      otherMakes.standingMayRise(now);
    }
    owners.reconfigure(next);
    claims.reconfigure();
    traffic.reconfigure(next);
    otherMakes.reconfigure(now, assertMachineChanged);
  }

  void dataArrived(long now, Flow flow) {
    notices.sawDataArrived();
    evidence().dataArrived(now, flow, true);
  }

  void setUplink(long now, boolean up) {
    if (!up || !uplinkUp) {
      host.uplinkChanged(now, up);
    }
    uplinkUp = up;
    traffic.setUplink(up);
  }

  void drainBegan() {
    notices.drainBegan();
  }

  void resync() {
    installer.resync();
  }

  // Life cycle.

  /**
   * Takes what the plane holds. Each entry counts as wanted until its receivers can have reported.
   */
  void adopt(long now, Map<Flow, FlowState> entries) {
    installer.setFrozen(!ownership().isRunning());
    installer.adoptRegistering();
    for (Flow flow : entries.keySet().stream().sorted().toList()) {
      FlowState state = requireNonNull(entries.get(flow));
      int slot = table.add(flow);
      installer.adopt(slot, state);
      // A source on standby in a forwarded group is held back for another router, not wanted.
      boolean heldBack =
          state == FlowState.STANDBY
              && entries.get(Flow.anySource(flow.group())) == FlowState.FORWARD;
      host.hold(now, slot, state != FlowState.IDLE && !heldBack);
    }
    held.set(now + HOLD_TIME);
  }

  /**
   * Leaves the plane as it is, for the next process or the next start. That will not know which
   * Asserts we have won, and so could never free their losers: we cancel them now.
   */
  void suspend(long now, HelloScheduler hellos) {
    Map<Flow, FlowState> entries = new HashMap<>();
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.isUsed(slot)) {
        entries.put(table.flow(slot), requireNonNullElse(table.installed(slot), FlowState.STANDBY));
      }
    }
    dropAll(now);
    otherMakes.send(now, hellos);
    otherMakes.stop();
    adopt(now, entries);
  }

  void start(long now, long generationId, SavedState.@Nullable Numbers saved) {
    installer.setFrozen(false);
    if (saved != null || installer.mayRegister()) {
      installer.adoptRegistering();
    }
    host.start(traffic.start(now));
    claims.start(generationId, saved);
    warm = saved != null;
    if (held.isRunning() || warm) {
      held.set(now + HOLD_TIME);
    }
    queries.start(now);
  }

  /** A goodbye tells the neighbours more than our releases and Asserts would. */
  void stop(long now) {
    dropAll(now);
    otherMakes.stop();
  }

  private void dropAll(long now) {
    installer.setFrozen(false);
    claims.stop();
    traffic.stop(now);
    setRoles(now, Ownership.NONE, false, false, false);
    queries.stop();
  }

  // Neighbours and roles.

  void neighborAppeared(long now, Address router) {
    gone.add(router);
    otherMakes.neighborAppeared(now, neighbors.isPeer(router));
  }

  void neighborGone(Address router) {
    gone.add(router);
  }

  /** Notes that a router may have stopped forwarding without a word, as its role has changed. */
  void neighborChanged(Address router) {
    demoted.add(router);
  }

  /** Applies a new view of who owns what, and of our duties. */
  void setRoles(long now, Ownership next, boolean isBdr, boolean standby, boolean draining) {
    Ownership before = ownership();
    if (owners.isDraining() && !draining) {
      otherMakes.standingMayRise(now);
    }
    boolean moved = owners.set(next, draining);
    if (next.isRunning() && (!before.isRunning() || anyPeerIn(gone) || anyPeerIn(demoted))) {
      claims.setNeighbors(neighbors.all(), gone);
    }
    if (moved) {
      otherMakes.ownersChanged(now);
      // Assert state does not outlast the roles that caused it (F5).
      demoteOtherMakes();
    }
    demoted.addAll(gone);
    for (Flow flow : otherMakes.winnersGone(demoted)) {
      // Being told to forward is a host's cue to drop its Loser state, even if we never stopped.
      if (owners.config().hostAsserts() && table.forwards(table.find(flow))) {
        installer.repeat(table.find(flow));
      }
    }
    if (moved || !Collections.disjoint(machine.forwarders(), demoted)) {
      installer.touchAll();
      Assignment.Change change = new Assignment.Change(gone, demoted, backup || next.isDr());
      assignment.assignAll(now, change, !otherMakes.hasAssertState());
    }
    if (table.setStandby(standby)) {
      installer.touchAll();
      machine.watchStandby();
    }
    followDr(now, before, next);
    backup = isBdr;
    gone.clear();
    demoted.clear();
  }

  private boolean anyPeerIn(Set<Address> routers) {
    return routers.stream().anyMatch(router -> owners.isPeer(router) || claims.knows(router));
  }

  private void demoteOtherMakes() {
    machine.forwarders().stream().filter(router -> !owners.isPeer(router)).forEach(demoted::add);
  }

  private void followDr(long now, Ownership before, Ownership next) {
    boolean changed = !Objects.equals(next.dr(), before.dr());
    if (changed && installer.mayRegister() && !next.isDr()) {
      otherMakes.drChanged(now);
    }
    // Another make may forward only for receivers that it heard as DR, as FRR does.
    boolean toOtherMake = next.dr() != null && before.dr() != null && !owners.isPeer(next.dr());
    if ((changed && (next.isDr() || toOtherMake)) || (next.isListed() && !before.isListed())) {
      queries.want(now);
    }
  }

  // Outputs, in their order.

  /** A second batch is rare: a group must be made whole before its claim, or a duty has ended. */
  void install(long now) {
    if (host.takeRpMoved()) {
      otherMakes.ownersChanged(now);
    }
    reviewRegisterDuty();
    do {
      installer.flush(now);
      claims.installed(now);
      reviewRegisterDuty();
    } while (!installer.isUpToDate());
    timeouts.wakeIfStirred(now);
    traffic.wake(now, installer.holdsFlows());
  }

  private void reviewRegisterDuty() {
    Address dr = ownership().dr();
    boolean silent = dr != null && (!owners.isPeer(dr) || claims.isOneWay(neighbors.get(dr)));
    boolean lacksUplink = neighbors.lacksUplink(dr);
    boolean presumed = silent && otherMakes.hasDrSettled();
    if (registering.uplinkUp() != uplinkUp
        || registering.drLacksUplink() != lacksUplink
        || registering.drIsPresumedTo() != presumed) {
      registering = new Claims.Registering(uplinkUp, lacksUplink, presumed);
    }
    claims.reviewRegisterDuty(registering);
  }

  void provokeDr() {
    otherMakes.provokeDr();
  }

  void send(long now, HelloScheduler hellos) {
    // A DR of another make may stop at our first Hello, so that waits for our first tree.
    speaking = hellos.hasSent() || !awaitsFirstTree();
    if (speaking) {
      claims.send(now, hellos);
    }
    otherMakes.send(now, hellos);
    queries.sendDue(now);
  }

  // Time.

  void advance(long now) {
    installer.advance(now);
    claims.advance(now);
    queries.advance(now);
    if (ownership().isRunning() && held.expire(now)) {
      if (warm) {
        claims.endRestart();
      }
      host.releaseHeld(now, claims::withdraw);
    }
    timeouts.advance(now, otherMakes.advance(now));
  }

  /**
   * Reads counters if that is due, and returns whether anything follows. Most often nothing does.
   */
  boolean watch(long now) {
    return traffic.advance(now);
  }

  long nextWatch(long other) {
    return traffic.earliest(other);
  }

  long earliest(long other) {
    long first = installer.earliest(otherMakes.earliest(timeouts.earliest(other)));
    return ownership().isRunning()
        ? held.earliest(queries.earliest(speaking ? claims.earliest(first) : first))
        : first;
  }

  // Questions.

  Ownership ownership() {
    return owners.ownership();
  }

  boolean mayBeForwarding() {
    return installer.mayBeForwarding();
  }

  boolean mayRegister() {
    return installer.mayRegister();
  }

  /** Whether we have flows or may be about to, and have had no tree since we started. */
  boolean awaitsFirstTree() {
    // With no standby, we ask for no tree once we know of another DR.
    boolean asks =
        owners.config().standby() != PimConfig.Standby.NONE
            || ownership().dr() == null
            || ownership().isDr();
    return !host.hasHadTree() && asks && (table.tracked() > 0 || queries.isLearning());
  }

  PimSnapshot.FlowCounts counts() {
    return installer.counts(notices.unconfirmed());
  }

  Optional<FlowStatus> status(Flow flow) {
    int slot = table.find(flow);
    if (slot == NONE) {
      return Optional.empty();
    }
    return Optional.of(
        new FlowStatus(
            flow,
            Optional.ofNullable(owners.of(slot)),
            owners.basis(slot),
            table.wanted(slot),
            Optional.ofNullable(table.installed(slot)),
            table.is(slot, Fact.READY),
            table.covers(slot),
            Optional.ofNullable(otherMakes.assertWinner(slot)),
            evidence().suppressesAsserts(slot) || table.isAboutToDeliver(slot)));
  }
}
