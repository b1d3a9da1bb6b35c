package io.pimdr.testkit;

import io.pimdr.core.FlowState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Tells the gaps and duplicates that our routers are to blame for from those that nobody could
 * prevent. It reads the planes, the hosts and the faults in force, and of a router only its
 * notices. <i>Our</i> routers are those that are not legacy.
 *
 * <p>Each change costs time in streams times routers, so it runs only where an expectation asks.
 */
final class Audit {
  /** For how long evidence may be on its way, or a decision in a slow plane's queue. */
  private static final long STALE = Duration.ofSeconds(1).toNanos();

  private static final long NOTICE_REPEAT = Duration.ofMinutes(1).toNanos();
  private static final long LONG_AGO = Long.MIN_VALUE / 2;

  /** A router stopped forwarding, and nobody else was. */
  record Abandoned(String router, int stream, long at) {}

  /** Every gap that one of ours could end, excused or not. */
  final Stopwatch mendable;

  final Stopwatch needlessGaps;
  final Stopwatch ownOverlaps;
  final Stopwatch unnoticed;
  final List<Abandoned> abandoned = new ArrayList<>();

  private final World world;
  private final FlowTable flows;
  private final @Nullable Node[] gaveUp;
  private final long[] decided;
  private final long[] lastAccident;
  private final long[] lastLate;
  private final long[] lastNotice;
  private final boolean[] impaired;
  private long lastImpaired = LONG_AGO;

  private boolean legacySeen;
  private boolean everUnsound;

  Audit(World world) {
    this.world = world;
    flows = world.flows;
    mendable = new Stopwatch(flows.streams());
    needlessGaps = new Stopwatch(flows.streams());
    ownOverlaps = new Stopwatch(flows.streams());
    unnoticed = new Stopwatch(flows.streams(), world.scenario.routers().size());
    gaveUp = new Node[flows.streams()];
    decided = new long[flows.streams()];
    lastAccident = longAgo(flows.streams());
    lastLate = longAgo(flows.streams());
    lastNotice = longAgo(world.scenario.routers().size());
    impaired = new boolean[lastNotice.length];
  }

  static boolean isNeededFor(Expectation expectation) {
    return expectation instanceof Expectation.MaxNeedlessGap
        || expectation instanceof Expectation.MaxAbandoned
        || expectation instanceof Expectation.MaxOwnOverlap
        || expectation instanceof Expectation.MaxUnnoticed;
  }

  private static long[] longAgo(int size) {
    long[] times = new long[size];
    Arrays.fill(times, LONG_AGO);
    return times;
  }

  /** Each action is a new problem, which the routers get the whole time to solve. */
  void acted() {
    needlessGaps.lap(world.agenda.now());
  }

  /** A new process cannot know how long a problem has lasted. */
  void processStarted(Node node) {
    for (int stream = 0; stream < flows.streams(); stream++) {
      unnoticed.set(node.index, stream, false, world.agenda.now());
    }
  }

  void noticed(Node node) {
    lastNotice[node.index] = world.agenda.now();
    unnoticed.lap(world.agenda.now());
  }

  /** A router has ceased to put a stream on the LAN, by its own choice or not. */
  void stopped(Node node, int stream, Plane.@Nullable Order order) {
    if (order != null && order.wasOnLan().test(stream) && !node.isLegacy()) {
      gaveUp[stream] = node;
      decided[stream] = order.at();
    } else {
      lastAccident[stream] = world.agenda.now();
    }
  }

  /** A router that has lost a source's own tree cannot know that the shared one still serves. */
  void treeBroke(int stream) {
    lastAccident[stream] = world.agenda.now();
  }

  void startWindow() {
    needlessGaps.startWindow();
    ownOverlaps.startWindow();
    unnoticed.startWindow();
    abandoned.clear();
  }

  /** Looks at the LAN as it is at the end of an instant. */
  void settle() {
    long now = world.agenda.now();
    boolean sound = world.wire.isSound();
    legacySeen |= world.downstream() != null;
    for (Node node : world.nodes) {
      if (impaired[node.index]) {
        lastImpaired = now;
      }
      impaired[node.index] = node.isImpaired();
      sound &= !impaired[node.index];
      legacySeen |= node.isRunning() && node.isLegacy();
    }
    everUnsound |= !sound;
    for (int stream = 0; stream < flows.streams(); stream++) {
      settle(stream, sound, now);
    }
  }

  private void settle(int stream, boolean sound, long now) {
    boolean dark = count(node -> node.plane.isOnLan(stream)) == 0;
    if (count(node -> isBehindInSecret(node, stream) || isAboutToReturn(node, stream)) > 0) {
      lastLate[stream] = now;
    }
    boolean free = sound && count(node -> cannotChangeInItsGroup(node, stream)) == 0;
    mendable.set(stream, dark && count(n -> !n.isLegacy() && canDeliver(n, stream)) > 0, now);
    needlessGaps.set(stream, free && dark && isOwed(stream), now);
    // A router says once that it forwards for a Join. If that is lost, only data can show it.
    boolean hidden =
        everUnsound && flows.isSilent(stream) && count(node -> hasJoin(node, stream)) > 0;
    ownOverlaps.set(
        stream, free && !hidden && count(node -> forwardsAsOurs(node, stream)) > 1, now);
    for (Node node : world.nodes) {
      unnoticed.set(node.index, stream, canKnowOfTrouble(node, stream, sound && dark), now);
    }
    Node router = gaveUp[stream];
    gaveUp[stream] = null;
    if (router != null && dark && !isExcused(router, stream, now)) {
      abandoned.add(new Abandoned(router.name, stream, now));
    }
  }

