package io.pimdr.testkit;

import static io.pimdr.core.Problem.CANNOT_DELIVER;
import static io.pimdr.core.Problem.DUPLICATES;
import static io.pimdr.core.Problem.FORWARDING_FAILED;
import static io.pimdr.core.Problem.ONE_WAY_LINK;
import static io.pimdr.core.Problem.STANDBY_NOT_READY;
import static io.pimdr.core.Problem.UPLINK_DOWN;

import com.google.common.collect.ImmutableSet;
import io.pimdr.core.FlowState;
import io.pimdr.core.Problem;
import java.util.List;

/**
 * The audit of P5: times the troubles that each of our routers can know of, until that router
 * raises a notice of a kind that names the trouble or its cause.
 */
final class Unnoticed {
  private static final ImmutableSet<Problem> OF_DELIVERY =
      ImmutableSet.of(CANNOT_DELIVER, STANDBY_NOT_READY, UPLINK_DOWN, FORWARDING_FAILED);
  private static final ImmutableSet<Problem> OF_DUPLICATES =
      ImmutableSet.of(DUPLICATES, ONE_WAY_LINK, FORWARDING_FAILED);

  /** It lacks a tree that it asked for, or nobody delivers. */
  final Stopwatch undelivered;

  final Stopwatch duplicated;

  /** Its counters cannot be read, or have never shown on the LAN a flow that is there. */
  final Stopwatch unwatched;

  /** It has stepped in for a DR that cannot know of its own failure. */
  final Stopwatch rescued;

  private final World world;
  private final FlowTable flows;

  Unnoticed(World world) {
    this.world = world;
    flows = world.flows;
    undelivered = new Stopwatch(flows.streams(), world.nodes.size());
    unwatched = new Stopwatch(flows.streams(), world.nodes.size());
    rescued = new Stopwatch(flows.streams(), world.nodes.size());
    duplicated = new Stopwatch(flows.streams(), world.nodes.size());
  }

  void startWindow() {
    all().forEach(Stopwatch::startWindow);
  }

  /** A new process cannot know how long a problem has lasted. */
  void processStarted(Node node) {
    all().forEach(stopwatch -> stopwatch.lap(node.index, world.agenda.now()));
  }

  private List<Stopwatch> all() {
    return List.of(undelivered, duplicated, unwatched, rescued);
  }

  void noticed(Node node, Problem problem) {
    if (OF_DELIVERY.contains(problem)) {
      undelivered.lap(node.index, world.agenda.now());
    }
    if (problem == Problem.SLOW_COUNTERS || problem == Problem.LAN_HIDDEN) {
      unwatched.lap(node.index, world.agenda.now());
    }
    if (problem == Problem.COVERING) {
      rescued.lap(node.index, world.agenda.now());
    }
    if (OF_DUPLICATES.contains(problem)) {
      duplicated.lap(node.index, world.agenda.now());
    }
  }

  /** {@code able}: no router is impaired. */
  void settle(boolean able) {
    long now = world.agenda.now();
    boolean allTold = able && world.wire.isWhole() && !world.any(Node::isLegacyOnLan);
    for (Node node : world.nodes) {
      boolean awake = !node.isLegacy() && node.isAttentive() && !node.isImpaired();
      for (int stream = 0; stream < flows.streams(); stream++) {
        boolean lacks = awake && (lacksTree(node, stream) || (allTold && knowsDark(node, stream)));
        undelivered.set(node.index, stream, lacks, now);
        duplicated.set(node.index, stream, awake && hearsDuplicates(node, stream), now);
        unwatched.set(node.index, stream, awake && cannotWatch(node, stream), now);
        rescued.set(node.index, stream, awake && hasRescued(node, stream), now);
      }
    }
  }

  private boolean lacksTree(Node node, int stream) {
    int group = flows.groupOf(stream);
    boolean wanted =
        node.plane.state(stream) != FlowState.IDLE
            || (group != FlowTable.NONE && node.plane.state(group) != FlowState.IDLE);
    // Only the LAN's packets tell a tree that brings nothing from a silent source.
    boolean canKnow =
        !node.plane.seemsToArrive(stream)
            || (node.readableCounters() != null && node.getsFromLan(stream));
    return wanted
        && canKnow
        && !node.plane.isArriving(stream)
        && !node.plane.isForwardedByHost(stream);
  }

  private boolean cannotWatch(Node node, int stream) {
    Counters counters = node.plane.counters();
    return counters != null
        && node.plane.hasTraffic(stream)
        && !node.plane.seemsOnLan(stream)
        && !(counters.isReadable()
            && (counters.hasShownOnLan(stream) || world.isDarkAt(node, stream)));
  }

  private boolean hasRescued(Node node, int stream) {
    return node.readableCounters() != null
        && node.plane.isEmitting(stream)
        && world.any(
            dr ->
                dr.isAttentive()
                    && dr.plane.isMute()
                    && dr.plane.hasTraffic(stream)
                    && !dr.isDraining()
                    && node.roles().isDr(dr.address())
                    && dr.config().drlb().isEmpty());
  }

  /** Not while any router relies on a dead one: what that holds back, it tells nobody. */
  private boolean knowsDark(Node node, int stream) {
    return world.isDarkAt(node, stream)
        && node.plane.isSending()
        && !world.anyBeside(node, other -> other.failsInSilence(stream))
        && !world.isDownstreamRouterDrOf(node)
        && !world.any(
            gone ->
                !(gone.isAlive() && gone.hasLink())
                    && world.any(
                        any -> any.isRunning() && any.router().isNeighbor(gone.address())));
  }

  private boolean hearsDuplicates(Node node, int stream) {
    return node.forwardsAsOurs(stream)
        && node.getsFromLan(stream)
        && (node.host().hasCounters
            ? node.readableCounters() != null
            : node.host().settings.reportInterval().isPresent());
  }
}
