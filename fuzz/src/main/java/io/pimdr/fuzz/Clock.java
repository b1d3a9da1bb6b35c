package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;

import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** Virtual time for one engine. It wraps after two seconds. */
final class Clock {
  /** After this many timely wake-ups the rest of a pause is a stall, which keeps an hour cheap. */
  private static final int WAKE_UPS = 6;

  private long now = Long.MAX_VALUE - 2_000_000_000L;

  long now() {
    return now;
  }

  void pass(long nanos, LongSupplier nextDeadline, LongConsumer advance) {
    long end = now + nanos;
    for (int i = 0; i < WAKE_UPS && nextDeadline.getAsLong() - end < 0; i++) {
      now += Math.max(0, nextDeadline.getAsLong() - now);
      advance.accept(now);
    }
    now = end;
    advance.accept(now);
    long left = nextDeadline.getAsLong() - now;
    require(left > 0, "advance leaves nothing due, or the host would spin", left);
  }
}
