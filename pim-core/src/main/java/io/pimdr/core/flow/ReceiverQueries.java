package io.pimdr.core.flow;

import io.pimdr.codec.internal.RateLimit;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimSink;
import io.pimdr.core.Problem;
import io.pimdr.core.report.Reporter;

/** Asks the host for general queries, at most one a second. */
public final class ReceiverQueries {
  /** How long our first Hello waits for receivers to answer. P4 allows little more. */
  private static final long LEARNING_TIME = 1_100 * Timer.MILLISECOND;

  private final Owners owners;
  private final PimSink sink;
  private final Reporter reporter;
  private final RateLimit limit = new RateLimit(1, 1);
  private final Timer due = new Timer();
  private final Timer learning = new Timer();

  public ReceiverQueries(Owners owners, PimSink sink, Reporter reporter) {
    this.owners = owners;
    this.sink = sink;
    this.reporter = reporter;
  }

  private boolean isEnabled() {
    return owners.isGraceful() && !owners.config().passive();
  }

  /** Sends a query at once, for a router that has just started. */
  public void start(long now) {
    if (!isEnabled() || !limit.tryTake(now)) {
      want(now);
    } else if (send(now)) {
      learning.set(now + LEARNING_TIME);
    }
  }

  public void stop() {
    due.stop();
    learning.stop();
  }

  /** Has a query follow the Hello of this input. */
  public void want(long now) {
    if (isEnabled()) {
      due.setNoLaterThan(limit.availableAt(now));
    }
  }

  public void sendDue(long now) {
    if (due.expire(now)) {
      limit.take(now);
      send(now);
    }
  }

  /** Whether receivers may be yet to answer the query of our start. */
  public boolean isLearning() {
    return learning.isRunning();
  }

  public void advance(long now) {
    learning.expire(now);
  }

  public long earliest(long other) {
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
