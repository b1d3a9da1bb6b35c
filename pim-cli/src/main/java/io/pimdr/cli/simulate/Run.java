package io.pimdr.cli.simulate;

import com.google.common.collect.Sets;
import io.pimdr.testkit.LogEntry;
import io.pimdr.testkit.Outage;
import io.pimdr.testkit.Result;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A scenario and what came of it. What ended before {@code from} was only the warm-up. */
record Run(Scenario scenario, Result result, Duration from) {
  private static final Duration BURST = Duration.ofMillis(20);

  Run after(Duration warmUp) {
    return new Run(scenario, result, warmUp);
  }

  /** The log, with only the ends of each quick run of changes in how much a router forwards. */
  List<LogEntry> log() {
    Set<LogEntry> inner = Sets.newIdentityHashSet();
    result.log().stream()
        .filter(LogEntry.Forwarded.class::isInstance)
        .map(LogEntry.Forwarded.class::cast)
        .collect(Collectors.groupingBy(LogEntry.Forwarded::router))
        .forEach(
            (router, changes) -> {
              for (int i = 1; i + 1 < changes.size(); i++) {
                if (isQuick(changes.get(i - 1), changes.get(i))
                    && isQuick(changes.get(i), changes.get(i + 1))) {
                  inner.add(changes.get(i));
                }
              }
            });
    return result.log().stream().filter(entry -> !inner.contains(entry)).toList();
  }

  private static boolean isQuick(LogEntry.Forwarded first, LogEntry.Forwarded second) {
    return (first.forwarding() == 0) == (second.forwarding() == 0)
        && second.at().minus(first.at()).compareTo(BURST) < 0;
  }

  /** Whether this is the wait for the LAN's first forwarder, which is nobody's failure. */
  static boolean isColdStart(Outage outage) {
    return outage.kind() == Outage.Kind.GAP && outage.start().isZero();
  }

  /** The gaps and overlaps, but for the cold start and the warm-up. */
  List<Outage> outages() {
    return result.outages().stream()
        .filter(outage -> !isColdStart(outage) && outage.end().compareTo(from) > 0)
        .toList();
  }

  List<Outage> outages(Outage.Kind kind) {
    return outages().stream().filter(outage -> outage.kind() == kind).toList();
  }

  Duration longest(Outage.Kind kind) {
    return outages(kind).stream()
        .map(Outage::longest)
        .max(Comparator.naturalOrder())
        .orElse(Duration.ZERO);
  }

  /**
   * About how many packets were lost, or came twice: the time affected over the packet interval.
   */
  long packets(Outage.Kind kind) {
    Duration total =
        outages(kind).stream().map(Outage::total).reduce(Duration.ZERO, Duration::plus);
    return Math.round(
        (total.toSeconds() * 1e9 + total.toNanosPart())
            / (double) scenario.lan().packetInterval().toNanos());
  }
}
