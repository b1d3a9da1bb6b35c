package io.pimdr.core.delivery;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/** Since when the host has been reporting duplicates of each flow. */
final class Sightings {
  /** A longer silence ends a run of duplicates. Linux reports them once in 3 s. */
  private static final long LONGEST_PAUSE = 4 * Timer.SECOND;

  private static final long LONGEST_INTERVAL = 30 * Timer.SECOND;

  private static final class Run {
    final long first;
    long last;
    long nextReport;
    OptionalLong unansweredSince = OptionalLong.empty();

    Run(long first) {
      this.first = first;
      this.nextReport = first;
    }
  }

  private final Map<Flow, Run> runs = new HashMap<>();

  private final Timer purge = new Timer();

  /** Notes a duplicate, and returns for how long they have lasted. */
  long note(long now, Flow flow) {
    Run run = runs.get(flow);
    if (run == null || now - run.last > LONGEST_PAUSE) {
      run = new Run(now);
      runs.put(flow, run);
    }
    run.last = now;
    purge.setNoLaterThan(now + 2 * LONGEST_PAUSE);
    return now - run.first;
  }

  /** Says whether the duplicate just noted may be an owner's, and returns for how long all have. */
  long noteUnanswered(long now, Flow flow, boolean mayBeOwners) {
    Run run = requireNonNull(runs.get(flow));
    run.unansweredSince =
        mayBeOwners ? OptionalLong.of(run.unansweredSince.orElse(now)) : OptionalLong.empty();
    return now - run.unansweredSince.orElse(now);
  }

  /** Returns true for the first duplicate that we can answer, and then at doubling intervals. */
  boolean takeTurnToReport(long now, Flow flow) {
    Run run = runs.get(flow);
    if (run == null || !Timer.reached(now, run.nextReport)) {
      return false;
    }
    run.nextReport = now + Math.min(Math.max(now - run.first, Timer.SECOND), LONGEST_INTERVAL);
    return true;
  }

  /** Returns when the last duplicate was reported. */
  OptionalLong last(Flow flow) {
    Run run = runs.get(flow);
    return run == null ? OptionalLong.empty() : OptionalLong.of(run.last);
  }

  /** The duplicates so far are explained. */
  void forget(Flow flow) {
    if (!runs.isEmpty()) {
      runs.remove(flow);
    }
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
