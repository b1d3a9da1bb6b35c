package io.pimdr.core.interop;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Since when the host has been reporting duplicates of each flow that we forward. */
final class Duplicates {
  /** A longer silence ends a run of duplicates. Linux reports them once in 3 s. */
  private static final long LONGEST_PAUSE = 4 * Timer.SECOND;

  /**
   * Reports of one flow, with no long pause between them.
   *
   * @param first when the first came
   * @param unexplained when the first came since a peer last spoke of the flow
   * @param last when the last came
   * @param packet what that named: for a (*,G), one of its sources
   * @param foreign whether that cannot have been from one of our routers
   */
  record Run(long first, OptionalLong unexplained, long last, Flow packet, boolean foreign) {}

  private final Map<Flow, Run> runs = new HashMap<>();
  private final Timer purge = new Timer();

  Run note(long now, Flow flow, Flow packet, boolean foreign) {
    Run before = runs.get(flow);
    Run run =
        before == null || now - before.last > LONGEST_PAUSE
            ? new Run(now, OptionalLong.of(now), now, packet, foreign)
            : new Run(
                before.first,
                OptionalLong.of(before.unexplained.orElse(now)),
                now,
                packet,
                foreign);
    runs.put(flow, run);
    purge.setNoLaterThan(now + 2 * LONGEST_PAUSE);
    return run;
  }

  @Nullable Run of(Flow flow) {
    return runs.get(flow);
  }

  /** The duplicates so far are a peer's. They still count towards a notice. */
  void explain(Flow flow) {
    if (!runs.isEmpty()) {
      runs.computeIfPresent(
          flow,
          (unused, run) -> new Run(run.first, OptionalLong.empty(), run.last, run.packet, false));
    }
  }

  void disownAll() {
    runs.replaceAll(
        (flow, run) -> new Run(run.first, run.unexplained, run.last, run.packet, false));
  }

  void advance(long now) {
    if (purge.expire(now)) {
      runs.values().removeIf(run -> now - run.last > LONGEST_PAUSE);
      if (!runs.isEmpty()) {
        purge.set(now + 2 * LONGEST_PAUSE);
      }
    }
  }

  long earliest(long other) {
    return purge.earliest(other);
  }
}
