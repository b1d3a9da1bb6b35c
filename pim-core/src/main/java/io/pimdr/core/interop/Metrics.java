package io.pimdr.core.interop;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;

/** Our Assert metrics, and how metrics compare. */
final class Metrics {
  /**
   * The metric of a router that forwards in the owner's place. It has the RPT bit, which is
   * compared first, so that even for an (S,G) it loses to any router's (*,G).
   */
  static final AssertMetric RELEASING = AssertMetric.releasing(true);

  private Metrics() {}

  /** RFC 7761 section 4.6.3, but a releasing metric loses to any real one whatever its RPT bit. */
  static boolean beats(AssertMetric a, Address ofA, AssertMetric b, Address ofB) {
    if (a.isInfinite() || b.isInfinite()) {
      return !a.isInfinite();
    }
    if (a.isReleasing() != b.isReleasing()) {
      return b.isReleasing();
    }
    int order = a.compareTo(b);
    return order != 0 ? order < 0 : ofA.compareTo(ofB) > 0;
  }

  /** Returns RFC 7761's my_assert_metric: infinite unless we deliver the flow. */
  static AssertMetric ours(FlowTable table, int slot) {
    return table.delivers(slot) ? oursIfForwarding(table, slot) : AssertMetric.INFINITE;
  }

  static AssertMetric oursIfForwarding(FlowTable table, int slot) {
    if (!table.is(slot, Fact.READY)) {
      return AssertMetric.INFINITE;
    }
    if (insists(table, slot)) {
      return best(table.flow(slot));
    }
    return table.is(slot, Fact.MINE) ? table.route(slot) : RELEASING;
  }

  /** If our packets stop, our own path may have died, so whoever we have beaten may go on. */
  static boolean insists(FlowTable table, int slot) {
    return table.is(slot, Fact.UPHELD) && table.is(slot, Fact.SENDING);
  }

  /** Returns the metric with which we keep a flow from a router whose packets we do not see. */
  static AssertMetric best(Flow flow) {
    return new AssertMetric(!flow.hasSource(), 0, 0);
  }

  /** Whether this is the metric of a route. */
  static boolean isReal(AssertMetric metric) {
    return !metric.isInfinite() && !metric.isReleasing();
  }
}
