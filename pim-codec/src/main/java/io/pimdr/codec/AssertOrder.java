package io.pimdr.codec;

import com.google.common.collect.Maps;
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
    return a.metric().equals(b.metric()) && (a.metric().rpt() || a.source().equals(b.source()));
  }

  /** Puts each Assert in the first run of its kind that is not before its group's last Assert. */
  static Assert[] forPacking(List<Assert> asserts) {
    Assert[] given = asserts.toArray(new Assert[0]);
    if (Arrays.stream(given).allMatch(record -> aggregate(given[0], record))) {
      return given;
    }
    Map<Common, List<Integer>> runsOfKind = new HashMap<>();
    Map<Address, Integer> lastRunOfGroup = Maps.newHashMapWithExpectedSize(given.length);
    int[] runOf = new int[given.length];
    int runs = 0;
    for (int i = 0; i < given.length; i++) {
      List<Integer> kind =
          runsOfKind.computeIfAbsent(Common.of(given[i]), unused -> new ArrayList<>(1));
      int found = Collections.binarySearch(kind, lastRunOfGroup.getOrDefault(given[i].group(), 0));
      int index = found < 0 ? -found - 1 : found;
      if (index == kind.size()) {
        kind.add(runs++);
      }
      lastRunOfGroup.put(given[i].group(), kind.get(index));
      runOf[i] = kind.get(index);
    }
    return sorted(given, runOf, runs);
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
