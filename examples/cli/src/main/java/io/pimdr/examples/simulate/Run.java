package io.pimdr.examples.simulate;

import io.pimdr.testkit.LogEntry;
import io.pimdr.testkit.Outage;
import io.pimdr.testkit.Result;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A scenario and what came of it. What ended before {@code from} was only the warm-up. */
record Run(Scenario scenario, Result result, Duration from) {
  private static final Duration BURST = Duration.ofMillis(20);

  Run after(Duration warmUp) {
    return new Run(scenario, result, warmUp);
  }

  /** The log, with a quick run of changes in how many flows a router forwards cut to its last. */
  List<LogEntry> log() {
    List<LogEntry> kept = new ArrayList<>();
    Map<String, LogEntry.Forwarded> following = new HashMap<>();
    for (int i = result.log().size() - 1; i >= 0; i--) {
      LogEntry entry = result.log().get(i);
      if (entry instanceof LogEntry.Forwarded change) {
        LogEntry.Forwarded next = following.put(change.router(), change);
        if (next != null
            && change.forwarding() > 0
            && next.forwarding() > 0
            && next.at().minus(change.at()).compareTo(BURST) < 0
            && isForwardingBefore(change.router(), i)) {
          continue;
        }
      }
      kept.add(entry);
    }
    Collections.reverse(kept);
    return kept;
  }

  private boolean isForwardingBefore(String router, int index) {
    for (int i = index - 1; i >= 0; i--) {
      if (result.log().get(i) instanceof LogEntry.Forwarded change
          && change.router().equals(router)) {
        return change.forwarding() > 0;
      }
    }
    return false;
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
