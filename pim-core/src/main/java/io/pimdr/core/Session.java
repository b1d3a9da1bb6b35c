package io.pimdr.core;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.Timer;
import io.pimdr.election.ElectionConfig;
import io.pimdr.election.ElectionEngine;
import io.pimdr.election.ElectionSink;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import io.pimdr.election.Roles;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One life of an interface, from its start to its goodbye, under one generation ID.
 *
 * <p>Inputs only record facts. {@link #reconcile} then derives the owners and our Hello from all of
 * them afresh, so that no derived value can go stale.
 */
final class Session implements ElectionSink {
  private final Router router;
  private final Reporter reporter;
  private final NeighborTable neighbors;
  private final FlowTracker flows;
  private final BfdMonitor bfd;
  private final LoadBalancing balancing;
  private final ElectionEngine election;
  private final HelloScheduler hellos;
  private final long generationId;

  private InterfaceAddresses addresses;
  private boolean factsChanged = true;
  private boolean helloChanged;
  private boolean helloRequested;
  private boolean drLost;
  private boolean inStartupDelay;

  Session(Router router, InterfaceAddresses addresses, RandomGenerator random) {
    this.router = router;
    this.addresses = addresses;
    this.reporter = router.reporter();
    this.neighbors = router.neighbors();
    this.flows = router.flows();
    this.bfd = router.bfd();
    this.balancing = new LoadBalancing(neighbors, reporter);
    this.generationId = Integer.toUnsignedLong(random.nextInt());
    long now = router.now();
    Address self = addresses.primary();
    this.election = ElectionEngine.start(now, self, electionConfig(router), this);
    this.hellos =
        new HelloScheduler(now, self, router.config(), random, reporter, election::helloSent);
    flows.asserts().sender().bind(self, hellos::ensureSentToAll);
    bfd.bind(now, self, List.of());
    if (!election.isWaiting()) {
      reporter.event(new PimEvent.RolesChanged(election.roles(), new Reason(self, Cause.STARTED)));
    }
  }

  void stop() {
    long now = router.now();
    setOwnership(Ownership.NONE, false);
    flows.installer().setDuties(false, false);
    flows.installer().flush(now);
    flows.asserts().sender().dropCancels();
    hellos.sayGoodbye(now);
    bfd.bind(now, null, List.of());
    for (Neighbor neighbor : List.copyOf(neighbors.all())) {
      neighborDown(new Reason(neighbor.address, Cause.INTERFACE_DOWN));
    }
    if (!election.isWaiting()) {
      rolesChanged(Roles.NONE, new Reason(addresses.primary(), Cause.STOPPED));
    }
  }

  // Local changes.

  void setAddresses(InterfaceAddresses next) {
    long now = router.now();
    Address self = next.primary();
    boolean moved = !self.equals(addresses.primary());
    addresses = next;
    deleteUnacceptableNeighbors();
    if (moved) {
      hellos.changeSource(now, self);
      election.changeAddress(now, self);
      flows.asserts().sender().bind(self, hellos::ensureSentToAll);
      flows.disturb(now);
      bfd.bind(now, self, neighbors.all());
    }
    factsChanged = true;
  }

  void reconfigure() {
    hellos.reconfigure(router.now(), router.config());
    // What we read from a Hello depends on the option types in our settings.
    neighbors.all().forEach(Neighbor::markStale);
    deleteUnacceptableNeighbors();
    reconfigureElection();
  }

  void reconfigureElection() {
    election.reconfigure(router.now(), electionConfig(router));
    factsChanged = true;
  }

  private static ElectionConfig electionConfig(Router router) {
    ElectionConfig configured = router.config().election();
    return router.isDraining() ? configured.toBuilder().priority(0).build() : configured;
  }

  /** Returns why we would take no packet from this sender, or null. */
  @Nullable DiscardReason objectionTo(Address sender) {
    if (sender.equals(addresses.primary())) {
      return DiscardReason.OWN_ADDRESS;
    }
    if (!addresses.isOnLink(sender)) {
      return DiscardReason.OFF_LINK;
    }
    return router.config().neighborFilter().test(sender) ? null : DiscardReason.FILTERED;
  }

  private void deleteUnacceptableNeighbors() {
    for (Neighbor neighbor : List.copyOf(neighbors.all())) {
      if (objectionTo(neighbor.address) != null) {
        election.neighborLost(router.now(), neighbor.address, Cause.REFUSED);
      }
    }
  }

  // Neighbours.

  /** Takes a Hello that is new or differs from the sender's {@code previous} one. */
  void helloChanged(Neighbor neighbor, @Nullable Neighbor previous) {
    long now = router.now();
    neighbors.put(now, neighbor);
    if (previous != null) {
      neighbor.upSince = previous.upSince;
      neighbor.hellosSentBefore = previous.hellosSentBefore;
      if (!neighbor.hasSameRole(previous)) {
        flows.asserts().forgetWinner(neighbor.address);
      }
      if (!neighbor.hello.equals(previous.hello)) {
        reporter.event(new PimEvent.NeighborChanged(neighbor.address, neighbor.hello));
      }
    }
    helloRefreshed(neighbor);
    bfd.watch(now, neighbor);
    factsChanged = true;
  }

  void helloRefreshed(Neighbor neighbor) {
    helloRequested |= neighbor.requestsHello;
    election.helloReceived(router.now(), neighbor.advertisement);
  }

  @Override
  public void neighborUp(Reason reason) {
    Neighbor neighbor = requireNonNull(neighbors.get(reason.router()));
    neighbor.upSince = router.now();
    hellos.greet(router.now(), neighbor);
    flows.asserts().neighborAppeared(router.now());
    lifeChanged(reason.router());
    reporter.event(new PimEvent.NeighborUp(reason));
  }

  @Override
  public void neighborDown(Reason reason) {
    neighbors.remove(reason.router());
    bfd.neighborDown(router.now(), reason);
    lifeChanged(reason.router());
    reporter.event(new PimEvent.NeighborDown(reason));
  }

  /** Whatever this router forwarded before, we no longer know. */
  private void lifeChanged(Address neighbor) {
    drLost |= neighbor.equals(flows.ownership().dr());
    flows.asserts().forgetWinner(neighbor);
    flows.disturb(router.now());
    factsChanged = true;
  }

  @Override
  public void rolesChanged(Roles roles, Reason reason) {
    reporter.event(new PimEvent.RolesChanged(roles, reason));
    factsChanged = true;
  }

  @Override
  public void helloNeeded() {
    hellos.announce(router.now());
    factsChanged = true;
  }

  // What follows from the facts.

  boolean hasNews() {
    return factsChanged || helloRequested;
  }

  void reconcile() {
    if (!factsChanged && inStartupDelay == election.isInStartupDelay()) {
      return;
    }
    PimConfig config = router.config();
    Ownership before = flows.ownership();
    Ownership next = balancing.plan(router.now(), config, addresses, election, router.isDraining());
    if (next.isDr() != before.isDr()) {
      flows.holdOffAsserts(router.now(), next.isDr() && isGraceful() && isHandedOff(before.dr()));
    }
    setOwnership(next, next.isDr() && drLost);
    inStartupDelay = election.isInStartupDelay();
    boolean standby =
        switch (config.standby()) {
          case NONE -> false;
          case BACKUP -> election.roles().isBdr(addresses.primary());
          case ALL -> true;
        };
    flows.installer().setDuties(next.isDr(), standby || inStartupDelay);
    factsChanged = false;
    drLost = false;
    helloChanged = true;
  }

  private void setOwnership(Ownership next, boolean coverAll) {
    Ownership before = flows.ownership();
    if (!next.isSameAs(before)) {
      flows.setOwnership(router.now(), next, coverAll);
      if (!next.candidates().equals(before.candidates())) {
        reporter.event(new PimEvent.CandidatesChanged(next.candidates()));
      }
    }
  }

  private boolean isGraceful() {
    return !router.config().releaseTimeout().isZero();
  }

  /** If we were waiting we named no DR, but the draining one still claims the role. */
  private boolean isHandedOff(@Nullable Address formerDr) {
    for (Neighbor neighbor : neighbors.all()) {
      if (neighbor.handsOff
          && (neighbor.address.equals(formerDr) || neighbor.advertisement.claimsDr())) {
        return true;
      }
    }
    return false;
  }

  /** Call it after the forwarding batch, whose outcome bears on whether we are a BFD head. */
  void sendHello() {
    long now = router.now();
    helloChanged |= bfd.setServing(now, isServing());
    if (helloChanged) {
      helloChanged = false;
      hellos.setHello(
          now,
          HelloBuilder.build(
              router.config(),
              addresses,
              generationId,
              election,
              balancing.ownList(),
              router.isDraining() && isGraceful(),
              bfd.advertisedDiscriminator()));
    }
    if (helloRequested) {
      helloRequested = false;
      hellos.answer(now);
    }
    hellos.sendDue(now);
    if (hellos.isAnnounced()) {
      bfd.helloAnnounced(now);
    }
  }

  /** B2: whether the LAN would miss us. */
  private boolean isServing() {
    return flows.ownership().isDr()
        || flows.ownership().isListed()
        || election.roles().isBdr(addresses.primary())
        || flows.installer().mayBeForwarding();
  }

  // Time and state.

  void advance() {
    election.advance(router.now());
    hellos.advance(router.now());
    bfd.forgetOldFailures(router.now());
  }

  long earliest(long other) {
    return hellos.earliest(Timer.earlier(election.nextDeadline(), other));
  }

  ElectionEngine election() {
    return election;
  }

  HelloScheduler hellos() {
    return hellos;
  }

  long generationId() {
    return generationId;
  }
}
