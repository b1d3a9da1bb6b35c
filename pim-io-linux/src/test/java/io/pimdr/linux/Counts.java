package io.pimdr.linux;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;

/** One flow's counters, as the library would read them. */
record Counts(long fromUpstream, long fromLan) {
  /** Returns null if the plane leaves the flow out. */
  static Counts of(LanPlane plane, Flow flow) {
    Counts[] read = new Counts[1];
    FlowCounters one =
        new FlowCounters() {
          @Override
          public int size() {
            return 1;
          }

          @Override
          public Flow flow(int index) {
            return flow;
          }

          @Override
          public void set(int index, long fromUpstream, long fromLan) {
            read[index] = new Counts(fromUpstream, fromLan);
          }
        };
    assertThat(plane.readCounters(one)).isTrue();
    return read[0];
  }
}
