package io.pimdr.testkit;

import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Counts data packets without simulating them. Each stream has one in every packet interval, at its
 * own phase. It reaches a router after that router's path delay, and the others a LAN's delay
 * later.
 */
final class DataPackets {
  private static final long NEVER = Long.MAX_VALUE;

  private final World world;
  private final int streams;
  private final long interval;
  private final long delay;
  private final long[] phases;
  private final Counts arrived;
  private final Counts crossed;
  private final Batches crossings;

  /** For each router and stream: the packets so far, and when the next is due. */
  private final class Counts {
    private final long[] packets = new long[world.nodes.size() * streams];
    private final long[] next = new long[packets.length];
    private final long lag;

    Counts(long lag) {
      this.lag = lag;
      Arrays.fill(next, NEVER);
    }

    long get(int slot) {
      long overdue = world.agenda.now() - next[slot];
      if (overdue >= 0) {
        long due = overdue / interval + 1;
        packets[slot] += due;
        next[slot] += due * interval;
      }
      return packets[slot];
    }

    void set(int slot, boolean running) {
      get(slot);
      long now = world.agenda.now();
      long phase = phases[slot % streams] + world.nodes.get(slot / streams).host().pathDelay + lag;
      next[slot] = running ? now + interval - Math.floorMod(now - phase, interval) : NEVER;
    }
  }

  DataPackets(World world) {
    this.world = world;
    streams = world.flows.streams();
    interval = world.scenario.lan().packetInterval().toNanos();
    delay = world.scenario.lan().delay().toNanos();
    phases = new SplittableRandom(world.scenario.seed()).longs(streams, 0, interval).toArray();
    arrived = new Counts(0);
    crossed = new Counts(delay);
    crossings = new Batches(world.agenda, change -> crossed.set(change / 2, change % 2 == 1));
    for (Node node : world.nodes) {
      for (int stream = 0; stream < streams; stream++) {
        arrived.set(node.index * streams + stream, node.plane.hasTraffic(stream));
        crossed.set(node.index * streams + stream, node.plane.isEmitting(stream));
      }
    }
  }

  void setArriving(int router, int stream, boolean arriving) {
    arrived.set(router * streams + stream, arriving);
  }

  void setEmitting(int router, int stream, boolean emitting) {
    crossings.add(world.agenda.now() + delay, 2 * (router * streams + stream) + (emitting ? 1 : 0));
  }

  /** How many have reached a router from upstream. */
  long arrivedAt(int router, int stream) {
    return arrived.get(router * streams + stream);
  }

  /** How many that a router put on the LAN have crossed it. */
  long crossedFrom(int router, int stream) {
    return crossed.get(router * streams + stream);
  }
}
