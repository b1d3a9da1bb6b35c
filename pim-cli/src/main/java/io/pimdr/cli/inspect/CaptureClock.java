package io.pimdr.cli.inspect;

import com.google.common.math.LongMath;
import io.pimdr.cli.capture.Frame;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Time since the first frame. Unlike a capture's timestamps, it never runs backwards. */
final class CaptureClock {
  /** Frames are often a little out of order; a longer step back is a clock set, or files joined. */
  private static final long REORDERING_NANOS = 1_000_000_000;

  /** No capture is silent for so long: a clock has been set. */
  private static final long LONGEST_SILENCE_NANOS = Duration.ofDays(365).toNanos();

  /** A timestamp, and the time since the first frame that it stood for. */
  private record Reading(long timestamp, long elapsed) {
    boolean leadsTo(long next) {
      return timestamp - next <= REORDERING_NANOS && next - timestamp <= LONGEST_SILENCE_NANOS;
    }

    Reading then(long next) {
      return next <= timestamp
          ? this
          : new Reading(next, LongMath.saturatedAdd(elapsed, next - timestamp));
    }
  }

  private long first = Frame.NO_TIME;
  private Reading latest = new Reading(0, 0);

  /** Where the timestamps were before they stepped, as they come back if the step was a stray. */
  private @Nullable Reading beforeStep;

  private long stepsBack;
  private long leaps;

  /** Returns the time since the first frame, once this timestamp has been seen. */
  long advance(long timestamp) {
    if (timestamp == Frame.NO_TIME) {
      return latest.elapsed;
    }
    if (first == Frame.NO_TIME) {
      first = timestamp;
      latest = new Reading(timestamp, 0);
    } else if (beforeStep != null && resumes(beforeStep, timestamp)) {
      latest = new Reading(timestamp, Math.max(latest.elapsed, beforeStep.then(timestamp).elapsed));
      beforeStep = null;
    } else if (latest.leadsTo(timestamp)) {
      latest = latest.then(timestamp);
    } else {
      stepsBack += timestamp < latest.timestamp ? 1 : 0;
      leaps += timestamp > latest.timestamp ? 1 : 0;
      beforeStep = latest;
      latest = new Reading(timestamp, latest.elapsed);
    }
    return latest.elapsed;
  }

  private boolean resumes(Reading earlier, long timestamp) {
    return earlier.leadsTo(timestamp)
        && Math.abs(timestamp - earlier.timestamp) < Math.abs(timestamp - latest.timestamp);
  }

  /** Returns how far this timestamp would take the clock forward. */
  long leapTo(long timestamp) {
    return first == Frame.NO_TIME ? 0 : Math.max(0, timestamp - latest.timestamp);
  }

  /** Returns a timestamp, or no time if the one after it shows that it ran ahead by itself. */
  long unlessStray(long timestamp, long next) {
    if (next != Frame.NO_TIME && timestamp - next > REORDERING_NANOS && latest.leadsTo(next)) {
      leaps++;
      return Frame.NO_TIME;
    }
    return timestamp;
  }

  Optional<Instant> start() {
    return first == Frame.NO_TIME ? Optional.empty() : Optional.of(Instant.EPOCH.plusNanos(first));
  }

  long stepsBack() {
    return stepsBack;
  }

  /** How many leaps forward were not believed. */
  long leaps() {
    return leaps;
  }
}
