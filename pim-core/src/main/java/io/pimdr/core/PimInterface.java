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
import io.pimdr.core.hello.HelloBuilder;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.liveness.BfdMonitor;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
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
  private static final int TOP_RANK = 7;
  private static final Duration LONGEST_DOWNTIME = Duration.ofHours(1);

  private final AddressFamily family;
  private final CallGuard guard = new CallGuard();
  private final NeighborTable neighbors;
  private final Flows flows;
  private final BfdMonitor bfd;
  private final Coordinator coordinator;
  private final PacketReader packets;

  private PimInterface(
      AddressFamily family,
      PimConfig config,
      BfdDiscriminators discriminators,
      RandomGenerator random,
      PimSink sink) {
    Reporter reporter = new Reporter(requireNonNull(sink, "sink"));
    this.family = family;
    neighbors = new NeighborTable(reporter);
    flows = new Flows(config, random.nextLong(), neighbors, sink, reporter);
    bfd = new BfdMonitor(family, config, discriminators, random, sink, reporter);
    coordinator = new Coordinator(family, config, random, reporter, neighbors, flows, bfd);
    packets = new PacketReader(family, coordinator, neighbors, flows, bfd, reporter);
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
    HelloBuilder.checkFits(family, config, null);
    return new PimInterface(family, config, discriminators, random, sink);
  }

  // Life cycle.

  /** Enables PIM. It runs once there is also an address. Does nothing if already started. */
  public void start(long now) {
    input(now, () -> coordinator.setEnabled(true));
  }

  /** Stops forwarding, says goodbye and forgets the neighbours. To lose nothing, drain first. */
  public void stop(long now) {
    input(now, () -> coordinator.setEnabled(false));
  }

  /** Sets or changes our addresses. A new primary address says goodbye from the old one. */
  public void setAddresses(long now, InterfaceAddresses addresses) {
    Check.family("primary address", addresses.primary(), family);
    HelloBuilder.checkFits(family, config(), addresses);
    input(now, () -> coordinator.setAddresses(addresses));
  }

  /** Says that the address or the link is gone. Acts as {@link #stop} until there is an address. */
  public void clearAddresses(long now) {
    input(now, () -> coordinator.setAddresses(null));
  }

  /** Changes the settings, with no restart and no needless change of role. */
  public void reconfigure(long now, PimConfig config) {
    HelloBuilder.checkFits(family, config, coordinator.addresses());
    input(now, () -> coordinator.reconfigure(config));
  }

  /** Begins a graceful shutdown, which lasts until {@link #resume}, even across a stop. */
  public void drain(long now) {
    input(now, () -> coordinator.setDraining(true));
  }

  /** Ends a graceful shutdown, and returns to the configured priority. */
  public void resume(long now) {
    input(now, () -> coordinator.setDraining(false));
  }

  /**
   * Says whether we have any way upstream. While it is down every tree is lost, and we advertise
   * priority 0, which moves the role even to a router that knows only RFC 7761.
   */
  public void setUplink(long now, boolean up) {
    input(now, () -> coordinator.setUplink(up));
  }

  // Restarts.

  /**
   * Stops for a planned restart that the neighbours are not to notice. There is no goodbye and no
   * change to the forwarding plane; BFD ends without a failure. The events that follow, of lost
   * neighbours and roles, speak only of this process: do not prune anything for them.
   *
   * @param wallClockMillis the time on a clock that the next process can read too
   * @param downtime how long the neighbours keep us, from 1 s to an hour: if the next process does
   *     not come, the LAN finds out only then
   * @return what {@link #startWarm} needs: some 40 bytes, and each neighbour's Hello. If we were
   *     not running, it is a state that is stale already.
   */
  public byte[] suspend(long now, long wallClockMillis, Duration downtime) {
    Check.range("downtime", downtime, Duration.ofSeconds(1), LONGEST_DOWNTIME);

    return ask(now, () -> coordinator.suspend(wallClockMillis, downtime));
  }

  /**
   * Does as {@link #start}, but goes on with the role and the neighbours that {@link #suspend}
   * saved. Set the addresses, and {@link #adopt} what the plane holds, first.
   *
   * @return why the state was refused, if it was; we have then started cold
   * @throws IllegalStateException if we are running
   */
  public Optional<RestartRefusal> startWarm(long now, long wallClockMillis, byte[] state) {
    requireNonNull(state, "state");
    checkState(
        coordinator.lan() == null, "the interface is running; startWarm takes the place of start");

    return ask(now, () -> coordinator.startWarm(wallClockMillis, state));
  }

  /**
   * Says what the forwarding plane holds from before a restart of any kind. Call it before the
   * start, then without counters {@link #treeReady} for the trees that are up. An entry stays until
   * another router delivers the flow. One that has had no {@link #addFlow} or Join 12 s after the
   * start is cleared.
   */
  public void adopt(long now, Map<Flow, FlowState> held) {
    Map<Flow, FlowState> entries = Map.copyOf(held);
    entries.keySet().forEach(this::checkFamily);
    input(now, () -> flows.adopt(now, entries));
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
      coordinator.advance(now);
    } finally {
      guard.exit();
    }
  }

  /** {@return when to call {@link #advance} next} */
  public long nextDeadline() {
    return coordinator.nextDeadline();
  }

  // What the host knows about neighbours.

  /** Sends a Hello now if this neighbour has not had one. Call it before a Join/Prune or Assert. */
  public void ensureHelloSent(long now, Address neighbor) {
    Check.family("neighbor", neighbor, family);
    input(now, () -> coordinator.ensureHelloSent(neighbor));
  }

  /** Deletes a neighbour that the host knows to be dead. A stranger changes nothing. */
  public void neighborLost(long now, Address neighbor) {
    Check.family("neighbor", neighbor, family);
    input(now, () -> coordinator.deleteNeighbor(neighbor, Reason.Cause.REPORTED_DEAD));
  }

  /**
   * Sends a Hello that asks the neighbours for theirs at once. Call it when your own BFD hears
   * again from a router that it had failed, or there may be two DRs until the next periodic Hello.
   */
  public void requestHellos(long now) {
    input(now, coordinator::requestHellos);
  }

  /** With BFD offloaded: reports the state of a session that the sink was told to open. */
  public void bfdStateChanged(long now, BfdSession session, BfdState state) {
    input(now, () -> bfd.stateChanged(now, session, state));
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
    checkRp(rp);
    return ask(
        now,
        () -> flows.stream().filter(flow -> !this.flows.host().add(now, flow, rp, false)).toList());
  }

  /** Says that a flow's last local receiver has left. */
  public void removeFlow(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> flows.host().remove(now, flow, false));
  }

  /**
   * Says that a downstream router has sent us a Join for a flow. Call it for each Join. We then
   * forward the flow whoever its owner is, unless another router wins it by Assert.
   *
   * @param rp as for {@link #addFlow}
   * @return false if the flow limit refuses the flow
   */
  public boolean joinReceived(long now, Flow flow, @Nullable Address rp) {
    checkFamily(flow);
    checkRp(rp);
    return ask(now, () -> flows.host().add(now, flow, rp, true));
  }

  /** Says that a flow's downstream Join state has been pruned, or has expired. */
  public void joinEnded(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> flows.host().remove(now, flow, true));
  }

  /**
   * Says whether a flow has traffic. One that has is never given up for want of evidence. Of an ASM
   * group, name every source that sends, added or not: the group then moves as soon as they all
   * have. It is ignored unless the flow or its (*,G) has been added, and while we can read the
   * flow's counters.
   */
  public void setSending(long now, Flow flow, boolean sending) {
    checkFamily(flow);
    input(now, () -> flows.host().setSending(now, flow, sending));
  }

  /**
   * Ranks a flow that has been added, from 0, the default, to 7. Where many flows are to be
   * forwarded at once, the plane is given those of a higher rank first.
   */
  public void setRank(long now, Flow flow, int rank) {
    checkFamily(flow);
    Check.range("rank", rank, 0, TOP_RANK);
    input(now, () -> flows.host().setRank(flow, rank));
  }

  /**
   * Says that a flow's upstream tree is ready, and gives the route to its source or RP. Call it
   * after each move out of {@link FlowState#IDLE}, and again when the route's metric changes. It is
   * ignored while the flow is idle.
   *
   * <p>Ready means that the flow's packets come down the tree, or would if the source sent. A route
   * alone is not enough, as a draining router stops on this word. Call it at the first packet; or
   * for a silent source, once the upstream neighbour is joined and a few seconds have passed with
   * no packet from there and none on the LAN.
   *
   * <p>With {@linkplain PimSink#readCounters counters} it is optional, and they say when the tree
   * is ready. It then ends a {@link #treeLost}, and gives the metric, whose preference is otherwise
   * 255.
   */
  public void treeReady(long now, Flow flow, int preference, long metric) {
    checkFamily(flow);
    AssertMetric route = new AssertMetric(!flow.hasSource(), preference, metric);
    checkArgument(
        !route.isReleasing() && !route.isInfinite(),
        "metric is %s with the greatest preference; it must be below 4294967294",
        metric);
    input(now, () -> flows.host().treeReady(now, flow, route));
  }

  /**
   * Says that a flow's upstream tree is no longer ready, or that there is no route for it. Call it
   * with counters too. For an (S,G) whose (*,G) is ready, it says that the shared tree carries that
   * source.
   */
  public void treeLost(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> flows.host().treeLost(now, flow));
  }

  /**
   * Says that another router put this flow's data on the LAN while we forward it too. Name the
   * packet's (S,G), even if only its (*,G) was added. Report the first packet at once, and again at
   * least every 4 s for as long as duplicates last. With counters it is not needed.
   */
  public void dataArrived(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> flows.dataArrived(now, flow));
  }

  /** For a host with its own Assert machine: says that it lost a flow to this neighbour. */
  public void assertLost(long now, Flow flow, Address winner) {
    checkFamily(flow);
    Check.family("winner", winner, family);
    checkState(config().hostAsserts(), "hostAsserts is false; assertLost needs it to be true");
    input(now, () -> flows.evidence().hostLost(now, flow, winner));
  }

  /**
   * Forgets a lost Assert: the host's own machine has left the Loser state, or with ours, a Join
   * for the flow was addressed to us (RFC 7761 section 4.6.1).
   */
  public void assertCleared(long now, Flow flow) {
    checkFamily(flow);
    input(now, () -> flows.evidence().hostCleared(now, flow));
  }

  /**
   * Gives the sink the whole desired forwarding state again, idle flows included, as one batch. If
   * the plane has lost its trees too, call {@link #treeLost} for them first.
   */
  public void resync(long now) {
    input(now, () -> flows.resync());
  }

  // Questions.

  @Override
  public PimConfig config() {
    return coordinator.config();
  }

  @Override
  public Roles roles() {
    return coordinator.roles();
  }

  @Override
  public DrainStatus drainStatus() {
    return coordinator.drainStatus();
  }

  @Override
  public boolean isNeighbor(Address address) {
    return neighbors.get(requireNonNull(address, "address")) != null;
  }

  @Override
  public Optional<Address> primaryAddressOf(Address address) {
    return neighbors.primaryAddressOf(requireNonNull(address, "address"));
  }

  @Override
  public Optional<Hello> helloOf(Address neighbor) {
    requireNonNull(neighbor, "neighbor");
    return Optional.ofNullable(neighbors.get(neighbor)).map(known -> known.hello);
  }

  @Override
  public LanPruneDelay effectiveLanPruneDelay() {
    return neighbors.effectiveLanPruneDelay(config().lanPruneDelay());
  }

  @Override
  public Optional<FlowStatus> flowStatus(Flow flow) {
    return flows.status(flow);
  }

  @Override
  public PimSnapshot snapshot(long now) {
    return coordinator.snapshot(now);
  }

  private void checkFamily(Flow flow) {
    checkArgument(flow.family() == family, "flow is %s; it must be %s", flow, family);
  }

  private void checkRp(@Nullable Address rp) {
    if (rp != null) {
      Check.unicast("rp", Check.family("rp", rp, family));
    }
  }

  private void input(long now, Runnable input) {
    ask(
        now,
        () -> {
          input.run();
          return true;
        });
  }

  private <T> T ask(long now, Supplier<T> input) {
    guard.enter();
    try {
      coordinator.begin(now);
      T result = input.get();
      coordinator.finish();
      return result;
    } finally {
      guard.exit();
    }
  }
}
