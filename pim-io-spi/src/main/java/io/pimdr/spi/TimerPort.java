package io.pimdr.spi;

/** A clock, and one timer on it. Each router or driver needs its own. */
public interface TimerPort {
  /** {@return monotonic nanoseconds, such as {@link System#nanoTime()}} They may wrap. */
  long now();

  /**
   * Runs {@code wakeUp} once on the event loop, as soon as {@code now() - deadline >= 0}, in place
   * of any wake-up still pending. Never runs it inside this call, even if the deadline has passed.
   */
  void schedule(long deadline, Runnable wakeUp);

  /** Drops the pending wake-up, if there is one. */
  void cancel();
}
