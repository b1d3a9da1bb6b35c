package io.pimdr.testkit;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimEvent;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The rest of a router's operating system, which tells the router of receivers, trees, traffic and
 * downstream Joins. It lasts from a cold start to a stop or a crash, across warm restarts.
 */
final class Host implements Executor {
  /** Every route to a source or an RP has these. */
  static final int ROUTE_PREFERENCE = 110;

  static final int ROUTE_METRIC = 20;

  // RFC 7761 section 4.11, and the Query Interval of RFC 3376.
  private static final long JOIN_HOLDTIME = Duration.ofSeconds(210).toNanos();
  private static final long PRUNE_PENDING = Duration.ofSeconds(3).toNanos();
  private static final long QUERY_INTERVAL = Duration.ofSeconds(125).toNanos();

  final HostSettings settings;
  final RouterSettings.Model model;
  final boolean hasCounters;
  final long pathDelay;
  private final World world;
  private final FlowTable flows;
  private final Node node;
  private final boolean newCalls;
  private final long joinLatency;
  private final long sptJoinLatency;
  private final long packetInterval;
  private final long timePerChange;

  /** Negative for never. */
  private final long reportInterval;

  private final @Nullable HostAsserts asserts;
  private final Alarm reports;
  private final Batches trees;
  private final Batches traffic;
  private final Batches joinTimers;
  private final boolean[] sending;
  private final boolean[] switched;
  private final long[] nextReport;

  /** Zero without Join state. */
  private final long[] joinExpiry;

  private final boolean[] joinRefused;
  private boolean knowsReceivers;
  private boolean uplink = true;

  Host(World world, Node node, RouterSettings router) {
    this.world = world;
    this.node = node;
    flows = world.flows;
    settings = router.host();
    model = router.model();
    boolean library = model == RouterSettings.Model.LIBRARY;
    newCalls = !library || !settings.hasFirstApi();
    hasCounters = library && newCalls && settings.hasCounters();
    pathDelay = settings.upstreamDelay().toNanos();
    LanSettings lan = world.scenario.lan();
    joinLatency = settings.joinLatencyOn(lan, false).toNanos();
    sptJoinLatency = settings.joinLatencyOn(lan, true).toNanos();
    packetInterval = lan.packetInterval().toNanos();
    timePerChange = settings.nanosPerChange();
    reportInterval = settings.reportInterval().map(Duration::toNanos).orElse(-1L);
    reports = alarm(this::hearReports);
    trees = batches(this::tellTree);
    traffic = batches(this::tellTraffic);
    joinTimers = batches(this::expireJoin);
    sending = new boolean[flows.streams()];
    switched = new boolean[flows.streams()];
    nextReport = new long[flows.streams()];
    joinExpiry = new long[flows.size()];
    joinRefused = new boolean[flows.size()];
    asserts = library && settings.hasAsserts() ? new HostAsserts(world, node, this) : null;
  }

  // What the plane asks.

  long joinLatency(int flow) {
    return flows.groupOf(flow) == FlowTable.NONE ? joinLatency : sptJoinLatency;
  }

  long timePerChange() {
    return timePerChange;
  }

  boolean hasNewCalls() {
    return newCalls;
  }

  boolean hasPlaneGroups() {
    return newCalls && settings.hasPlaneGroups();
  }

  /** RFC 7761's machine acts on data for any outgoing interface, whether a tree feeds it or not. */
  boolean hearsDataWithoutTree() {
    return asserts != null || model != RouterSettings.Model.LIBRARY;
  }

  boolean watchesForDuplicates() {
    return !hasCounters || asserts != null;
  }

  // What the audit asks.

  boolean knowsReceivers() {
    return knowsReceivers;
  }

  boolean hasToldOfTraffic(int stream) {
    return sending[stream];
  }

  // Time.

  /** Runs this once the router can take an input, and never if the host has ended. */
  @Override
  public void execute(Runnable input) {
    if (node.host() == this) {
      node.input(input);
    }
  }

  Alarm alarm(Runnable action) {
    return new Alarm(world.agenda, this, action);
  }

  Batches batches(IntConsumer action) {
    return new Batches(world.agenda, flow -> execute(() -> action.accept(flow)));
  }

  // Starting.

  /** Tells a router that is about to start cold. */
  void prepareColdStart() {
    if (settings.membershipDelay().isZero()) {
      hearReports();
    } else {
      reports.setIn(settings.membershipDelay().toNanos());
    }
    tellUplink();
  }

  /** Tells a new process all that the last one knew. */
  void prepareWarmStart() {
    RouterUnderTest router = node.router();
    router.adopt(node.port.held());
    if (knowsReceivers) {
      flows.forEachMembership(router::addFlows);
    }
    for (int flow = 0; flow < flows.size(); flow++) {
      if (flow < flows.streams() && switched[flow]) {
        addSource(flow);
      }
      if (hasJoin(flow) && !joinRefused[flow]) {
        router.joinReceived(flows.get(flow), flows.rpOf(flow));
      }
    }
    for (int flow = 0; flow < flows.size(); flow++) {
      if (node.plane.hasTree(flow)) {
        tellTree(flow);
      }
      if (flow < flows.streams() && sending[flow] && !hasCounters) {
        router.setSending(flows.get(flow), true);
      }
    }
    uplink = true;
    tellUplink();
  }

  void startedWarm() {
    if (asserts != null) {
      asserts.retellLosses();
    }
  }

  // Receivers and routes.

