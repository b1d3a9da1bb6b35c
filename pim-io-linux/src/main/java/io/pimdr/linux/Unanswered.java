package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The flows that the kernel reported while nobody wanted them. It will not report one again for ten
 * seconds, so a receiver that joins meanwhile would wait that long.
 */
final class Unanswered {
  static final int LIMIT = 16_384;

  /** The kernel's ten seconds, and as much again for the slack of its timer and ours. */
  static final long LIFETIME = 20_000_000_000L;

  private final Map<Flow, Long> oldestFirst = new LinkedHashMap<>();
  private final NavigableSet<Flow> byGroup =
      new TreeSet<>(Comparator.comparing(Flow::group).thenComparing(Flow::source));

  void add(Flow flow, long now) {
    oldestFirst.remove(flow);
    oldestFirst.put(flow, now);
    byGroup.add(flow);
    expire(now);
  }

  boolean remove(Flow flow) {
    return oldestFirst.remove(flow) != null && byGroup.remove(flow);
  }

  List<Address> sourcesOf(Address group, long now) {
    expire(now);
    return byGroup.tailSet(Flow.anySource(group), false).stream()
        .takeWhile(flow -> flow.group().equals(group))
        .map(Flow::source)
        .toList();
  }

  private void expire(long now) {
    Iterator<Map.Entry<Flow, Long>> entries = oldestFirst.entrySet().iterator();
    while (entries.hasNext()) {
      Map.Entry<Flow, Long> oldest = entries.next();
      if (oldestFirst.size() <= LIMIT && now - oldest.getValue() < LIFETIME) {
        return;
      }
      byGroup.remove(oldest.getKey());
      entries.remove();
    }
  }
}
