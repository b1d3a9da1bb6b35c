package io.pimdr.testkit;

import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Adds up the gaps, or the overlaps: for the window since the previous expect, and as outages. */
final class Tally {
  private final Outage.Kind kind;
  private final List<Outage> ended = new ArrayList<>();

  private long windowStart;
  private long windowLongest;
  private final BitSet windowFlows = new BitSet();

  // The outage under way.
  private long start = -1;
  private long longest;
  private final BitSet flows = new BitSet();
  private int open;
  private Duration total = Duration.ZERO;
  private long totalUpTo;

  Tally(Outage.Kind kind) {
    this.kind = kind;
  }

  Duration longestInWindow() {
    return Duration.ofNanos(windowLongest);
  }

  int flowsInWindow() {
    return windowFlows.cardinality();
  }

  void startWindow(long now) {
    windowStart = now;
    windowLongest = 0;
    windowFlows.clear();
  }

  void open(long now) {
    addUp(now);
    open++;
    if (start < 0) {
      start = now;
    }
  }

  void close(int flow, long since, long now) {
    addUp(now);
    open--;
    observe(flow, since, now);
  }

  /** Notes that a flow has been affected all this time. Noting it again later is harmless. */
  void observe(int flow, long since, long now) {
    if (now > since) {
      longest = Math.max(longest, now - since);
      flows.set(flow);
    }
    long inWindow = now - Math.max(since, windowStart);
    if (inWindow > 0) {
      windowLongest = Math.max(windowLongest, inWindow);
      windowFlows.set(flow);
    }
  }

  /** Ends the outage if no flow is affected any more. */
  void settle(long now) {
    if (open == 0 && start >= 0) {
      current(now).ifPresent(ended::add);
      start = -1;
      longest = 0;
      flows.clear();
      total = Duration.ZERO;
    }
  }

  List<Outage> outages(long now) {
    return Stream.concat(ended.stream(), current(now).stream()).toList();
  }

  private Optional<Outage> current(long now) {
    if (flows.isEmpty()) {
      return Optional.empty();
    }
    addUp(now);
    return Optional.of(
        new Outage(
            kind,
            Duration.ofNanos(start),
            Duration.ofNanos(now),
            flows.cardinality(),
            Duration.ofNanos(longest),
            total,
            open > 0));
  }

  private void addUp(long now) {
    if (now != totalUpTo) {
      total = total.plus(Duration.ofNanos(now - totalUpTo).multipliedBy(open));
      totalUpTo = now;
    }
  }
}
