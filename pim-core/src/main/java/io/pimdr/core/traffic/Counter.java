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

  private boolean wrapped;

  /** Since the last read, at least; negative if that cannot be told. */
  private long gain;

  private long roseAt;
  private long step;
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

  /** A value that falls has wrapped or been reset. Unless it is zero, packets have come since. */
  void read(long next) {
    wrapped = hasValue && next - value < 0;
    gain = !hasValue || (wrapped && next == 0) ? -1 : wrapped ? 1 : next - value;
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
      step = Math.max(now - roseAt, step - step / 8);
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

  /** Takes the outcome of reads that it has not seen. */
  void catchUp(long latest, long lastRise) {
    if (latest != value) {
      value = latest;
      roseAt = lastRise;
      step = 0;
    }
  }

  /** Whether it has just risen, and has missed nothing of late. */
  boolean isRegular() {
    return rose() && isKnownToRise() && usualMisses == 0;
  }

  /** Returns about the longest time between its recent rises. */
  long step() {
    return step;
  }

  long value() {
    return value;
  }

  void presumeRising(long now) {
    roseAt = now;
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

  boolean isExact() {
    return gain >= 0 && !wrapped;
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

  /** Returns for how long the other has risen without it. */
  long missedFor(Counter other) {
    return misses == 0 ? 0 : other.roseAt - missedSince;
  }
}
