package io.pimdr.testkit;

import java.util.Arrays;

/** Times the spells for which something is true of each stream, and keeps the longest. */
final class Stopwatch {
  private static final long STOPPED = -1;

  /** Nanoseconds. */
  record Spell(int router, int stream, long start, long length) {}

  private static final Spell NONE = new Spell(0, 0, 0, 0);

  private final int streams;
  private final long[] since;
  private Spell longest = NONE;
  private long ended;

  Stopwatch(int streams) {
    this(streams, 1);
  }

  /** Times each stream apart for each of several routers. */
  Stopwatch(int streams, int routers) {
    this.streams = streams;
    since = new long[streams * routers];
    Arrays.fill(since, STOPPED);
  }

  void set(int router, int stream, boolean running, long now) {
    set(router * streams + stream, running, now);
  }

  void set(int stream, boolean running, long now) {
    if (!running) {
      stop(stream, now);
    } else if (since[stream] == STOPPED) {
      since[stream] = now;
    }
  }

  /** Ends each spell of a router, and begins another. */
  void lap(int router, long now) {
    for (int stream = router * streams; stream < (router + 1) * streams; stream++) {
      if (since[stream] != STOPPED) {
        stop(stream, now);
        since[stream] = now;
      }
    }
  }

  /** The longest that has ended since {@link #startWindow}, or is still open. */
  Spell longest(long now) {
    for (int stream = 0; stream < since.length; stream++) {
      read(stream, now);
    }
    return longest;
  }

  /** The sum of all spells since the start. */
  long total(long now) {
    return ended + Arrays.stream(since).map(start -> start == STOPPED ? 0 : now - start).sum();
  }

  void startWindow() {
    longest = NONE;
  }

  private void stop(int stream, long now) {
    if (since[stream] != STOPPED) {
      read(stream, now);
      ended += now - since[stream];
      since[stream] = STOPPED;
    }
  }

  private void read(int stream, long now) {
    if (since[stream] != STOPPED && now - since[stream] > longest.length()) {
      longest = new Spell(stream / streams, stream % streams, since[stream], now - since[stream]);
    }
  }
}
