package io.pimdr.core;

import io.pimdr.codec.internal.Timer;

/** A token bucket, kept as the time at which it will be full again. */
final class RateLimit {
  private long interval;
  private long depth;
  private boolean used;
  private long fullAt;

  RateLimit(int perSecond, int burst) {
    set(perSecond, burst);
  }

  void set(int perSecond, int burst) {
    interval = Timer.SECOND / perSecond;
    depth = (burst - 1) * interval;
  }

  /** Returns the first time, from {@code time} on, at which there is a token. */
  long availableAt(long time) {
    return used ? Timer.later(time, nextToken()) : time;
  }

  /** Returns when there is a token again, after one was refused. */
  long nextToken() {
    return fullAt - depth;
  }

  boolean tryTake(long now) {
    if (availableAt(now) != now) {
      return false;
    }
    fullAt = (used ? Timer.later(fullAt, now) : now) + interval;
    used = true;
    return true;
  }
}
