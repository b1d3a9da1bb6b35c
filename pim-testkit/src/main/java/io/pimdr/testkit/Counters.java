package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The two packet counters of each entry in a plane, with the flaws of its host's hardware. */
final class Counters {
  /** A narrow counter starts this far short of wrapping, so that a run sees it wrap. */
  private static final long SHORT_OF_WRAPPING = 1000;

  private static final long UNREAD = Long.MAX_VALUE;
  private static final long NEVER = Long.MIN_VALUE / 2;

  private final World world;
  private final Node node;
  private final DataPackets packets;
  private final IntConsumer collect = this::collect;
  private final long mask;
  private final long refresh;
  private final Side upstream;
  private final Side lan;

  /** The entry that counts each stream, or {@link FlowTable#NONE}. */
  private final int[] entryOf;

  /** The routers whose data reaches this one. */
  private int[] heard = {};

  /** One of the two counters, of every entry. */
  private final class Side extends Agenda.Task {
    final long[] counts = new long[world.flows.size()];

    /** What a read returns. */
    final long[] shown = refresh == 0 ? counts : new long[counts.length];

    /** For each stream, the total up to which its packets are in the counts. */
    final long[] collected = new long[world.flows.streams()];

    // What the present process has read, and when it last read a rise.
    final long[] lastRead = new long[counts.length];
    final long[] lastRise = new long[counts.length];

    long read(int flow) {
      if (shown[flow] > lastRead[flow]) {
        if (lastRise[flow] == NEVER) {
          world.changed();
        }
        lastRise[flow] = world.agenda.now();
      }
      lastRead[flow] = shown[flow];
      return shown[flow] & mask;
    }

    void forget(int flow) {
      lastRead[flow] = UNREAD;
      lastRise[flow] = NEVER;
    }

    void collect(int stream, long total) {
      if (entryOf[stream] != FlowTable.NONE) {
        counts[entryOf[stream]] += total - collected[stream];
      }
      collected[stream] = total;
    }

    void set(int flow, long value) {
      counts[flow] = value;
      shown[flow] = value;
      lastRead[flow] = UNREAD;
    }

    @Override
    void run() {
      if (node.plane.counters() == Counters.this) {
        collectAll();
        System.arraycopy(counts, 0, shown, 0, counts.length);
        world.agenda.schedule(this, world.agenda.now() + refresh);
      }
    }
  }

  /** Makes those of an empty plane. */
  Counters(World world, Node node, SplittableRandom random) {
    this.world = world;
    this.node = node;
    packets = world.countPackets();
    mask = -1L >>> (Long.SIZE - node.host().settings.bitsPerCounter());
    refresh = node.host().settings.refreshInterval().toNanos();
    upstream = new Side();
    lan = new Side();
    entryOf = new int[world.flows.streams()];
    Arrays.fill(entryOf, FlowTable.NONE);
    IntStream.range(0, world.flows.size()).forEach(this::entryRemoved);
    linksChanged();
    if (refresh > 0) {
      world.agenda.schedule(upstream, world.agenda.now() + random.nextLong(refresh));
      world.agenda.schedule(lan, world.agenda.now() + random.nextLong(refresh));
    }
  }

  void read(FlowCounters into) {
    checkState(!node.has(Action.Fault.COUNTERS_THROW), "simulated fault of the counters");
    int size = node.has(Action.Fault.COUNTERS_MISSING) ? 0 : into.size();
    for (int i = 0; i < size; i++) {
      int flow = world.flows.numberOf(into.flow(i));
      if (flow == FlowTable.NONE) {
        into.set(i, 0, 0);
      } else if (node.plane.state(flow) != FlowState.IDLE) {
        if (refresh == 0) {
          world.flows.forEachStream(flow, collect);
        }
        into.set(i, upstream.read(flow), lan.read(flow));
      }
    }
  }

  /** From now on this entry counts a stream's packets: its own, its group's, or none. */
  void countIn(int stream, int entry) {
    if (entry != entryOf[stream]) {
      collect(stream);
      entryOf[stream] = entry;
    }
  }

  /** The flow's next entry starts afresh. */
  void entryRemoved(int flow) {
    long first = mask == -1 ? 0 : -SHORT_OF_WRAPPING;
    upstream.set(flow, first);
    lan.set(flow, first);
    forget(flow);
  }

  /** A new process has read nothing. */
  void forgetReads() {
    IntStream.range(0, world.flows.size()).forEach(this::forget);
  }

  private void forget(int flow) {
    upstream.forget(flow);
    lan.forget(flow);
  }

  boolean isReadable() {
    return !node.has(Action.Fault.COUNTERS_MISSING) && !node.has(Action.Fault.COUNTERS_THROW);
  }

  /** The entry that counts a stream, or {@link FlowTable#NONE}. */
  int entryOf(int stream) {
    return entryOf[stream];
  }

  /** Whether two reads have shown the stream's entry on the LAN. */
  boolean hasShownOnLan(int stream) {
    return entryOf[stream] != FlowTable.NONE && lan.lastRise[entryOf[stream]] != NEVER;
  }

  /** When a read last showed packets from upstream for the stream's entry, or long ago. */
  long lastShownTraffic(int stream) {
    return entryOf[stream] == FlowTable.NONE ? NEVER : upstream.lastRise[entryOf[stream]];
  }

  void clear() {
    collectAll();
    for (int flow = 0; flow < world.flows.size(); flow++) {
      upstream.set(flow, 0);
      lan.set(flow, 0);
    }
  }

  /** The router may now get the data of other routers than before. */
  void linksChanged() {
    collectAll();
    heard = IntStream.range(0, world.nodes.size()).filter(node::getsDataOf).toArray();
    Arrays.setAll(lan.collected, this::totalFromLan);
  }

  private void collectAll() {
    for (int stream = 0; stream < entryOf.length; stream++) {
      collect(stream);
    }
  }

  private void collect(int stream) {
    upstream.collect(stream, packets.arrivedAt(node.index, stream));
    lan.collect(stream, totalFromLan(stream));
  }

  private long totalFromLan(int stream) {
    long total = 0;
    for (int router : heard) {
      total += packets.crossedFrom(router, stream);
    }
    return total;
  }
}
