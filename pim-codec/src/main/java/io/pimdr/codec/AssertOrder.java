package io.pimdr.codec;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Brings together the Asserts that one aggregated record can hold (RFC 9466 section 4.4). Those of
 * one group stay in order, because each acts on the state that the one before it left.
 */
final class AssertOrder {
  /** What the Asserts of one aggregated record have in common. */
  private record Common(AssertMetric metric, @Nullable Address source) {
    static Common of(Assert record) {
      return new Common(record.metric(), record.metric().rpt() ? null : record.source());
    }
  }

  private AssertOrder() {}

  /** Returns whether one aggregated record can hold both. */
  static boolean aggregate(Assert a, Assert b) {
    return a.metric().compareTo(b.metric()) == 0
        && (a.metric().rpt() || a.source().equals(b.source()));
  }

  /** Puts each Assert in the first run of its kind that is not before its group's last Assert. */
  static Assert[] forPacking(List<Assert> asserts) {
    Assert[] given = asserts.toArray(new Assert[0]);
    if (isOneKind(given)) {
      return given;
    }
    Map<Common, List<Integer>> runsOfKind = new HashMap<>();
    int[] before = lastOfSameGroup(given);
    int[] runOf = new int[given.length];
    int runs = 0;
    for (int i = 0; i < given.length; i++) {
      List<Integer> kind =
          runsOfKind.computeIfAbsent(Common.of(given[i]), unused -> new ArrayList<>(1));
      int found = before[i] < 0 ? 0 : Collections.binarySearch(kind, runOf[before[i]]);
      int index = found < 0 ? -found - 1 : found;
      if (index == kind.size()) {
        kind.add(runs++);
      }
      runOf[i] = kind.get(index);
    }
    return sorted(given, runOf, runs);
  }

  private static boolean isOneKind(Assert[] given) {
    for (Assert record : given) {
      if (!aggregate(given[0], record)) {
        return false;
      }
    }
    return true;
  }

  /** For each Assert, the index of the last one before it for the same group, or -1. */
  private static int[] lastOfSameGroup(Assert[] given) {
    // Open addressing over indexes, which spares a map's object for each group.
    int[] slots = new int[4 * Integer.highestOneBit(given.length)];
    Arrays.fill(slots, -1);
    int[] before = new int[given.length];
    for (int i = 0; i < given.length; i++) {
      Address group = given[i].group();
      int slot = group.hashCode() & (slots.length - 1);
      while (slots[slot] >= 0 && !given[slots[slot]].group().equals(group)) {
        slot = (slot + 1) & (slots.length - 1);
      }
      before[i] = slots[slot];
      slots[slot] = i;
    }
    return before;
  }

  /** A counting sort, which is stable. */
  private static Assert[] sorted(Assert[] given, int[] runOf, int runs) {
    int[] next = new int[runs + 1];
    for (int run : runOf) {
      next[run + 1]++;
    }
    for (int run = 0; run < runs; run++) {
      next[run + 1] += next[run];
    }
    Assert[] sorted = new Assert[given.length];
    for (int i = 0; i < given.length; i++) {
      sorted[next[runOf[i]]++] = given[i];
    }
    return sorted;
  }
}
