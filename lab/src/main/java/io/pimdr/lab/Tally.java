package io.pimdr.lab;

import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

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
    static Result sum(List<Result> flows) {
      return new Result(
          flows.stream().mapToInt(Result::sent).sum(),
          flows.stream().mapToInt(Result::lost).sum(),
          flows.stream().mapToInt(Result::twice).sum(),
          flows.stream().map(Result::silence).max(Duration::compareTo).orElseThrow());
    }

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
  private final long[] silence;
  private final int[] twice;

  Tally(int flows, int first, long now) {
    this.first = first;
    seen = new BitSet[flows];
    Arrays.setAll(seen, flow -> new BitSet());
    lastNews = new long[flows];
    Arrays.fill(lastNews, now);
    silence = new long[flows];
    twice = new int[flows];
  }

  void arrived(int flow, int sequence, long now) {
    if (sequence < first) {
      return;
    }
    if (seen[flow].get(sequence - first)) {
      twice[flow]++;
    } else {
      seen[flow].set(sequence - first);
      silence[flow] = Math.max(silence[flow], now - lastNews[flow]);
      lastNews[flow] = now;
    }
  }

  /** Returns whether every flow has brought a packet numbered {@code sequence} or more. */
  boolean reached(int sequence) {
    return Arrays.stream(seen).allMatch(flow -> flow.length() > sequence - first);
  }

  /** Returns each flow's result, for the packets numbered below {@code end}. */
  List<Result> results(int end, long now) {
    int sent = end - first;
    return IntStream.range(0, seen.length)
        .mapToObj(
            flow ->
                new Result(
                    sent,
                    sent - seen[flow].get(0, sent).cardinality(),
                    twice[flow],
                    Duration.ofNanos(Math.max(silence[flow], now - lastNews[flow]))))
        .toList();
  }
}
