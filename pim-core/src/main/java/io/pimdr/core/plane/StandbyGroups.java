package io.pimdr.core.plane;

import io.pimdr.codec.Address;
import io.pimdr.core.flow.SlotList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Which of the plane's groups each standby flow is in. There is a group for each router whose
 * failure would bring us flows.
 */
final class StandbyGroups {
  static final int NO_GROUP = 0;

  private final IntFunction<@Nullable Address> keys;
  private final Map<@Nullable Address, Integer> numbers = new HashMap<>();
  private int[] groups = new int[0];
  private int lastNumber;

  /** {@code keys} gives a flow's owner, or null where all flows have the same one. */
  StandbyGroups(IntFunction<@Nullable Address> keys) {
    this.keys = keys;
  }

  int of(int slot) {
    return slot < groups.length ? groups[slot] : NO_GROUP;
  }

  void set(int slot, int group) {
    if (slot >= groups.length) {
      groups = Arrays.copyOf(groups, slot + slot / 2 + 4);
    }
    groups[slot] = group;
  }

  /** Returns the group that a standby flow belongs in. */
  int wanted(int slot) {
    return numbers.computeIfAbsent(keys.apply(slot), owner -> ++lastNumber);
  }

  /**
   * Returns the slots of each group in which most flows are to be forwarded. Such a group takes no
   * more flows.
   */
  Map<Integer, SlotList> takeRipe(IntPredicate isToForward) {
    Map<Integer, Integer> majorities = new TreeMap<>();
    for (int slot = 0; slot < groups.length; slot++) {
      if (groups[slot] != NO_GROUP) {
        majorities.merge(groups[slot], isToForward.test(slot) ? 1 : -1, Integer::sum);
      }
    }
    numbers.values().removeIf(group -> majorities.getOrDefault(group, 1) > 0);
    Map<Integer, SlotList> ripe = new TreeMap<>();
    for (int slot = 0; slot < groups.length; slot++) {
      if (groups[slot] != NO_GROUP && majorities.getOrDefault(groups[slot], 0) > 0) {
        ripe.computeIfAbsent(groups[slot], group -> new SlotList()).add(slot);
      }
    }
    return ripe;
  }
}