  /** The receivers have answered a query. */
  void hearReports() {
    boolean frr = model == RouterSettings.Model.FRR;
    if (frr && !reports.isSet()) {
      reports.setIn(QUERY_INTERVAL);
    }
    if (frr || !knowsReceivers) {
      knowsReceivers = true;
      world.changed();
      flows.forEachMembership(node.router()::addFlows);
      for (int stream = 0; settings.hasSptSwitch() && stream < flows.streams(); stream++) {
        trafficChanged(stream);
      }
    }
  }

  /** A plain router knows nothing of uplinks. */
  void tellUplink() {
    if (newCalls && !node.isLegacy() && uplink != node.hasUplink()) {
      uplink = node.hasUplink();
      node.router().setUplink(uplink);
    }
  }

  // Trees and traffic.

  void treeArrived(int flow) {
    execute(
        () -> {
          // A process that wakes from a pause may prune the tree before it reads this.
          if (node.plane.hasTree(flow)) {
            tellTree(flow);
          }
        });
  }

  /** May be called from inside the router. */
  void treeChanged(int flow) {
    trees.add(world.agenda.now(), flow);
  }

  private void tellTree(int flow) {
    if (!node.plane.hasTree(flow)) {
      node.router().treeLost(flows.get(flow));
    } else if (!hasCounters && !node.port.willPrune(flow)) {
      node.router().treeReady(flows.get(flow), ROUTE_PREFERENCE, ROUTE_METRIC);
    }
    if (asserts != null) {
      asserts.review(flow);
    }
  }

  /** The host sees that a stream has begun, or ended, at the time of its next packet. */
  void trafficChanged(int stream) {
    if (!flows.isSilent(stream) && (newCalls || settings.hasSptSwitch())) {
      // RFC 7761 section 4.2 sets the SPT bit before it forwards the first packet.
      traffic.add(
          world.agenda.now() + (model == RouterSettings.Model.LIBRARY ? packetInterval : 0),
          stream);
    }
  }

  private void tellTraffic(int stream) {
    boolean arriving = node.plane.hasTraffic(stream);
    if (newCalls && sending[stream] != arriving) {
      sending[stream] = arriving;
      if (!hasCounters) {
        node.router().setSending(flows.get(stream), arriving);
      }
    }
    if (arriving
        && knowsReceivers
        && settings.hasSptSwitch()
        && flows.groupOf(stream) != FlowTable.NONE
        && !switched[stream]) {
      switched[stream] = true;
      addSource(stream);
    }
  }

  private void addSource(int stream) {
    Address rp = flows.rpOf(flows.groupOf(stream));
    node.router().addFlows(List.of(flows.get(stream)), rp);
  }

  void duplicateArrived(int stream) {
    long now = world.agenda.now();
    if (node.plane.isListening(stream) && reportInterval >= 0 && now >= nextReport[stream]) {
      nextReport[stream] = now + reportInterval;
      Flow flow = flows.get(stream);
      requireNonNull(node.process()).report(() -> tellDuplicate(flow));
    }
  }

  private void tellDuplicate(Flow flow) {
    if (!hasCounters) {
      node.router().dataArrived(flow);
    }
    if (asserts != null) {
      asserts.dataArrived(flow);
    }
  }

  // Downstream Joins (RFC 7761 sections 4.5.1 and 4.5.2).

  boolean hasJoin(int flow) {
    return joinExpiry[flow] != 0;
  }

  /** Whether it has a Join that the router has not taken on. */
  boolean servesJoin(int flow) {
    return flow != FlowTable.NONE && hasJoin(flow) && joinRefused[flow];
  }

  void joinArrived(int flow) {
    setJoinExpiry(flow, world.agenda.now() + JOIN_HOLDTIME);
    if (asserts != null) {
      asserts.joinArrived(flows.get(flow));
    }
    joinRefused[flow] = !newCalls || !node.router().joinReceived(flows.get(flow), flows.rpOf(flow));
    if (joinRefused[flow] && asserts == null) {
      node.router().assertCleared(flows.get(flow));
    }
    forwardForJoin(flow);
  }

  void pruneArrived(int flow) {
    if (hasJoin(flow)) {
      setJoinExpiry(flow, Math.min(joinExpiry[flow], world.agenda.now() + PRUNE_PENDING));
    }
  }

  private void setJoinExpiry(int flow, long time) {
    joinExpiry[flow] = time;
    joinTimers.add(Math.max(time, world.agenda.now()), flow);
  }

  private void expireJoin(int flow) {
    if (hasJoin(flow) && joinExpiry[flow] <= world.agenda.now()) {
      joinExpiry[flow] = 0;
      if (!joinRefused[flow]) {
        node.router().joinEnded(flows.get(flow));
      }
      forwardForJoin(flow);
      if (asserts != null) {
        asserts.review(flow);
      }
    }
  }

  /** Serves a Join that the router has not taken on. */
  void forwardForJoin(int flow) {
    if (joinRefused[flow]) {
      node.plane.setForwardedByHost(flow, hasJoin(flow) && !hasLostAssert(flow));
    } else if (flow < flows.streams() && servesJoin(flows.groupOf(flow))) {
      node.plane.assertChanged(flow);
    }
  }

  boolean hasLostAssert(int flow) {
    return asserts != null && asserts.hasLost(flows.get(flow));
  }

  // What only a host with its own Assert machine looks at.

  void committed(int flow, FlowState state) {
    if (asserts != null) {
      asserts.committed(flow, state);
    }
  }

  void notHandled(Packet packet) {
    if (asserts != null) {
      asserts.receive(packet);
    }
  }

  void event(PimEvent event) {
    if (asserts != null) {
      asserts.event(event);
    }
  }
}
