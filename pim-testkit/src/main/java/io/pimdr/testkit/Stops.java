package io.pimdr.testkit;

import io.pimdr.core.FlowState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The audit of P2: finds each time that one of ours gave up a stream, or the Register duty, that
 * nobody else had. Its evidence may be one trip out of date, and no more.
 */
final class Stops {
  private static final long GRACE = Duration.ofMillis(20).toNanos();

  /** A second notice of one kind is held back for this long. */
  private static final long NOTICE_SPACING = Duration.ofSeconds(10).toNanos();

  /** A source that sends a packet a second, or more, has sent one within this time. */
  private static final long LIVE = Duration.ofSeconds(2).toNanos();

  private static final long LONG_AGO = Long.MIN_VALUE / 2;

  /** A router gave something up, and nobody else had it. */
  record Abandoned(String router, String what, long at) {}

  final List<Abandoned> abandoned = new ArrayList<>();

  private final World world;
  private final FlowTable flows;

  /** The place of the Register duty in the next three, after the streams. */
  private final int duty;

  private final @Nullable Node[] gaveUp;
  private final long[] decided;
  private final long[] lastAccident;

  // What its counters had shown to the router that gave each stream up.
  private final BitSet knewTraffic = new BitSet();
  private final BitSet hadSeenOnLan = new BitSet();

  // For each router.
  private final long[] lastUnconfirmed;
  private final boolean[] registered;
  private final boolean[] drained;

  private boolean impaired;
  private long lastImpaired = LONG_AGO;
  private boolean legacySeen;

  Stops(World world) {
    this.world = world;
    flows = world.flows;
    duty = flows.streams();
    gaveUp = new Node[duty + 1];
    decided = new long[duty + 1];
    lastAccident = longAgo(duty + 1);
    lastUnconfirmed = longAgo(world.nodes.size());
    drained = new boolean[world.nodes.size()];
    registered = new boolean[world.nodes.size()];
  }

  private static long[] longAgo(int size) {
    long[] times = new long[size];
    Arrays.fill(times, LONG_AGO);
    return times;
  }

  /** A router has ceased to put a stream on the LAN, by its own choice or not. */
  void stopped(Node node, int stream, Plane.@Nullable Order order) {
    if (order != null && order.wasOnLan().test(stream) && !node.isLegacy()) {
      gaveUp[stream] = node;
      decided[stream] = order.at();
      noteCounters(node, stream);
    } else {
      accident(stream);
    }
  }

  /** A router is about to turn its Registers off. */
  void resigned(Node node) {
    if (node.registers() && !node.isLegacy() && !node.isEnding()) {
      gaveUp[duty] = node;
      decided[duty] = world.agenda.now();
    }
  }

  /** What others know of who delivers this has just ceased to be true, and nobody chose that. */
  void accident(int stream) {
    lastAccident[stream] = world.agenda.now();
  }

  /** A router has said that its failsafe gave flows up. */
  void unconfirmed(Node node) {
    lastUnconfirmed[node.index] = world.agenda.now();
  }

  void settle() {
    lastImpaired = impaired ? world.agenda.now() : lastImpaired;
    impaired = world.any(Node::isImpaired);
    legacySeen |= world.downstream() != null || world.any(Node::isLegacyOnLan);
    for (int stream = 0; stream < duty; stream++) {
      settle(stream);
    }
    settleRegisters();
    world.nodes.forEach(this::settleDrain);
  }

  private void settle(int stream) {
    if (world.any(node -> isBehindInSecret(node, stream) || assertsInVain(node, stream))) {
      accident(stream);
    }
    Node router = gaveUp[stream];
    gaveUp[stream] = null;
    if (router != null
        && !world.any(node -> node.plane.isOnLan(stream))
        && !isExcused(router, stream)) {
      abandoned.add(new Abandoned(router.name, flows.get(stream).toString(), world.agenda.now()));
    }
  }

