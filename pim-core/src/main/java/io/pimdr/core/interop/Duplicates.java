package io.pimdr.core.interop;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Since when the host has been reporting duplicates of each flow that we forward. */
final class Duplicates {
  /** A longer silence ends a run of duplicates. Linux reports them once in 3 s. */
  private static final long LONGEST_PAUSE = 4 * Timer.SECOND;

  /**
   * Reports of one flow, with no long pause between them.
   *
   * @param first when the first came
   * @param last when the last came
   * @param packet what that named: for a (*,G), one of its sources
   * @param foreign whether that cannot have been from one of our routers
   */
  record Run(long first, long last, Flow packet, boolean foreign) {}

  private final Map<Flow, Run> runs = new HashMap<>();
  private final Timer purge = new Timer();

  /** Notes a duplicate, and returns for how long they have lasted. */
  long note(long now, Flow flow, Flow packet, boolean foreign) {
    Run run = runs.get(flow);
    long first = run == null || now - run.last > LONGEST_PAUSE ? now : run.first;
    runs.put(flow, new Run(first, now, packet, foreign));
    purge.setNoLaterThan(now + 2 * LONGEST_PAUSE);
    return now - first;
  }

  @Nullable Run of(Flow flow) {
    return runs.get(flow);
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
