package io.pimdr.cli.inspect;

import com.google.common.math.LongMath;
import io.pimdr.cli.capture.Frame;
import java.time.Instant;
import java.util.Optional;

/** Time since the first frame. Unlike a capture's timestamps, it never runs backwards. */
final class CaptureClock {
  /** Frames are often a little out of order; a longer step back is a clock set, or files joined. */
  private static final long REORDERING_NANOS = 1_000_000_000;

  private long first = Frame.NO_TIME;
  private long latest = Frame.NO_TIME;
  private long elapsed;
  private long stepsBack;

  Moment advance(Frame frame) {
    long time = frame.time();
    if (time == Frame.NO_TIME) {
      return new Moment(elapsed, frame.number());
    }
    if (first == Frame.NO_TIME) {
      first = time;
      latest = time;
    } else if (time > latest) {
      elapsed = LongMath.saturatedAdd(elapsed, time - latest);
      latest = time;
    } else if (latest - time > REORDERING_NANOS) {
      stepsBack++;
      latest = time;
    }
    return new Moment(elapsed, frame.number());
  }

  Optional<Instant> start() {
    return first == Frame.NO_TIME ? Optional.empty() : Optional.of(Instant.EPOCH.plusNanos(first));
  }

  long stepsBack() {
    return stepsBack;
  }
}
