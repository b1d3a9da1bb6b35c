package io.pimdr.testkit;

import io.pimdr.core.FlowState;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A router's trees, and what it puts on the LAN. It obeys its {@link PlanePort}. */
final class Plane {
  private static final long NEVER = Long.MAX_VALUE;

  /** When a router decided on a change, and the streams that it was putting on the LAN then. */
  record Order(long at, IntPredicate wasOnLan) {}

  private final World world;
  private final FlowTable flows;
  private final Node node;
  private final Batches joins;
  private final IntConsumer update = this::update;
  private final FlowState[] states;
  private final long[] joinEnds;
  private final boolean[] forwardedByHost;
  private final boolean[] trees;

  // For each stream, what follows from the above.
  private final boolean[] arriving;
  private final boolean[] traffic;
  private final boolean[] onLan;
  private final boolean[] listening;

  /** The router's decision that led to the change under way, if one did. */
  private @Nullable Order order;

  private @Nullable Counters counters;
  private boolean mute;
  private boolean sending = true;
  private int arrivingCount;
  private int forwarding;
  private int loggedArriving;
  private int loggedForwarding;

  Plane(World world, Node node) {
    this.world = world;
    this.node = node;
    flows = world.flows;
    joins = new Batches(world.agenda, this::joinEnded);
    states = new FlowState[flows.size()];
    joinEnds = new long[flows.size()];
    forwardedByHost = new boolean[flows.size()];
    trees = new boolean[flows.size()];
    arriving = new boolean[flows.streams()];
    traffic = new boolean[flows.streams()];
    onLan = new boolean[flows.streams()];
    listening = new boolean[flows.streams()];
    Arrays.fill(states, FlowState.IDLE);
    Arrays.fill(joinEnds, NEVER);
  }

  FlowState state(int flow) {
    return forwardedByHost[flow] ? FlowState.FORWARD : states[flow];
  }

  boolean isForwardedByHost(int stream) {
    int group = flows.groupOf(stream);
    return forwardedByHost[stream] || (group != FlowTable.NONE && forwardedByHost[group]);
  }

  boolean hasTree(int flow) {
    return trees[flow];
  }

  /** Whether a stream reaches the router, on its own tree or the shared one. */
  boolean isArriving(int stream) {
    return arriving[stream];
  }

  /** Whether the host takes a stream to be arriving. */
  boolean seemsToArrive(int stream) {
    int group = flows.groupOf(stream);
    return trees[stream] || (group != FlowTable.NONE && trees[group]);
  }

  /** Whether the host takes a stream to be on the LAN. */
  boolean seemsOnLan(int stream) {
    return listening[stream] && seemsToArrive(stream);
  }

  boolean isMute() {
    return mute;
  }

  /** Whether the sources send, as seen from here. */
  boolean isSending() {
    return sending;
  }

  /** Whether it is arriving, and its source sends. */
  boolean hasTraffic(int stream) {
    return traffic[stream];
  }

  /** Whether it is on the LAN, and its source sends. */
  boolean isEmitting(int stream) {
    return onLan[stream] && traffic[stream];
  }

  boolean isOnLan(int flow) {
    return flow < onLan.length
        ? onLan[flow]
        : node.hasLink() && !mute && isFed(flow) && state(flow) == FlowState.FORWARD;
  }

  /** Whether the host is told of another router's packets of this stream. */
  boolean isListening(int stream) {
    return listening[stream];
  }

  int forwarding() {
    return forwarding;
  }

  /** Returns what the audit needs to know of an order that the plane may carry out later. */
  @Nullable Order order(int flow, long at) {
    if (world.audit == null) {
      return null;
    }
    BitSet streams = new BitSet();
    flows.forEachStream(flow, stream -> streams.set(stream, onLan[stream]));
    return new Order(at, streams::get);
  }

  void set(int flow, FlowState state, @Nullable Order cause) {
    FlowState before = states[flow];
    if (state != before) {
      states[flow] = state;
      if (before == FlowState.IDLE && trees[flow]) {
        node.host().treeChanged(flow);
      }
      order = node.isEnding() ? null : cause;
      refresh(flow);
      order = null;
    }
  }

  /** A host that cannot tell its router of a downstream Join forwards the flow regardless. */
  void setForwardedByHost(int flow, boolean forwarded) {
    forwardedByHost[flow] = forwarded;
    refresh(flow);
  }

  /** Follows the outcome of a contest in the host's own Assert machine. */
  void assertChanged(int flow) {
    flows.forEachStream(flow, update);
  }

  @Nullable Counters counters() {
    return counters;
  }

  void setCounters(@Nullable Counters counters) {
    this.counters = counters;
  }

  void setMute(boolean mute) {
    this.mute = mute;
    refreshAll();
  }

