package io.pimdr.core;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.hello.Adjacencies;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.liveness.BfdMonitor;
import io.pimdr.core.report.Reporter;
import io.pimdr.core.restart.SavedState;
import io.pimdr.core.roles.LoadBalancing;
import io.pimdr.core.roles.Ownership;
import io.pimdr.core.roles.RoleWatch;
import io.pimdr.election.ElectionEngine;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Joins the parts of an interface: its life cycle, and the order of its outputs.
 *
 * <p>An input only records facts. {@link #finish} then derives the owners and our Hello from all of
 * them afresh, so that no derived value can go stale.
 */
final class Coordinator {
  private final AddressFamily family;
  private final RandomGenerator random;
  private final Reporter reporter;
  private final NeighborTable neighbors;
  private final Flows flows;
  private final BfdMonitor bfd;
  private final LoadBalancing balancing;
  private final RoleWatch roleWatch;
  private final Wiring wiring = new Wiring();

  private PimConfig config;
  private boolean enabled;
  private @Nullable InterfaceAddresses addresses;
  private Adjacencies.Standing standing = new Adjacencies.Standing(false, false);

  /** Null unless we are started and have an address. */
  private @Nullable Adjacencies lan;

  private boolean helloChanged;

  /** The time of the input being handled. */
  private long now;

  /** The next deadline of all but BFD and counters, which then need not recompute it. */
  private long pimDeadline = Timer.IDLE;

  /** Kept, so that a refresh Hello need not look into BFD. */
  private long deadline = Timer.IDLE;

  Coordinator(
      AddressFamily family,
      PimConfig config,
      RandomGenerator random,
      Reporter reporter,
      NeighborTable neighbors,
      Flows flows,
      BfdMonitor bfd) {
    this.family = family;
    this.config = config;
    this.random = random;
    this.reporter = reporter;
    this.neighbors = neighbors;
    this.flows = flows;
    this.bfd = bfd;
    this.balancing = new LoadBalancing(neighbors, reporter);
    this.roleWatch = new RoleWatch(neighbors, reporter);
  }

  /** Passes the news of one part to the others. */
  private final class Wiring implements Adjacencies.Listener, BfdMonitor.Listener {
    @Override
    public void appeared(Neighbor neighbor) {
      flows.neighborAppeared(now, neighbor.address);
    }

    @Override
    public void heard(Neighbor neighbor) {
      bfd.watch(now, neighbor);
    }

    @Override
    public void changedRole(Address neighbor) {
      flows.neighborChanged(neighbor);
    }

    @Override
    public void deleted(Reason reason) {
      flows.neighborGone(reason.router());
      bfd.neighborDown(now, reason);
    }

    @Override
    public void failed(Reason reason) {
      deleteNeighbor(reason.router(), reason.cause());
    }

    @Override
    public void stalled() {
      requireNonNull(lan).announce(now);
    }

    @Override
    public void askForHellos() {
      requestHellos();
    }
  }

  // Every input runs between begin and finish.

  void begin(long now) {
    this.now = now;
  }

  /** Works out what follows from an input, and gives the outputs in their promised order. */
  void finish() {
    Adjacencies running = lan;
    if (running != null) {
      bfd.report(wiring);
      reconcile(running);
    }
    flows.install(now);
    if (running != null) {
      sendHello(running);
      flows.send(now, running.hellos());
    }
    boolean needed = flows.mayBeForwarding() || flows.mayRegister();
    roleWatch.updateDrain(now, standing.draining(), flows.ownership(), needed);
    bfd.reviewCoverage(now);
    reporter.remindIfDue(now);
    pimDeadline = reporter.earliest(flows.earliest(now + Timer.IDLE));
    if (running != null) {
      pimDeadline = running.earliest(pimDeadline);
    }
    updateDeadline();
    reporter.flush(now);
  }

  /** Does as {@link #finish} after BFD's work, which most often changes nothing else. */
  void finishBfd() {
    if (reporter.hasEvents() || bfd.hasNews()) {
      finish();
    } else {
      updateDeadline();
    }
  }

  private void updateDeadline() {
    deadline = lan == null ? pimDeadline : bfd.earliest(flows.nextWatch(pimDeadline));
  }

  void advance(long now) {
    begin(now);
    bfd.advance(now);
    if (Timer.reached(now, pimDeadline) || lan == null) {
      if (lan != null) {
        lan.advance(now);
        bfd.forgetOldFailures(now);
        reconcile();
      }
      flows.advance(now);
      flows.watch(now);
      finish();
    } else if (flows.watch(now)) {
      finish();
    } else {
      finishBfd();
    }
  }

  long nextDeadline() {
    return deadline;
  }

  /** Brings the owners up to date, as flows must be before they take an input. */
  void reconcile() {
    if (lan != null) {
      reconcile(lan);
    }
  }

  private void reconcile(Adjacencies running) {
    if (!running.hasNews()) {
      return;
    }
    running.clearNews();
    helloChanged = true;
    ElectionEngine election = running.election();
    Ownership before = flows.ownership();
    Ownership next =
        balancing.plan(now, config, requireNonNull(addresses), election, standing.isUnwilling());
    if (next.isDr() != before.isDr()) {
      flows.evidence().holdOffAsserts(now, next.isDr() && isHandedOff(before.dr()));
    }
    boolean isBdr = election.roles().isBdr(next.self());
    flows.setRoles(now, next, isBdr, standsBy(election, next, isBdr), standing.draining());
    announceCandidates(before);
    roleWatch.updateRoles(now, election.roles(), next.self());
    bfd.setRoles(election.roles(), next.candidates());
  }

  private void announceCandidates(Ownership before) {
    if (!flows.ownership().candidates().equals(before.candidates())) {
      reporter.event(new PimEvent.CandidatesChanged(flows.ownership().candidates()));
    }
  }

  /** A waiting router may be the next backup, and until it knows of a DR it may have to serve. */
  private boolean standsBy(ElectionEngine election, Ownership ownership, boolean isBdr) {
    boolean waiting = election.isWaiting() && config.serveWhileWaiting();
    return election.isInStartupDelay()
        || switch (config.standby()) {
          case NONE -> waiting && ownership.dr() == null;
          case BACKUP -> waiting || isBdr;
          case ALL -> true;
        };
  }

  /** If we knew of no DR, the draining one still claims the role. */
  private boolean isHandedOff(@Nullable Address formerDr) {
    return !config.releaseTimeout().isZero()
        && neighbors.any(
            neighbor ->
                neighbor.handsOff
                    && (neighbor.address.equals(formerDr) || neighbor.advertisement.claimsDr()));
  }

  /** Call it after the forwarding batch, whose outcome bears on whether we are a BFD head. */
  private void sendHello(Adjacencies running) {
    helloChanged |= bfd.setServing(now, isServing());
    if (helloChanged) {
      helloChanged = false;
      running.composeHello(now, balancing.ownList(), bfd.advertisedDiscriminator());
    }
    boolean unanswered = running.sendHello(now, flows.awaitsFirstTree() && !standing.uplinkDown());
    if (unanswered && flows.ownership().dr() == null) {
      flows.provokeDr();
    }
    if (running.isAnnounced()) {
      bfd.helloAnnounced(now);
    }
  }

  /** B2: whether the LAN would miss us. */
  private boolean isServing() {
    Ownership ownership = flows.ownership();
    return ownership.isDr()
        || ownership.isListed()
        || roles().isBdr(ownership.self())
        || flows.mayBeForwarding()
        || flows.mayRegister();
  }

  // Life cycle.

  void setEnabled(boolean enabled) {
    this.enabled = enabled;
    startOrStop(null);
  }

  void setAddresses(@Nullable InterfaceAddresses next) {
    InterfaceAddresses before = addresses;
    addresses = next;
    if (lan != null && before != null && next != null) {
      lan.setAddresses(now, next);
      if (!next.primary().equals(before.primary())) {
        bindBfd();
      }
    }
    startOrStop(null);
  }

  private void startOrStop(@Nullable SavedState saved) {
    if (enabled && addresses != null && lan == null) {
      lan =
          new Adjacencies(
              now, config, addresses, standing, saved, random, neighbors, reporter, wiring);
      flows.start(now, lan.generationId(), saved == null ? null : saved.numbers());
      bindBfd();
      if (saved != null) {
        bfd.resume(now, saved.watched());
      }
    } else if (lan != null && (!enabled || addresses == null)) {
      Ownership before = flows.ownership();
      flows.stop(now);
      flows.install(now);
      end(0, before);
    }
  }

  private void end(int holdtime, Ownership before) {
    Adjacencies ending = lan;
    lan = null;
    if (ending != null) {
      announceCandidates(before);
      ending.sayFarewell(now, holdtime);
      bindBfd();
      ending.end(now);
      roleWatch.stop(now);
    }
  }

  private void bindBfd() {
    boolean bound = lan != null && !config.passive();
    bfd.bind(
        now,
        bound ? requireNonNull(addresses).primary() : null,
        bound ? neighbors.all() : List.of());
  }

  byte[] suspend(long wallClockMillis, Duration downtime) {
    Adjacencies running = lan;
    if (running == null) {
      enabled = false;
      return new SavedState(
              identity(),
              wallClockMillis,
              Integer.MIN_VALUE,
              0,
              false,
              false,
              false,
              Map.of(),
              Map.of(),
              Set.of(),
              null)
          .encode();
    }
    byte[] state =
        running
            .save(
                now,
                wallClockMillis,
                (int) downtime.toMillis(),
                bfd.watched(),
                flows.claims().save())
            .encode();
    Ownership before = flows.ownership();
    enabled = false;
    flows.suspend(now, running.hellos());
    bfd.retire(now);
    end((int) downtime.plusNanos(Timer.SECOND - 1).toSeconds(), before);
    return state;
  }

  Optional<RestartRefusal> startWarm(long wallClockMillis, byte[] state) {
    enabled = true;

    try {
      SavedState saved = SavedState.decode(state, family, identity(), wallClockMillis);
      setDraining(standing.draining() || saved.draining());
      startOrStop(saved);
      return Optional.empty();
    } catch (SavedState.Refused refused) {
      startOrStop(null);
      return Optional.of(refused.reason);
    }
  }

  private int identity() {
    return SavedState.identityOf(addresses == null ? family.zero() : addresses.primary(), config);
  }

  void reconfigure(PimConfig next) {
    boolean rebind = next.passive() != config.passive();
    config = next;
    flows.reconfigure(now, next);
    if (lan != null) {
      lan.reconfigure(now, next);
    }
    bfd.reconfigure(now, next, neighbors.all());
    if (rebind) {
      bindBfd();
    }
  }

  void setDraining(boolean draining) {
    if (draining && !standing.draining()) {
      flows.drainBegan();
    }
    setStanding(new Adjacencies.Standing(draining, standing.uplinkDown()));
  }

  void setUplink(boolean up) {
    setStanding(new Adjacencies.Standing(standing.draining(), !up));
    flows.setUplink(now, up);
    reporter.lasting(
        now, Problem.UPLINK_DOWN, up ? null : "we advertise priority 0 until it is up", 0);
  }

  private void setStanding(Adjacencies.Standing next) {
    standing = next;
    if (lan != null) {
      lan.setStanding(now, next);
    }
  }

  void ensureHelloSent(Address neighbor) {
    if (lan != null) {
      lan.ensureHelloSent(now, neighbor);
    }
  }

  void requestHellos() {
    if (lan != null) {
      lan.requestHellos(now);
    }
  }

  void deleteNeighbor(Address neighbor, Reason.Cause cause) {
    if (lan != null) {
      lan.delete(now, neighbor, cause);
    }
  }

  // State.

  PimConfig config() {
    return config;
  }

  @Nullable InterfaceAddresses addresses() {
    return addresses;
  }

  @Nullable Adjacencies lan() {
    return lan;
  }

  DrainStatus drainStatus() {
    return roleWatch.drainStatus();
  }

  Roles roles() {
    return lan == null ? Roles.NONE : lan.election().roles();
  }

  PimSnapshot snapshot(long now) {
    bfd.countFastPath();
    Adjacencies running = lan;
    ElectionEngine election = running == null ? null : running.election();
    return new PimSnapshot(
        running != null,
        Optional.ofNullable(addresses),
        election != null ? election.advertisedPriority() : config.election().priority(),
        running != null ? running.generationId() : 0,
        running != null ? Optional.of(running.helloExpiration(now)) : Optional.empty(),
        election != null && election.isWaiting(),
        roles(),
        flows.ownership().candidates(),
        drainStatus(),
        election != null ? neighbors.snapshot(now, election) : List.of(),
        bfd.sessions(),
        flows.counts(),
        reporter.statistics());
  }
}
