package io.pimdr.cli.inspect;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import java.util.ArrayDeque;
import java.util.Deque;

/** Knows a Hello that was sent once and captured again, as mirrors and joined links cause. */
final class Copies {
  private static final long WINDOW_NANOS = 100_000_000;
  private static final int MAX_REMEMBERED = 256;

  private record Seen(LanId lan, LanId captured, Address source, Hello hello, long nanos) {}

  /** The newest first. */
  private final Deque<Seen> recent = new ArrayDeque<>();

  private long count;

  /** {@code captured} is where the Hello was found, before any links were joined. */
  boolean isCopy(LanId lan, LanId captured, Address source, Hello hello, Moment at) {
    while (!recent.isEmpty()
        && (recent.size() == MAX_REMEMBERED
            || at.nanos() - recent.getLast().nanos > WINDOW_NANOS)) {
      recent.removeLast();
    }
    boolean isLatest = true;
    for (Seen seen : recent) {
      if (seen.source.equals(source) && seen.lan.equals(lan)) {
        // On one link, an older Hello that comes again is a router that has changed back.
        if (seen.hello.equals(hello) && (isLatest || !seen.captured.equals(captured))) {
          count++;
          return true;
        }
        isLatest = false;
      }
    }
    recent.addFirst(new Seen(lan, captured, source, hello, at.nanos()));
    return false;
  }

  long count() {
    return count;
  }
}
