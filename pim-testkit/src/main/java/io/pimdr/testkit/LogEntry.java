package io.pimdr.testkit;

import io.pimdr.core.PimEvent;
import java.time.Duration;
import java.util.List;

/** One line in the history of a simulated LAN. Later releases may add kinds. */
public sealed interface LogEntry {
  /** {@return when it happened} */
  Duration at();

  /**
   * An action was applied.
   *
   * @param at when
   * @param action which
   * @param failures for {@link Action.Expect}, what did not hold
   */
  record Applied(Duration at, Action action, List<Failure> failures) implements LogEntry {
    /** Copies the list. */
    public Applied {
      failures = List.copyOf(failures);
    }
  }

  /**
   * A router reported an event.
   *
   * @param at when
   * @param router who
   * @param event what
   */
  record Reported(Duration at, String router, PimEvent event) implements LogEntry {}

  /**
   * A forwarding plane changed.
   *
   * @param at when
   * @param router whose
   * @param forwarding how many flows it now puts on the LAN
   * @param standby how many more reach it and are held back
   */
  record Forwarded(Duration at, String router, int forwarding, int standby) implements LogEntry {}
}
