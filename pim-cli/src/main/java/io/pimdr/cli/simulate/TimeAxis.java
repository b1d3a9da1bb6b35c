package io.pimdr.cli.simulate;

import java.util.Arrays;
import java.util.stream.Stream;

/**
 * An elastic time axis. Events of milliseconds must show in a run of minutes, so the room between
 * two events grows with the logarithm of the time between them.
 */
final class TimeAxis {
  private static final double SHORTEST_SEEN = 100_000;

  private final long[] times;
  private final double[] shares;

  TimeAxis(long from, long to, Stream<Long> events) {
    times =
        Stream.concat(
                Stream.of(from, Math.max(to, from + 1)),
                events.filter(time -> time > from && time < to))
            .mapToLong(Long::longValue)
            .sorted()
            .distinct()
            .toArray();
    shares = new double[times.length];
    for (int i = 1; i < times.length; i++) {
      double length = (double) (times[i] - times[i - 1]);
      shares[i] = shares[i - 1] + StrictMath.pow(StrictMath.log10(1 + length / SHORTEST_SEEN), 2);
    }
  }

  long from() {
    return times[0];
  }

  /** From 0 to 1, for the time of an event. Times outside are moved to the nearer end. */
  double share(long time) {
    int index = Arrays.binarySearch(times, time);
    return shares[Math.min(index >= 0 ? index : -index - 1, times.length - 1)]
        / shares[times.length - 1];
  }
}
