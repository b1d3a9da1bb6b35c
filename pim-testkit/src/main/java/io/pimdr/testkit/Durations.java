package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import java.math.BigDecimal;
import java.time.Duration;

/** Durations as scenario files write them. */
final class Durations {
  /** Far enough from overflow that sums of virtual times need no care. */
  private static final Duration LONGEST = Duration.ofDays(3650);

  private Durations() {}

  static Duration check(String name, Duration duration) {
    checkArgument(
        !duration.isNegative() && duration.compareTo(LONGEST) <= 0,
        "%s is %ss; it must be from 0s to ten years",
        name,
        duration.toSeconds());
    return duration;
  }

  /** Prints without loss, in the largest unit of which there is at least one. */
  static String print(Duration duration) {
    long nanos = duration.toNanos();
    if (nanos == 0 || nanos >= 1_000_000_000) {
      return decimal(nanos, 9) + "s";
    }
    return nanos >= 1_000_000 ? decimal(nanos, 6) + "ms" : decimal(nanos, 3) + "us";
  }

  private static String decimal(long nanos, int scale) {
    return BigDecimal.valueOf(nanos, scale).stripTrailingZeros().toPlainString();
  }
}