  /** With counters, to say that it is drained is to give up all that it still forwards. */
  private void settleDrain(Node router) {
    boolean before = drained[router.index];
    drained[router.index] =
        router.readableCounters() != null && router.isDraining() && router.router().isDrained();
    for (int stream = 0; drained[router.index] && !before && stream < duty; stream++) {
      decided[stream] = world.agenda.now();
      noteCounters(router, stream);
      if (world.forwarders(stream).equals(List.of(router.name)) && !isExcused(router, stream)) {
        abandoned.add(new Abandoned(router.name, flows.get(stream).toString(), decided[stream]));
      }
    }
  }

  private void noteCounters(Node router, int stream) {
    Counters counters = router.readableCounters();
    knewTraffic.set(
        stream, counters != null && world.agenda.now() - counters.lastShownTraffic(stream) <= LIVE);
    hadSeenOnLan.set(stream, counters != null && counters.hasShownOnLan(stream));
  }

  private boolean isExcused(Node router, int stream) {
    return wasMisled(router, stream)
        || isFailsafe(router, stream)
        || !router.plane.isSending()
        || world.any(other -> other.failsInSilence(stream) && !canTell(router, other, stream));
  }

  /**
   * Whether a router's counters show that its successor fails in silence. A mute one that counts
   * packets looks like a blind switch, unless the router has seen the flow on the LAN and still
   * can.
   */
  private boolean canTell(Node router, Node successor, int stream) {
    return knewTraffic.get(stream)
        && ((hadSeenOnLan.get(stream)
                && router.getsDataOf(successor.index)
                && !successor.forwardsInVain(stream))
            || !(successor.host().hasCounters && successor.plane.hasTraffic(stream)));
  }

  /** Other makes give no sign that they register, so their election has to serve as one. */
  private void settleRegisters() {
    Node router = gaveUp[duty];
    gaveUp[duty] = null;
    for (Node node : world.nodes) {
      if (registered[node.index] && !node.seemsToRegister() && node != router) {
        accident(duty);
      }
      registered[node.index] = node.seemsToRegister();
    }
    if (router != null
        && !world.any(Node::seemsToRegister)
        && !wasMisled(router, duty)
        && !world.isDownstreamRouterDrOf(router)
        && !world.any(node -> node.isLegacy() && router.roles().isDr(node.address()))) {
      abandoned.add(new Abandoned(router.name, "the Register duty", world.agenda.now()));
    }
  }

  /**
   * What it acted on was true when it was sent; or a router acts late, after a pause or a fault.
   */
  private boolean wasMisled(Node node, int what) {
    long trip = world.wire.longestDelay() + node.host().settings.controlLatency().toNanos();
    if (node.host().hasCounters && what != duty) {
      Duration lag = node.host().settings.refreshInterval().plus(node.config().watchTime());
      trip += lag.plus(world.scenario.lan().packetInterval()).toNanos();
    }
    return decided[what] - Math.max(lastAccident[what], lastImpaired) <= GRACE + trip;
  }

  /** It knew of no traffic, beside a router that cannot confirm, and has said so. */
  private boolean isFailsafe(Node node, int stream) {
    return legacySeen
        && !node.host().hasToldOfTraffic(stream)
        && decided[stream] - lastUnconfirmed[node.index] <= NOTICE_SPACING;
  }

  /** RFC 7761 has us obey an (S,G) Assert, and another make sends one though its plane is full. */
  private static boolean assertsInVain(Node node, int stream) {
    return node.isLegacy() && node.port.hasRefused(stream) && node.plane.isArriving(stream);
  }

  /** Its plane has accepted the flow, and has no way to say that it has a backlog. */
  private boolean isBehindInSecret(Node node, int stream) {
    int group = flows.groupOf(stream);
    boolean inherits = group != FlowTable.NONE && node.port.committed(stream) == FlowState.IDLE;
    return node.port.isBehind()
        && (node.isLegacy() || !node.host().hasNewCalls())
        && node.plane.isArriving(stream)
        && node.port.committed(inherits ? group : stream) == FlowState.FORWARD;
  }
}
