package io.pimdr.core.traffic;

import io.pimdr.core.flow.FlowTable;
import java.util.Arrays;

/**
 * The flows of which there is nothing to judge, in flat arrays: nearly all, nearly always. Such a
 * flow is read every other round, and its {@link Watch} is left alone until a read is unusual.
 */
final class Steady {
  private static final int NOT_STEADY = 0;

  private final FlowTable table;
  private long period;

  /** The flow's state and facts, any change of which ends its rest. */
  private int[] facts = new int[0];

  private long[] upstream = new long[0];
  private long[] lan = new long[0];
  private long[] readAt = new long[0];
  private long[] roseAt = new long[0];

  /** Whether the LAN gained fewer packets than we did, so that it may just have stopped. */
  private boolean[] behind = new boolean[0];

  Steady(FlowTable table) {
    this.table = table;
  }

  void setPeriod(long period) {
    this.period = period;
  }

  void grow(int capacity) {
    facts = Arrays.copyOf(facts, capacity);
    upstream = Arrays.copyOf(upstream, capacity);
    lan = Arrays.copyOf(lan, capacity);
    readAt = Arrays.copyOf(readAt, capacity);
    roseAt = Arrays.copyOf(roseAt, capacity);
    behind = Arrays.copyOf(behind, capacity);
  }

  boolean contains(int slot) {
    return facts[slot] != NOT_STEADY && facts[slot] == table.facts(slot);
  }

  /** Whether a flow that it contains must be read in this round. */
  boolean isDue(long now, int slot) {
    return behind[slot] || now - readAt[slot] >= period + period / 2;
  }

  boolean isBehind(int slot) {
    return behind[slot];
  }

  /** Takes a read, and returns false if it is not of the usual kind. */
  boolean read(long now, int slot, long fromUpstream, long fromLan) {
    long got = fromUpstream - upstream[slot];
    long seen = fromLan - lan[slot];
    boolean usual = (got > 0 && !table.forwards(slot)) ? seen > 0 : (got >= 0 && seen == 0);
    if (!usual || !contains(slot) || (got == 0 && now - roseAt[slot] >= 2 * period)) {
      return false;
    }
    upstream[slot] = fromUpstream;
    lan[slot] = fromLan;
    readAt[slot] = now;
    if (got > 0) {
      roseAt[slot] = now;
      behind[slot] = seen > 0 && seen < got;
    }
    return true;
  }

  void add(long now, int slot, long fromUpstream, long fromLan, boolean isBehind) {
    facts[slot] = table.facts(slot);
    upstream[slot] = fromUpstream;
    lan[slot] = fromLan;
    readAt[slot] = now;
    roseAt[slot] = now;
    behind[slot] = isBehind;
  }

  /** Ends a flow's rest, if it has had one, and brings its watch up to date. */
  void remove(int slot, Watch watch) {
    if (facts[slot] != NOT_STEADY) {
      facts[slot] = NOT_STEADY;
      watch.upstream.catchUp(upstream[slot], roseAt[slot]);
      watch.lan.catchUp(lan[slot], roseAt[slot]);
      watch.readAt = readAt[slot];
    }
  }
}
