package io.pimdr.codec.internal;

/** A token bucket, kept as the time at which it will be full again. */
public final class RateLimit {
  private long interval;
  private long depth;
  private boolean used;
  private long fullAt;

  public RateLimit(int perSecond, int burst) {
    set(perSecond, burst);
  }

  public void set(int perSecond, int burst) {
    setInterval(Timer.SECOND / perSecond, burst);
  }

  public void setInterval(long interval, int burst) {
    this.interval = interval;
    depth = (burst - 1) * interval;
  }

  /** Returns the first time, from {@code time} on, at which there is a token. */
  public long availableAt(long time) {
    return used ? Timer.later(time, nextToken()) : time;
  }

  /** Returns when there is a token again, after one was refused. */
  public long nextToken() {
    return fullAt - depth;
  }

  public boolean tryTake(long now) {
    if (availableAt(now) != now) {
      return false;
    }
    take(now);
    return true;
  }

  /** Takes a token, on credit if there is none. */
  public void take(long now) {
    fullAt = (used ? Timer.later(fullAt, now) : now) + interval;
    used = true;
  }

  public long tokens(long now) {
    long owed = used ? Math.max(0, fullAt - now) : 0;
    return Math.max(0, depth + interval - owed) / interval;
  }
}
