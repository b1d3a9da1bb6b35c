package io.pimdr.codec;

import io.pimdr.codec.internal.Check;

/**
 * The metric in an Assert (RFC 7761 section 4.6.3). The lower one wins.
 *
 * @param rpt whether the sender forwards on the shared tree only
 * @param preference of the routing protocol, 0 to 0x7fffffff
 * @param metric of the route, 0 to 0xffffffff
 */
public record AssertMetric(boolean rpt, int preference, long metric)
    implements Comparable<AssertMetric> {
  /** The metric of an AssertCancel (RFC 7761 section 4.6.4). */
  public static final AssertMetric INFINITE =
      new AssertMetric(true, Integer.MAX_VALUE, Check.MAX_U32);

  /** Checks the ranges. */
  public AssertMetric {
    Check.range("preference", preference, 0, Integer.MAX_VALUE);
    Check.u32("metric", metric);
  }

  /** {@return the metric of a router that is giving a flow up (RFC 8775 section 5.7)} */
  public static AssertMetric releasing(boolean rpt) {
    return new AssertMetric(rpt, Integer.MAX_VALUE, Check.MAX_U32 - 1);
  }

  /** {@return whether the sender forwards only until another router does} */
  public boolean isReleasing() {
    return preference == Integer.MAX_VALUE && metric == Check.MAX_U32 - 1;
  }

  /** {@return whether preference and metric are both infinite} */
  public boolean isInfinite() {
    return preference == Integer.MAX_VALUE && metric == Check.MAX_U32;
  }

  /** Orders by RPT bit, preference and metric, the winner first. */
  @Override
  public int compareTo(AssertMetric other) {
    if (rpt != other.rpt) {
      return Boolean.compare(rpt, other.rpt);
    }
    return preference != other.preference
        ? Integer.compare(preference, other.preference)
        : Long.compare(metric, other.metric);
  }
}
