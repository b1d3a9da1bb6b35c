package io.pimdr.testkit;

import io.pimdr.core.FlowState;
import io.pimdr.core.Problem;
import java.util.BitSet;
import java.util.function.Predicate;

/**
 * Tells the gaps and duplicates that our routers are to blame for from those that nobody could
 * prevent. It reads the planes, the hosts and the faults in force, and of a router only its roles,
 * neighbours and notices. <i>Our</i> routers are those that are not legacy.
 *
 * <p>Loss, delay and cuts excuse nothing here: whoever sets a bound allows for them. Each change
 * costs time in streams times routers, so it runs only where an expectation asks.
 */
final class Audit {
  /** Every gap in a stream that one of ours could end, excused or not. */
  final Stopwatch mendable;

  final Stopwatch needlessGaps;
  final Stopwatch needlessRegisterGaps = new Stopwatch(1);
  final Stopwatch watchedGaps;
  final Stopwatch ownOverlaps;
  final Stops stops;
  final Unnoticed unnoticed;

  private final World world;

  /** For each router and stream: it has forwarded beside one that still forwards in vain. */
  private final BitSet hasTried = new BitSet();

  private final FlowTable flows;

  Audit(World world) {
    this.world = world;
    flows = world.flows;
    mendable = new Stopwatch(flows.streams());
    needlessGaps = new Stopwatch(flows.streams());
    watchedGaps = new Stopwatch(flows.streams(), world.nodes.size());
    ownOverlaps = new Stopwatch(flows.streams());
    stops = new Stops(world);
    unnoticed = new Unnoticed(world);
  }

  static boolean isNeededFor(Expectation expectation) {
    return expectation instanceof Expectation.MaxNeedlessGap
        || expectation instanceof Expectation.MaxWatchedGap
        || expectation instanceof Expectation.MaxAbandoned
        || expectation instanceof Expectation.MaxOwnOverlap
        || expectation instanceof Expectation.MaxUnnoticed;
  }

  void noticed(Node node, Problem problem) {
    unnoticed.noticed(node, problem);
    if (problem == Problem.UNCONFIRMED) {
      stops.unconfirmed(node);
    }
  }

  void startWindow() {
    needlessGaps.startWindow();
    needlessRegisterGaps.startWindow();
    watchedGaps.startWindow();
    ownOverlaps.startWindow();
    unnoticed.startWindow();
    stops.abandoned.clear();
  }

  /** Looks at the LAN as it is at the end of an instant. */
  void settle() {
    long now = world.agenda.now();
    boolean able = !world.any(Node::isImpaired);
    for (int stream = 0; stream < flows.streams(); stream++) {
      settle(stream, able, now);
    }
    needlessRegisterGaps.set(0, able && world.any(this::owesRegisters), now);
    stops.settle();
    unnoticed.settle(able);
  }

  private void settle(int stream, boolean able, long now) {
    boolean free = able && !world.any(node -> cannotChangeInItsGroup(node, stream));
    boolean inVain = world.any(node -> node.forwardsInVain(stream));
    boolean canMend = false;
    boolean owed = false;
    boolean overlap = false;
    for (Node node : world.nodes) {
      int slot = node.index * flows.streams() + stream;
      if (node.plane.isSending()) {
        hasTried.set(slot, inVain && (hasTried.get(slot) || node.plane.isOnLan(stream)));
      }
      boolean watched = !hasTried.get(slot) && seesGap(node, stream);
      watchedGaps.set(node.index, stream, watched, now);
      if (!node.plane.isSending()) {
        continue;
      }
      if (node.forwardsAsOurs(stream)) {
        overlap |= world.anyBeside(node, other -> other != node && other.forwardsAsOurs(stream));
      } else if (!node.isLegacy() && canDeliver(node, stream) && world.isDarkAt(node, stream)) {
        canMend = true;
        owed |=
            watched
                || !(world.anyBeside(node, other -> other.failsInSilence(stream))
                    || defersTo(node, owner -> failsInSecret(owner, stream)));
      }
    }
    mendable.set(stream, canMend, now);
    needlessGaps.set(stream, free && owed, now);
    ownOverlaps.set(stream, free && overlap, now);
  }

  /**
   * Whether it stands by, and its counters show a stream that it has seen on the LAN come from
   * upstream only. A (*,G) has one pair of counters, so there all its sources must be dark.
   */
  private boolean seesGap(Node node, int stream) {
    Counters counters = node.readableCounters();
    if (counters == null
        || !counters.hasShownOnLan(stream)
        || !node.plane.hasTraffic(stream)
        || node.isImpaired()
        || !canDeliver(node, stream)) {
      return false;
    }
    int entry = counters.entryOf(stream);
    boolean[] dark = {true};
    flows.forEachStream(
        entry, each -> dark[0] &= counters.entryOf(each) != entry || world.isDarkAt(node, each));
    return dark[0];
  }

  /** A host with the first API does not tell its router that what it registers goes nowhere. */
  private boolean owesRegisters(Node node) {
    return !node.isLegacy()
        && node.isRunning()
        && node.hasLink()
        && node.hasUplink()
        && !world.anyBeside(node, Node::seemsToRegister)
        && !defersTo(node, owner -> !owner.hasUplink());
  }

  /** Whether its DR is the downstream router, or a legacy router that fails so and does not say. */
  private boolean defersTo(Node node, Predicate<Node> fails) {
    return world.isDownstreamRouterDrOf(node)
        || world.anyBeside(
            node,
            owner ->
                owner.isLegacyOnLan() && node.roles().isDr(owner.address()) && fails.test(owner));
  }

  /**
   * FRR may be DR and idle at any time. RFC 7761 lets a winner that is beaten stop with no cancel,
   * and its own loser wait for 180 s.
   */
  private boolean failsInSecret(Node owner, int stream) {
    return owner.host().model == RouterSettings.Model.FRR
        || !canDeliver(owner, stream)
        || (owner.router() instanceof RfcRouter plain
            && world.any(
                other -> other.isLegacy() && plain.hasLostTo(flows.get(stream), other.address())));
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

  private boolean canDeliver(Node node, int stream) {
    int group = flows.groupOf(stream);
    return node.isAttentive()
        && !node.has(Action.Fault.FORWARDING_FULL)
        && !node.plane.isMute()
        && ((flows.hasReceivers(stream) && hasPath(node, stream))
            || (group != FlowTable.NONE && hasPath(node, group)));
  }

  private static boolean hasPath(Node node, int flow) {
    return node.hasRoute(flow) && !node.isBlackholed(flow);
  }
}
