package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * A plane's packet counters. Each flow that is read takes the next two of some bytes, round and
 * round, as the signed gains of its two counters. With no bytes, the plane throws.
 */
final class Counters {
  /** As either gain: the flow cannot be read. */
  static final byte LEFT_OUT = Byte.MIN_VALUE;

  final boolean exist;
  private final Map<Flow, long[]> counts = new HashMap<>();
  private byte[] gains = {0};
  private int next;

  Counters(boolean exist) {
    this.exist = exist;
  }

  void set(byte[] gains) {
    this.gains = gains;
  }

  boolean read(FlowCounters into, Set<Flow> installed) {
    if (gains.length == 0) {
      throw new IllegalStateException("no counters just now");
    }
    for (int i = 0; i < into.size(); i++) {
      Flow flow = into.flow(i);
      require(exist && installed.contains(flow), "only the plane's own flows are read", flow);
      long[] count = counts.computeIfAbsent(flow, unused -> new long[] {Long.MAX_VALUE - 9, -9});
      byte upstream = gains[next++ % gains.length];
      byte lan = gains[next++ % gains.length];
      if (upstream != LEFT_OUT && lan != LEFT_OUT) {
        count[0] += upstream;
        count[1] += lan;
        into.set(i, count[0], count[1]);
      }
    }
    return exist;
  }
}
