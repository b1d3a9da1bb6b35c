package io.pimdr.bfd;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.BfdState;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A running session. Before any call that may change it, the caller has it {@linkplain
 * SessionTable#recall recalled} from the fast path, and afterwards hands it to {@link
 * SessionTable#update}.
 */
abstract sealed class Session permits Sender, Tail, Offloaded {
  static final long MICROSECOND = 1_000;

  final Context context;
  BfdSession description;
  BfdState state = BfdState.DOWN;

  // These two belong to the Schedule.
  int scheduleIndex = -1;
  long scheduledAt;

  /** Made when the session is first lent to the fast path. */
  @Nullable Loan loan;

  Session(Context context, BfdSession description) {
    this.context = context;
    this.description = description;
  }

  static Session create(Context context, BfdSession description) {
    if (context.config.offloaded()) {
      return new Offloaded(context, description);
    }
    return switch (description.type()) {
      case MULTIPOINT_HEAD -> new Head(context, description);
      case MULTIPOINT_TAIL -> new Tail(context, description);
      case POINT_TO_POINT -> new PointToPoint(context, description);
    };
  }

  void start(long now) {}

  /** Returns when {@link #advance} next has work, or {@code never} if that is sooner. */
  long deadline(long never) {
    return never;
  }

  /** Does all that is due, so that the deadline is then after {@code now}. */
  void advance(long now) {}

  /** Whether it has nothing to do but repeat one packet, or hear one repeated, or both. */
  boolean isSteady() {
    return false;
  }

  /** Follows the context's new configuration, which {@link #description} already shows. */
  void reconfigure(long now, BfdConfig old) {}

  /** Begins to shut down. The session stays until it {@link #isFinished}. */
  void close(long now) {
    abort(now);
  }

  /** Shuts down at once, with at most one packet. */
  void abort(long now) {
    change(BfdState.ADMIN_DOWN, Cause.CLOSED, false);
  }

  /** Whether a session that has been closed has nothing more to send. */
  boolean isFinished(long now) {
    return true;
  }

  abstract BfdSessionStatus status();

  final BfdSessionStatus status(BfdState remoteState, long interval, long detectionTime) {
    return new BfdSessionStatus(
        description,
        state,
        remoteState,
        Duration.ofNanos(interval),
        Duration.ofNanos(detectionTime));
  }

  /** Enters a state and reports it, unless that would be no news. */
  final void change(BfdState next, Cause cause, boolean peerFailed) {
    if (next != state || peerFailed) {
      state = next;
      context.sink.sessionChanged(new BfdEvent(description, next, cause, peerFailed));
    }
  }
}
