package io.pimdr.lab;

import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Locale;

/** Counts the sequence numbers that a receiver gets, from one number on. */
final class Tally {
  /**
   * What the receiver saw.
   *
   * @param sent packets, over all flows
   * @param lost those that never came
   * @param twice extra copies
   * @param silence the longest time that any flow brought nothing new
   */
  record Result(int sent, int lost, int twice, Duration silence) {
    boolean isClean() {
      return lost == 0 && twice == 0;
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "the receiver lost %d of %d packets and got %d twice; longest silence %.1f ms",
          lost,
          sent,
          twice,
          silence.toNanos() / 1e6);
    }
  }

  private final int first;
  private final BitSet[] seen;
  private final long[] lastNews;
  private long silence;
  private int twice;

  Tally(int flows, int first, long now) {
    this.first = first;
    seen = new BitSet[flows];
    Arrays.setAll(seen, flow -> new BitSet());
    lastNews = new long[flows];
    Arrays.fill(lastNews, now);
  }

  void arrived(int flow, int sequence, long now) {
    if (sequence < first) {
      return;
    }
    if (seen[flow].get(sequence - first)) {
      twice++;
    } else {
      seen[flow].set(sequence - first);
      silence = Math.max(silence, now - lastNews[flow]);
      lastNews[flow] = now;
    }
  }

  /** Returns whether every flow has brought a packet numbered {@code sequence} or more. */
  boolean reached(int sequence) {
    return Arrays.stream(seen).allMatch(flow -> flow.length() > sequence - first);
  }

  /** Returns the result for the packets numbered below {@code end}. */
  Result result(int end, long now) {
    int lost = 0;
    long longest = silence;
    for (int flow = 0; flow < seen.length; flow++) {
      lost += end - first - seen[flow].get(0, end - first).cardinality();
      longest = Math.max(longest, now - lastNews[flow]);
    }
    return new Result((end - first) * seen.length, lost, twice, Duration.ofNanos(longest));
  }
}