  /**
   * One of ours can deliver. A legacy router that cannot does not say so, and no other router can
   * tell; FRR may be DR and idle at any time.
   */
  private boolean isOwed(int stream) {
    return count(node -> !node.isLegacy() && !node.isDraining() && canDeliver(node, stream)) > 0
        && count(node -> isLegacyOnLan(node) && (isFrr(node) || !canDeliver(node, stream))) == 0
        && count(node -> isLegacyOnLan(node) && hasLostToLegacy(node, stream)) == 0
        && !isDownstreamRouterDr();
  }

  /**
   * RFC 7761 lets a winner that is beaten stop with no cancel, and its own loser wait for 180 s.
   */
  private boolean hasLostToLegacy(Node node, int stream) {
    return node.router() instanceof RfcRouter plain
        && node.roles().isDr(node.address())
        && count(other -> other.isLegacy() && plain.hasLostTo(flows.get(stream), other.address()))
            > 0;
  }

  /**
   * Its plane forwards the source's group, and has refused to hold the source back or let it go.
   */
  private boolean cannotChangeInItsGroup(Node node, int stream) {
    int group = flows.groupOf(stream);
    return group != FlowTable.NONE
        && node.plane.state(group) == FlowState.FORWARD
        && node.port.hasRefused(stream);
  }

  private boolean hasJoin(Node node, int stream) {
    int group = flows.groupOf(stream);
    return node.isAlive()
        && (node.host().hasJoin(stream) || (group != FlowTable.NONE && node.host().hasJoin(group)));
  }

  private boolean isDownstreamRouterDr() {
    DownstreamRouter downstream = world.downstream();
    return downstream != null && count(node -> node.roles().isDr(downstream.address())) > 0;
  }

  private boolean canDeliver(Node node, int stream) {
    int group = flows.groupOf(stream);
    return isAttentive(node)
        && !node.has(Action.Fault.FORWARDING_FULL)
        && ((flows.hasReceivers(stream) && node.hasRoute(stream))
            || (group != FlowTable.NONE && node.hasRoute(group)));
  }

  private boolean forwardsAsOurs(Node node, int stream) {
    return !node.isLegacy() && node.plane.isOnLan(stream) && !node.plane.isForwardedByHost(stream);
  }

  /** It lacks a tree that it wants, it is told of duplicates, or no router of ours delivers. */
  private boolean canKnowOfTrouble(Node node, int stream, boolean dark) {
    if (node.isLegacy() || !isAttentive(node) || impaired[node.index]) {
      return false;
    }
    int group = flows.groupOf(stream);
    boolean wanted =
        node.plane.state(stream) != FlowState.IDLE
            || (group != FlowTable.NONE && node.plane.state(group) != FlowState.IDLE);
    return (wanted && !node.plane.isArriving(stream) && !node.plane.isForwardedByHost(stream))
        || (dark
            && !node.isDraining()
            && count(Audit::isLegacyOnLan) == 0
            && !isDownstreamRouterDr()
            && count(other -> isGoneUnknownTo(other, node)) == 0)
        || (forwardsAsOurs(node, stream) && hearsDuplicates(node, stream));
  }

  private static boolean isGoneUnknownTo(Node gone, Node node) {
    return !(gone.isAlive() && gone.hasLink()) && node.router().isNeighbor(gone.address());
  }

  private boolean hearsDuplicates(Node node, int stream) {
    return !flows.isSilent(stream)
        && node.host().settings.reportInterval().isPresent()
        && count(
                other -> other.plane.isOnLan(stream) && world.wire.carries(other.index, node.index))
            > 0;
  }

  /**
   * Its evidence was true a moment ago; or a router acts late, after a pause or a fault; or it knew
   * of no traffic, beside a router that cannot confirm, and has said that its failsafe ended.
   */
  private boolean isExcused(Node node, int stream, long now) {
    return decided[stream] - lastAccident[stream] <= STALE
        || now - lastImpaired <= STALE
        || now - lastLate[stream] <= STALE
        || (legacySeen
            && !node.host().hasToldOfTraffic(stream)
            && now - lastNotice[node.index] <= NOTICE_REPEAT);
  }

  /** Its plane has accepted the flow, and has no way to say that it has a backlog. */
  private boolean isBehindInSecret(Node node, int stream) {
    return (node.isLegacy() || !node.host().hasNewCalls())
        && node.port.isBehind()
        && node.plane.isArriving(stream)
        && isToForward(node, stream);
  }

  /** It has taken back an order to stop, which its slow plane carries out all the same. */
  private boolean isAboutToReturn(Node node, int stream) {
    return node.plane.isOnLan(stream)
        && node.port.willInterrupt(stream)
        && isToForward(node, stream);
  }

  private boolean isToForward(Node node, int stream) {
    int group = flows.groupOf(stream);
    boolean inherits = group != FlowTable.NONE && node.port.committed(stream) == FlowState.IDLE;
    return node.port.committed(inherits ? group : stream) == FlowState.FORWARD;
  }

  private static boolean isAttentive(Node node) {
    return node.isRunning() && node.hasLink() && node.host().knowsReceivers();
  }

  private static boolean isLegacyOnLan(Node node) {
    return node.isLegacy() && node.isRunning() && node.hasLink();
  }

  private static boolean isFrr(Node node) {
    return node.host().model == RouterSettings.Model.FRR;
  }

  private int count(Predicate<Node> test) {
    int count = 0;
    for (Node node : world.nodes) {
      count += test.test(node) ? 1 : 0;
    }
    return count;
  }
}