  /** Sets whether the sources send, as seen from here. */
  void setSending(boolean sending) {
    this.sending = sending;
    refreshAll();
  }

  /** Follows a change of routes, or of the link. */
  void refreshAll() {
    for (int flow = 0; flow < states.length; flow++) {
      refresh(flow);
    }
  }

  /** Forwarding ends with the router, which may have said that nothing would be lost. */
  void clear(boolean drained) {
    Arrays.fill(states, FlowState.IDLE);
    order = drained ? new Order(world.agenda.now(), stream -> true) : null;
    refreshAll();
    order = null;
    Arrays.fill(forwardedByHost, false);
    refreshAll();
  }

  void logChange() {
    if (forwarding != loggedForwarding || arrivingCount != loggedArriving) {
      loggedForwarding = forwarding;
      loggedArriving = arrivingCount;
      world.log.add(
          new LogEntry.Forwarded(world.now(), node.name, forwarding, arrivingCount - forwarding));
    }
  }

  private void refresh(int flow) {
    boolean wanted = state(flow) != FlowState.IDLE;
    if (!wanted || !node.hasRoute(flow)) {
      joinEnds[flow] = NEVER;
      // With counters, a tree that never comes would pass for a silent source.
      if (wanted && (trees[flow] || counters != null)) {
        node.host().treeChanged(flow);
        if (world.audit != null && trees[flow] && flow < onLan.length && onLan[flow]) {
          // A router that has lost a source's own tree cannot know that the shared one serves.
          world.audit.stops.accident(flow);
        }
      }
      trees[flow] = false;
    } else if (!trees[flow] && joinEnds[flow] == NEVER) {
      joinEnds[flow] = world.agenda.now() + node.host().joinLatency(flow);
      joins.add(joinEnds[flow], flow);
    }
    flows.forEachStream(flow, update);
    if (!wanted && counters != null) {
      counters.entryRemoved(flow);
    }
  }

  private boolean isFed(int flow) {
    return flow != FlowTable.NONE && trees[flow] && !node.isBlackholed(flow);
  }

  private void joinEnded(int flow) {
    if (joinEnds[flow] == world.agenda.now()) {
      joinEnds[flow] = NEVER;
      trees[flow] = true;
      flows.forEachStream(flow, update);
      node.host().treeArrived(flow);
    }
  }

  /** Until a source's own tree comes, the shared tree serves (RFC 7761 section 4.2). */
  private void update(int stream) {
    int group = flows.groupOf(stream);
    boolean inherits = group != FlowTable.NONE && state(stream) == FlowState.IDLE;
    // What the router holds back from its own receivers, the host still sends for its Joins.
    boolean joined =
        group != FlowTable.NONE && forwardedByHost[group] && !node.host().hasLostAssert(stream);
    boolean open =
        node.hasLink()
            && (joined || (inherits ? states[group] : state(stream)) == FlowState.FORWARD);
    boolean arrives = isFed(stream) || isFed(group);
    boolean delivers = open && arrives && !mute;
    boolean emitted = isEmitting(stream);
    boolean listens = open && (seemsToArrive(stream) || node.host().hearsDataWithoutTree());
    int step = Boolean.compare(delivers, onLan[stream]);
    int listeners = Boolean.compare(listens, listening[stream]);

    world.duplicates.hurry(stream);
    if (arrives != arriving[stream]) {
      arriving[stream] = arrives;
      arrivingCount += arrives ? 1 : -1;
      if (!arrives && counters != null && world.audit != null && seemsToArrive(stream)) {
        // Its router will say for a moment yet that it counts packets.
        world.audit.stops.accident(stream);
      }
    }
    DataPackets packets = world.packets();
    if (traffic[stream] != (arrives && sending && !flows.isSilent(stream))) {
      traffic[stream] = !traffic[stream];
      node.host().trafficChanged(stream);
      if (packets != null) {
        packets.setArriving(node.index, stream, traffic[stream]);
      }
    }
    onLan[stream] = delivers;
    if (packets != null && emitted != isEmitting(stream)) {
      packets.setEmitting(node.index, stream, !emitted);
    }
    listening[stream] = listens;
    if (step != 0) {
      forwarding += step;
      world.meter.count(node.index, stream, step);
    }
    if (step < 0 && world.audit != null) {
      world.audit.stops.stopped(node, stream, order);
    }
    if (counters != null) {
      int entry = inherits ? group : stream;
      counters.countIn(stream, state(entry) == FlowState.IDLE ? FlowTable.NONE : entry);
    }
    if (step != 0 || listeners != 0 || emitted != isEmitting(stream)) {
      world.duplicates.count(stream, listeners);
    }
    world.changed();
  }
}
