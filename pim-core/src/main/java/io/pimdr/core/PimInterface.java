package io.pimdr.core;

import static com.google.common.base.Preconditions.checkArgument;
import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.internal.CallGuard;
import io.pimdr.codec.internal.Check;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * DR redundancy for one interface and address family, with no I/O.
 *
 * <p>Inputs are method calls, and outputs go to a {@link PimSink} before the call returns. The same
 * inputs and random numbers give the same outputs.
 *
 * <ul>
 *   <li>{@code now} is nanoseconds from any origin, and may wrap.
 *   <li>Call {@link #advance} at {@link #nextDeadline()}, which any input can bring forward. Early
 *       and repeated calls are harmless.
 *   <li>Only {@code advance} runs timers. Read the clock, hand over the packets that have arrived,
 *       then advance to the time read, and our own stall is never taken for a neighbour's failure.
 *   <li>A peer's mistake is a counted discard. A caller's mistake throws, and changes nothing.
 * </ul>
 *
 * <p>Not thread-safe. An unchanged Hello and a BFD packet, in or out, allocate nothing and touch no
 * flow. A changed Hello costs time linear in neighbours, and a change of owner linear in flows.
 */
public final class PimInterface implements PimView {
  private final AddressFamily family;
  private final CallGuard guard = new CallGuard();
  private final Router router;
  private final PacketReader packets;

  private PimInterface(AddressFamily family, Router router) {
    this.family = family;
    this.router = router;
    this.packets = new PacketReader(router);
  }

  /**
   * {@return an interface that is stopped and has no address}
   *
   * @param discriminators one for all the interfaces that share a thread
   * @param random for jitter, generation IDs and discriminators; seed it differently at each boot
   */
  public static PimInterface create(
      AddressFamily family,
      PimConfig config,
      BfdDiscriminators discriminators,
      RandomGenerator random,
      PimSink sink) {
    HelloBuilder.checkFits(family, config, List.of());
    return new PimInterface(family, new Router(family, config, discriminators, random, sink));
  }

  // Life cycle.

  /** Enables PIM. It runs once there is also an address. Does nothing if already started. */
  public void start(long now) {
    input(now, () -> router.setEnabled(true));
  }

  /** Stops forwarding, says goodbye and forgets the neighbours. To lose nothing, drain first. */
  public void stop(long now) {
    input(now, () -> router.setEnabled(false));
  }

  /** Sets or changes our addresses. A new primary address says goodbye from the old one. */
  public void setAddresses(long now, InterfaceAddresses addresses) {
    Check.family("primary address", addresses.primary(), family);
    HelloBuilder.checkFits(family, config(), addresses.secondaries());
    input(now, () -> router.setAddresses(addresses));
  }

  /** Says that the address or the link is gone. Acts as {@link #stop} until there is an address. */
  public void clearAddresses(long now) {
    input(now, () -> router.setAddresses(null));
  }

  /** Changes the settings, with no restart and no needless change of role. */
  public void reconfigure(long now, PimConfig config) {
    InterfaceAddresses addresses = router.addresses();
    HelloBuilder.checkFits(family, config, addresses == null ? List.of() : addresses.secondaries());
    input(now, () -> router.reconfigure(config));
  }

  /** Begins a graceful shutdown, which lasts until {@link #resume}, even across a stop. */
  public void drain(long now) {
    input(now, () -> router.setDraining(true));
  }

  /** Ends a graceful shutdown, and returns to the configured priority. */
  public void resume(long now) {
    input(now, () -> router.setDraining(false));
  }

  // Packets and time.

  /** Takes the payload of an IP packet of protocol 103. The bytes are not kept. */
  public Disposition receivePim(
      long now, Address source, Address destination, byte[] bytes, int offset, int length) {
    Check.family("source", source, family);
    Check.family("destination", destination, family);
    Objects.checkFromIndexSize(offset, length, bytes.length);
    guard.enter();
    try {
      return packets.receivePim(now, source, destination, bytes, offset, length);
    } finally {
      guard.exit();
    }
  }

  /** Takes the payload of a UDP packet to port 3784, with the TTL or hop limit that it had. */
  public Disposition receiveBfd(
      long now, Address source, int ttl, byte[] bytes, int offset, int length) {
    Check.family("source", source, family);
    Objects.checkFromIndexSize(offset, length, bytes.length);
    guard.enter();
    try {
      return packets.receiveBfd(now, source, ttl, bytes, offset, length);
    } finally {
      guard.exit();
    }
  }

  /** Runs the timers that are due. */
  public void advance(long now) {
    guard.enter();
    try {
      router.advance(now);
    } finally {
      guard.exit();
    }
  }

  /** {@return when to call {@link #advance} next} */
  public long nextDeadline() {
    return router.nextDeadline();
  }

  // What the host knows about neighbours.

  /** Sends a Hello now if this neighbour has not had one. Call it before a Join/Prune or Assert. */
  public void ensureHelloSent(long now, Address neighbor) {
    Check.family("neighbor", neighbor, family);
    input(now, () -> router.ensureHelloSent(neighbor));
  }

  /** Deletes a neighbour that the host knows to be dead. A stranger changes nothing. */
  public void neighborLost(long now, Address neighbor) {
    Check.family("neighbor", neighbor, family);
    input(now, () -> router.deleteNeighbor(neighbor, Reason.Cause.REPORTED_DEAD));
  }

  /** With BFD offloaded: reports the state of a session that the sink was told to open. */
  public void bfdStateChanged(long now, BfdSession session, BfdState state) {
    input(now, () -> router.bfd().stateChanged(now, session, state));
  }

  // What the host knows about flows.

  /**
   * Says that a flow has local receivers, or that its RP has changed.
   *
   * @param rp the group's RP; null for SSM, and while it is not known
   * @return false if the flow limit refuses the flow
   */
  public boolean addFlow(long now, Flow flow, @Nullable Address rp) {
    return addFlows(now, List.of(requireNonNull(flow, "flow")), rp).isEmpty();
  }

  /**
   * Does as {@link #addFlow} for flows with the same RP, in one batch.
   *
   * @return the flows that the flow limit refuses
   */
  public List<Flow> addFlows(long now, Collection<Flow> flows, @Nullable Address rp) {
    flows.forEach(this::checkFamily);
    if (rp != null) {
      Check.unicast("rp", Check.family("rp", rp, family));
    }
    List<Flow> refused = new ArrayList<>();
    input(now, () -> router.flows().add(now, flows, rp, refused));
    return Collections.unmodifiableList(refused);
  }

  /** Says that a flow's last local receiver has left. */
  public void removeFlow(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> router.flows().remove(flow));
  }

  /**
   * Says that a flow's upstream tree is ready, and gives the route to its source or RP. Call it
   * after each move out of {@link FlowState#IDLE}, and again when the route's metric changes. It is
   * ignored while the flow is idle.
   */
  public void treeReady(long now, Flow flow, int preference, long metric) {
    checkFamily(flow);
    AssertMetric route = new AssertMetric(!flow.hasSource(), preference, metric);
    checkArgument(
        !route.isReleasing() && !route.isInfinite(),
        "metric is %s with the greatest preference; it must be below 4294967294",
        metric);
    input(now, () -> router.flows().setTree(now, flow, route));
  }

  /** Says that a flow's upstream tree is no longer ready. */
  public void treeLost(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> router.flows().setTree(now, flow, null));
  }

  /**
   * Says that another router put this flow's data on the LAN while we forward it too. Report the
   * first packet at once, and go on reporting, at any rate, for as long as duplicates last.
   */
  public void dataArrived(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> router.flows().dataArrived(now, flow));
  }

  /** For a host with its own Assert machine: says that it lost a flow to this neighbour. */
  public void assertLost(long now, Flow flow, Address winner) {
    checkFamily(flow);
    Check.family("winner", winner, family);
    checkState(config().hostAsserts(), "hostAsserts is false; assertLost needs it to be true");
    input(now, () -> router.flows().asserts().hostLost(flow, winner));
  }

  /**
   * Forgets a lost Assert: the host's own machine has left the Loser state, or with ours, a Join
   * for the flow was addressed to us (RFC 7761 section 4.6.1).
   */
  public void assertCleared(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> router.flows().asserts().clearLoss(flow));
  }

  /** Gives the sink the whole desired forwarding state again, idle flows included, as one batch. */
  public void resync(long now) {
    input(now, () -> router.flows().resync());
  }

  // Questions.

  @Override
  public PimConfig config() {
    return router.config();
  }

  @Override
  public Roles roles() {
    return router.roles();
  }

  @Override
  public DrainStatus drainStatus() {
    return router.drainStatus();
  }

  @Override
  public boolean isNeighbor(Address address) {
    return router.neighbors().get(requireNonNull(address, "address")) != null;
  }

  @Override
  public Optional<Address> primaryAddressOf(Address address) {
    return router.neighbors().primaryAddressOf(requireNonNull(address, "address"));
  }

  @Override
  public Optional<Hello> helloOf(Address neighbor) {
    requireNonNull(neighbor, "neighbor");
    return Optional.ofNullable(router.neighbors().get(neighbor)).map(known -> known.hello);
  }

  @Override
  public LanPruneDelay effectiveLanPruneDelay() {
    return router.neighbors().effectiveLanPruneDelay(config().lanPruneDelay());
  }

  @Override
  public Optional<FlowStatus> flowStatus(Flow flow) {
    return router.flows().status(flow);
  }

  @Override
  public PimSnapshot snapshot(long now) {
    return router.snapshot(now);
  }

  private void checkFamily(Flow flow) {
    checkArgument(flow.family() == family, "flow is %s; it must be %s", flow, family);
  }

  private void input(long now, Runnable input) {
    guard.run(
        () -> {
          router.begin(now);
          input.run();
          router.finish();
        });
  }
}
