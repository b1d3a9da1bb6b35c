package io.pimdr.core.traffic;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.Problem;
import io.pimdr.core.report.Reporter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Says which flows a silent failure would harm for longer than it should (P5). */
final class TrafficNotices {
  private static final long HIDDEN_AFTER = 10 * Timer.SECOND;

  /** The first flow with one trouble in the present sweep of all flows, and in the last. */
  private static final class Example {
    @Nullable Flow found;
    @Nullable Flow told;

    void note(Flow flow, boolean troubled) {
      if (troubled && found == null) {
        found = flow;
      }
    }

    boolean endSweep() {
      boolean changed = !Objects.equals(found, told);
      told = found;
      found = null;
      return changed;
    }
  }

  private final Reporter reporter;
  private final Example hidden = new Example();
  private final Example unread = new Example();
  private final Example stepping = new Example();
  private boolean overBudget;

  TrafficNotices(Reporter reporter) {
    this.reporter = reporter;
  }

  void check(long now, Watch watch) {
    hidden.note(watch.flow, !watch.forwarding && watch.lan.missedFor(now) >= HIDDEN_AFTER);
    unread.note(watch.flow, now - watch.readAt >= Verdicts.SILENCE);
    stepping.note(watch.flow, watch.movesInSteps());
  }

  /** Ends a sweep, and returns whether any problem has changed. */
  boolean endSweep(long now, boolean overBudget) {
    boolean changed = hidden.endSweep();
    changed |= unread.endSweep();
    changed |= stepping.endSweep();
    changed |= overBudget != this.overBudget;
    this.overBudget = overBudget;
    if (changed) {
      reporter.lasting(now, Problem.LAN_HIDDEN, hidden(), 0);
      reporter.lasting(now, Problem.SLOW_COUNTERS, slow(), 0);
    }
    return changed;
  }

  private @Nullable String hidden() {
    return hidden.told == null
        ? null
        : hidden.told
            + " comes down our tree, and we see nobody forward it; if receivers get it, make ours"
            + " a router port of the switch";
  }

  private @Nullable String slow() {
    if (unread.told != null) {
      return "the counters of " + unread.told + " cannot be read";
    }
    if (overBudget) {
      return "there are more flows than counterReadsPerSecond lets us read in each round";
    }
    return stepping.told == null
        ? null
        : "the counters of "
            + stepping.told
            + " move in steps, a quarter of a second or more apart";
  }
}
