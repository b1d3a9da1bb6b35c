package io.pimdr.core;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Check;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The flows, each in a numbered slot of parallel arrays. A takeover then reads a million flows in
 * order, with no pointer to follow, and the order is the same on every run.
 */
final class FlowTable {
  static final int NONE = -1;

  /** Has local receivers. A flow without is leaving, or is one blocked source of a (*,G). */
  static final int MEMBER = 1;

  /** We are its GDR or DR. */
  static final int OWNED = 1 << 1;

  /** We have lost it, and forward it until its owner does (F3). Implies {@link #READY}. */
  static final int RELEASING = 1 << 2;

  /** Its upstream tree is ready. */
  static final int READY = 1 << 3;

  /** We have lost an Assert for it: RFC 7761's lost_assert. */
  static final int BLOCKED = 1 << 4;

  /** We have forwarded it ever since the LAN was last quiet. At most one router has. */
  static final int INCUMBENT = 1 << 5;

  /** The installed state after the sink threw. Other states are ordinals of {@link FlowState}. */
  static final int UNKNOWN = 3;

  /** Keeps a sweep linear when the flags are all alike and the installed states are not. */
  private static final int LONGEST_RUN = 1024;

  // Hosts on the LAN choose the groups, so they must not be able to choose the collisions.
  private final long seed;

  private final SlotList free = new SlotList();
  private @Nullable Flow[] flows = new Flow[0];
  private @Nullable Address[] rps = new Address[0];
  private long[] routes = new long[0];
  private byte[] flags = new byte[0];
  private byte[] installed = new byte[0];
  private int end;
  private int members;

  /** Open addressing with linear probing: slot + 1, or 0 for empty. At most half full. */
  private int[] index = new int[2];

  FlowTable(long seed) {
    this.seed = seed;
  }

  int size() {
    return end - free.size();
  }

  int members() {
    return members;
  }

  void setMember(int slot, boolean member) {
    members += member ? 1 : -1;
    set(slot, MEMBER, member);
  }

  /** Slots from here on are unused. An unused slot below has no flags and is installed as idle. */
  int end() {
    return end;
  }

  boolean isUsed(int slot) {
    return flows[slot] != null;
  }

  Flow flow(int slot) {
    return requireNonNull(flows[slot]);
  }

  @Nullable Address rp(int slot) {
    return rps[slot];
  }

  void setRp(int slot, @Nullable Address rp) {
    rps[slot] = rp;
  }

  AssertMetric route(int slot) {
    long route = routes[slot];
    return new AssertMetric(!flow(slot).hasSource(), (int) (route >>> 32), route & Check.MAX_U32);
  }

  void setRoute(int slot, AssertMetric route) {
    routes[slot] = (long) route.preference() << 32 | route.metric();
  }

  int flags(int slot) {
    return flags[slot];
  }

  void setFlags(int slot, int value) {
    flags[slot] = (byte) value;
  }

  /** Tabulates a function of the flags, so that a sweep costs one look-up for each flow. */
  static byte[] flagMap(IntUnaryOperator function) {
    byte[] map = new byte[2 * INCUMBENT];
    for (int flags = 0; flags < map.length; flags++) {
      map[flags] = (byte) function.applyAsInt(flags);
    }
    return map;
  }

  void mapFlags(byte[] map) {
    for (int slot = 0, next; slot < end; slot = next) {
      next = runEnd(flags, slot, end);
      Arrays.fill(flags, slot, next, map[flags[slot]]);
    }
  }

  /** Whether any of these flags is set. */
  boolean has(int slot, int mask) {
    return (flags[slot] & mask) != 0;
  }

  void set(int slot, int mask, boolean value) {
    flags[slot] = (byte) (value ? flags[slot] | mask : flags[slot] & ~mask);
  }

  int installed(int slot) {
    return installed[slot];
  }

  void setInstalled(int from, int to, int state) {
    Arrays.fill(installed, from, to, (byte) state);
  }

  /** Returns the end of a run of slots with the flags and the installed state of this one. */
  int runEnd(int slot, int to) {
    int near = Math.min(to, slot + LONGEST_RUN);
    return runEnd(installed, slot, runEnd(flags, slot, near));
  }

  /** Compares the array with itself one place on, which the JDK does many bytes at a time. */
  private static int runEnd(byte[] values, int from, int to) {
    int same = Arrays.mismatch(values, from, to - 1, values, from + 1, to);
    return same < 0 ? to : from + same + 1;
  }

  int find(Flow flow) {
    return index[position(flow)] - 1;
  }

  /** Gives a slot to a flow that has none. */
  int add(Flow flow) {
    if (2 * (size() + 1) > index.length) {
      rehash(2 * index.length);
    }
    int slot = free.size() > 0 ? free.removeLast() : end++;
    if (slot == flows.length) {
      int capacity = slot + slot / 2 + 4;
      flows = Arrays.copyOf(flows, capacity);
      rps = Arrays.copyOf(rps, capacity);
      routes = Arrays.copyOf(routes, capacity);
      flags = Arrays.copyOf(flags, capacity);
      installed = Arrays.copyOf(installed, capacity);
    }
    index[position(flow)] = slot + 1;
    flows[slot] = flow;
    return slot;
  }

  void remove(int slot) {
    int mask = index.length - 1;
    int hole = position(flow(slot));
    // Move back each later entry of the run that the hole would cut off from its home.
    for (int at = (hole + 1) & mask; index[at] != 0; at = (at + 1) & mask) {
      if (((at - home(flow(index[at] - 1))) & mask) >= ((at - hole) & mask)) {
        index[hole] = index[at];
        hole = at;
      }
    }
    index[hole] = 0;
    flows[slot] = null;
    rps[slot] = null;
    flags[slot] = 0;
    free.add(slot);
  }

  private void rehash(int capacity) {
    int[] old = index;
    index = new int[capacity];
    for (int entry : old) {
      if (entry != 0) {
        index[position(flow(entry - 1))] = entry;
      }
    }
  }

  /** Returns where in the index this flow is, or would go. */
  private int position(Flow flow) {
    int at = home(flow);
    while (index[at] != 0 && !flow.equals(flows[index[at] - 1])) {
      at = (at + 1) & (index.length - 1);
    }
    return at;
  }

  private int home(Flow flow) {
    return (int) mix(mix(seed, flow.source()), flow.group()) & (index.length - 1);
  }

  private static long mix(long hash, Address address) {
    return mix(mix(hash ^ address.high()) ^ address.low());
  }

  private static long mix(long bits) {
    long product = (bits ^ (bits >>> 32)) * 0x9e3779b97f4a7c15L;
    return product ^ (product >>> 29);
  }
}
