package io.pimdr.core.delivery;

import io.pimdr.codec.internal.RateLimit;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimSink;
import io.pimdr.core.Problem;
import io.pimdr.core.report.Reporter;

/** Asks the host for general queries, at most one a second. */
final class Queries {
  /** How long our first Hello waits for receivers to answer. P4 allows little more. */
  private static final long LEARNING_TIME = 1_100 * Timer.MILLISECOND;

  private final PimSink sink;
  private final Reporter reporter;
  private final RateLimit limit = new RateLimit(1, 1);
  private final Timer due = new Timer();
  private final Timer learning = new Timer();
  private boolean enabled;

  Queries(PimSink sink, Reporter reporter) {
    this.sink = sink;
    this.reporter = reporter;
  }

  void setEnabled(boolean enabled) {
    this.enabled = enabled;
  }

  /** Sends a query at once, for a router that has just started. */
  void start(long now) {
    if (!enabled || !limit.tryTake(now)) {
      want(now);
    } else if (send(now)) {
      learning.set(now + LEARNING_TIME);
    }
  }

  void stop() {
    due.stop();
    learning.stop();
  }

  /** Has a query follow the Hello of this input. */
  void want(long now) {
    if (enabled) {
      due.setNoLaterThan(limit.availableAt(now));
    }
  }

  void sendDue(long now) {
    if (due.expire(now)) {
      limit.take(now);
      send(now);
    }
  }

  /** Whether receivers may be yet to answer the query of our start. */
  boolean isLearning() {
    return learning.isRunning();
  }

  void advance(long now) {
    learning.expire(now);
  }

  long earliest(long other) {
    return due.earliest(learning.earliest(other));
  }

  private boolean send(long now) {
    try {
      return sink.queryReceivers();
    } catch (RuntimeException e) {
      reporter.notice(now, Problem.SEND_FAILED, "general query", e);
      return false;
    }
  }
}
