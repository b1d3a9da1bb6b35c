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
  private final World world;
  private final FlowTable flows;

  Unnoticed(World world) {
    this.world = world;
    flows = world.flows;
    undelivered = new Stopwatch(flows.streams(), world.nodes.size());
    duplicated = new Stopwatch(flows.streams(), world.nodes.size());
  }

  void startWindow() {
    undelivered.startWindow();
    duplicated.startWindow();
  }

  /** A new process cannot know how long a problem has lasted. */
  void processStarted(Node node) {
    undelivered.lap(node.index, world.agenda.now());
    duplicated.lap(node.index, world.agenda.now());
  }

  void noticed(Node node, Problem problem) {
    if (OF_DELIVERY.contains(problem)) {
      undelivered.lap(node.index, world.agenda.now());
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
      }
    }
  }

  private boolean lacksTree(Node node, int stream) {
    int group = flows.groupOf(stream);
    boolean wanted =
        node.plane.state(stream) != FlowState.IDLE
            || (group != FlowTable.NONE && node.plane.state(group) != FlowState.IDLE);
    return wanted && !node.plane.isArriving(stream) && !node.plane.isForwardedByHost(stream);
  }

  private boolean knowsDark(Node node, int stream) {
    return world.isDarkAt(node, stream)
        && !world.isDownstreamRouterDrOf(node)
        && !world.any(
            gone ->
                !(gone.isAlive() && gone.hasLink()) && node.router().isNeighbor(gone.address()));
  }

  private boolean hearsDuplicates(Node node, int stream) {
    return node.forwardsAsOurs(stream)
        && !flows.isSilent(stream)
        && world.any(
            other -> other.plane.isOnLan(stream) && world.wire.carries(other.index, node.index))
        && node.host().settings.reportInterval().isPresent();
  }
}
