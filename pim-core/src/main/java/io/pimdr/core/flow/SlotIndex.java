package io.pimdr.core.flow;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.util.function.IntFunction;

/** Finds a slot by its flow, or by its group alone. Open addressing, at most half full. */
final class SlotIndex {
  // Hosts on the LAN choose the groups, so they must not be able to choose the collisions.
  private final long seed;
  private final boolean byGroup;
  private final IntFunction<Flow> flows;

  /** Slot + 1, or 0 for empty. */
  private int[] entries = new int[2];

  private int size;

  SlotIndex(long seed, boolean byGroup, IntFunction<Flow> flows) {
    this.seed = seed;
    this.byGroup = byGroup;
    this.flows = flows;
  }

  int find(Flow key) {
    return entries[position(key)] - 1;
  }

  /** Enters a slot, in place of any with the same key. */
  void put(int slot) {
    if (2 * (size + 1) > entries.length) {
      int[] old = entries;
      entries = new int[2 * old.length];
      for (int entry : old) {
        if (entry != 0) {
          entries[position(flows.apply(entry - 1))] = entry;
        }
      }
    }
    int at = position(flows.apply(slot));
    size += entries[at] == 0 ? 1 : 0;
    entries[at] = slot + 1;
  }

  void remove(Flow key) {
    int mask = entries.length - 1;
    int hole = position(key);
    // Move back each later entry of the run that the hole would cut off from its home.
    for (int at = (hole + 1) & mask; entries[at] != 0; at = (at + 1) & mask) {
      if (((at - home(flows.apply(entries[at] - 1))) & mask) >= ((at - hole) & mask)) {
        entries[hole] = entries[at];
        hole = at;
      }
    }
    entries[hole] = 0;
    size--;
  }

  /** Returns where this key is, or would go. */
  private int position(Flow key) {
    int at = home(key);
    while (entries[at] != 0 && !matches(key, flows.apply(entries[at] - 1))) {
      at = (at + 1) & (entries.length - 1);
    }
    return at;
  }

  private boolean matches(Flow key, Flow flow) {
    return byGroup ? key.group().equals(flow.group()) : key.equals(flow);
  }

  private int home(Flow key) {
    return (int) mix(byGroup ? seed : mix(seed, key.source()), key.group()) & (entries.length - 1);
  }

  private static long mix(long hash, Address address) {
    return mix(mix(hash ^ address.high()) ^ address.low());
  }

  private static long mix(long bits) {
    long product = (bits ^ (bits >>> 32)) * 0x9e3779b97f4a7c15L;
    return product ^ (product >>> 29);
  }
}
