package io.pimdr.core.delivery;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/** Since when the host has been reporting duplicates of each flow, and what explains them. */
final class Sightings {
  /** A longer silence ends a run of duplicates. Linux reports them once in 3 s. */
  private static final long LONGEST_PAUSE = 4 * Timer.SECOND;

  private static final class Run {
    final long first;
    long last;

    Run(long first) {
      this.first = first;
    }
  }

  private final Map<Flow, Run> runs = new HashMap<>();

  /** When another router last said that it covers a flow that we cover. */
  private final Map<Flow, Long> covers = new HashMap<>();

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

  /** Returns when the last duplicate was reported. */
  OptionalLong last(Flow flow) {
    Run run = runs.get(flow);
    return run == null ? OptionalLong.empty() : OptionalLong.of(run.last);
  }

  void noteCover(long now, Flow flow) {
    covers.put(flow, now);
    purge.setNoLaterThan(now + 2 * LONGEST_PAUSE);
  }

  /** Whether data seen at this time may be another cover's, which is stopping for ours. */
  boolean mayBeACovers(long seen, Flow flow, long roundTrip) {
    Long heard = covers.get(flow);
    return heard != null && seen - heard < roundTrip;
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
      covers.values().removeIf(heard -> now - heard > LONGEST_PAUSE);
      if (!runs.isEmpty() || !covers.isEmpty()) {
        purge.set(now + 2 * LONGEST_PAUSE);
      }
    }
  }

  long earliest(long other) {
    return purge.earliest(other);
  }
}
