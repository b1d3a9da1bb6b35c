package io.pimdr.core.traffic;

/**
 * One of a flow's two packet counters, held against the other. Both count the same packets, so one
 * that stands still while the other goes on has lost them; if both stand still, the source has.
 */
final class Counter {
  /** Counters that are refreshed in turn may each be passed twice, and a packet may be lost. */
  private static final int FEWEST_MISSES = 3;

  /** From this many rises on, we have seen how far apart they come. */
  private static final int KNOWN = 2;

  private long value;
  private boolean hasValue;

  /** Since the last read; negative if that cannot be told. */
  private long gain;

  private long roseAt;
  private int rises;

  /** The reads since its last rise in which the other counter rose, and when the first was. */
  private int misses;

  private long missedSince;

  /** How many it has lately had before it rose again, as one does that is seldom refreshed. */
  private int usualMisses;

  private boolean stopped;

  Counter(long now) {
    roseAt = now;
  }

  /** A value that falls has wrapped or been reset, and says nothing. */
  void read(long next) {
    gain = hasValue ? next - value : -1;
    value = next;
    hasValue = true;
  }

  void skip() {
    hasValue = false;
    gain = -1;
  }

  /** Call it once both have been read. */
  void compare(long now, Counter other) {
    if (gain > 0) {
      usualMisses = Math.max(stopped ? 0 : misses, usualMisses * 7 / 8);
      rises = Math.min(rises + 1, KNOWN);
      roseAt = now;
    }
    if (gain != 0) {
      excuse();
    } else if (other.rose()) {
      missedSince = misses == 0 ? now : missedSince;
      misses = Math.min(misses + 1, Short.MAX_VALUE);
    }
  }

  /** Holds nothing so far against it. */
  void excuse() {
    misses = 0;
    stopped = false;
  }

  /** Has it prove again that it can rise. */
  void distrust() {
    rises = 0;
  }

  /**
   * Whether it lacks packets that the other has just counted, though their paths may differ by
   * {@code patience} either way: one came that long ago, and one that long after its own last.
   */
  boolean hasStopped(long now, long previousRead, Counter other, long patience) {
    boolean lacks =
        misses >= Math.max(FEWEST_MISSES, 2 * usualMisses)
            && other.rose()
            && now - missedSince >= patience
            && previousRead - roseAt >= patience;
    stopped |= lacks;
    return lacks;
  }

  boolean rose() {
    return gain > 0;
  }

  long gain() {
    return Math.max(0, gain);
  }

  boolean hasRisen() {
    return rises > 0;
  }

  boolean isKnownToRise() {
    return rises == KNOWN;
  }

  long roseAt() {
    return roseAt;
  }

  boolean isMissing() {
    return misses > 0;
  }

  /** Returns for how long the other has been rising without it. */
  long missedFor(long now) {
    return misses == 0 ? 0 : now - missedSince;
  }
}
