package io.pimdr.core.asserts;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;

/** How Assert metrics compare. */
public final class Metrics {
  /**
   * The metric of a router that forwards in the owner's place. It has the RPT bit, which is
   * compared first, so that even for an (S,G) it loses to any router's (*,G).
   */
  public static final AssertMetric RELEASING = AssertMetric.releasing(true);

  private Metrics() {}

  /** RFC 7761 section 4.6.3, but a releasing metric loses to any real one whatever its RPT bit. */
  public static boolean beats(AssertMetric a, Address ofA, AssertMetric b, Address ofB) {
    if (a.isInfinite() || b.isInfinite()) {
      return !a.isInfinite();
    }
    if (a.isReleasing() != b.isReleasing()) {
      return b.isReleasing();
    }
    int order = a.compareTo(b);
    return order != 0 ? order < 0 : ofA.compareTo(ofB) > 0;
  }

  /** Whether this is the metric of a route. */
  public static boolean isReal(AssertMetric metric) {
    return !metric.isInfinite() && !metric.isReleasing();
  }
}
