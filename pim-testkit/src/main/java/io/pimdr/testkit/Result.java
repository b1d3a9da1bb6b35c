package io.pimdr.testkit;

import java.time.Duration;
import java.util.List;

/**
 * What happened in a run of a {@link Scenario}.
 *
 * @param log actions, events and changes of forwarding, in order
 * @param failures the expectations that did not hold, in order
 * @param outages gaps and overlaps, in order of their start
 * @param end the time of the last step
 */
public record Result(
    List<LogEntry> log, List<Failure> failures, List<Outage> outages, Duration end) {
  /** Copies the lists. */
  public Result {
    log = List.copyOf(log);
    failures = List.copyOf(failures);
    outages = List.copyOf(outages);
  }

  /** {@return whether every expectation held} */
  public boolean passed() {
    return failures.isEmpty();
  }
}
