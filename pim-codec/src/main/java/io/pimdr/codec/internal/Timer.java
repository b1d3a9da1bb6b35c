package io.pimdr.codec.internal;

import java.time.Duration;

/** A deadline that may be unset. Times compare by their difference, so the clock may wrap. */
public final class Timer {
  public static final long MILLISECOND = 1_000_000L;
  public static final long SECOND = 1_000 * MILLISECOND;

  /** How far ahead an engine with nothing to do puts its next deadline. */
  public static final long IDLE = 86_400 * SECOND;

  private boolean running;
  private long deadline;

  public static boolean reached(long now, long deadline) {
    return now - deadline >= 0;
  }

  public static long earlier(long a, long b) {
    return a - b < 0 ? a : b;
  }

  public static long later(long a, long b) {
    return a - b < 0 ? b : a;
  }

  public void set(long deadline) {
    this.running = true;
    this.deadline = deadline;
  }

  /** Sets the timer, unless it is already set to go off sooner. */
  public void setNoLaterThan(long deadline) {
    set(earliest(deadline));
  }

  public void stop() {
    running = false;
  }

  public boolean isRunning() {
    return running;
  }

  /** Whether the timer is set to go off after {@code now}. */
  public boolean isPending(long now) {
    return running && !reached(now, deadline);
  }

  /** Returns the time left on a running timer. */
  public Duration remaining(long now) {
    return Duration.ofNanos(Math.max(0, deadline - now));
  }

  /** Stops the timer if it is due, and says whether it was. */
  public boolean expire(long now) {
    if (running && reached(now, deadline)) {
      running = false;
      return true;
    }
    return false;
  }

  /** Returns this timer's deadline if it is set and comes before {@code other}, else the other. */
  public long earliest(long other) {
    return running ? earlier(deadline, other) : other;
  }
}
