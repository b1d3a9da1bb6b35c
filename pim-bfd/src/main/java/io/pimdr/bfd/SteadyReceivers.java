package io.pimdr.bfd;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Timer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The fast path's receiving half: a row for each lent session, with the packet that it expects.
 * Rows are dense, and are found through a chained hash of link and source.
 */
final class SteadyReceivers {
  // The columns of a row.
  private static final int PACKET = 0; // Three of them.
  private static final int SOURCE_HIGH = 3;
  private static final int SOURCE_LOW = 4;
  private static final int LINK = 5;
  private static final int DETECTION_TIME = 6;
  private static final int COUNT = 7;
  private static final int WIDTH = 8;

  static final int NONE = -1;

  private final List<Loan> loans = new ArrayList<>();
  private long[] rows = new long[WIDTH];

  /** Apart from the rows, as {@link #findSilent} reads nothing else. */
  private long[] expiries = new long[1];

  private int[] buckets = {NONE, NONE};
  private int[] chain = new int[1];

  /** No expiry is earlier. Packets only move them later, so they need not touch it. */
  private final Timer check = new Timer();

  boolean receive(long now, int link, Address source, byte[] bytes, int offset) {
    for (int row = buckets[bucket(link, source.low())]; row != NONE; row = chain[row]) {
      int at = row * WIDTH;
      if (rows[at + PACKET] == Bytes.u64(bytes, offset)
          && rows[at + PACKET + 1] == Bytes.u64(bytes, offset + 8)
          && rows[at + PACKET + 2] == Bytes.u64(bytes, offset + 16)
          && rows[at + SOURCE_HIGH] == source.high()
          && rows[at + SOURCE_LOW] == source.low()
          && rows[at + LINK] == link) {
        expiries[row] = now + rows[at + DETECTION_TIME];
        rows[at + COUNT]++;
        return true;
      }
    }
    return false;
  }

  void findSilent(long now) {
    if (!check.expire(now)) {
      return;
    }
    long soonest = Timer.IDLE;
    for (int row = loans.size() - 1; row >= 0; row--) {
      long left = expiries[row] - now;
      if (left <= 0) {
        loans.get(row).giveBack(now);
      } else {
        soonest = Math.min(soonest, left);
      }
    }
    check.set(now + soonest);
  }

  long earliest(long other) {
    return check.earliest(other);
  }

  void add(Loan loan, int link, Address source, byte[] packet, long heardAt, long detectionTime) {
    int row = loans.size();
    if (row == expiries.length) {
      grow();
    }
    int at = row * WIDTH;
    for (int word = 0; word < 3; word++) {
      rows[at + PACKET + word] = Bytes.u64(packet, 8 * word);
    }
    rows[at + SOURCE_HIGH] = source.high();
    rows[at + SOURCE_LOW] = source.low();
    rows[at + LINK] = link;
    rows[at + DETECTION_TIME] = detectionTime;
    rows[at + COUNT] = 0;
    expiries[row] = heardAt + detectionTime;
    check.setNoLaterThan(expiries[row]);
    loans.add(loan);
    loan.receiverRow = row;
    index(row);
  }

  long heardAt(int row) {
    return expiries[row] - rows[row * WIDTH + DETECTION_TIME];
  }

  long count(int row) {
    return rows[row * WIDTH + COUNT];
  }

  /** The last row takes its place. */
  void remove(int row) {
    int last = loans.size() - 1;
    unindex(row);
    loans.get(row).receiverRow = NONE;
    Loan moved = loans.remove(last);
    if (row != last) {
      unindex(last);
      System.arraycopy(rows, last * WIDTH, rows, row * WIDTH, WIDTH);
      expiries[row] = expiries[last];
      loans.set(row, moved);
      moved.receiverRow = row;
      index(row);
    }
  }

  private void grow() {
    int capacity = 2 * expiries.length;
    rows = Arrays.copyOf(rows, capacity * WIDTH);
    expiries = Arrays.copyOf(expiries, capacity);
    chain = new int[capacity];
    buckets = new int[2 * capacity];
    Arrays.fill(buckets, NONE);
    for (int row = 0; row < loans.size(); row++) {
      index(row);
    }
  }

  private void index(int row) {
    int bucket = bucketOf(row);
    chain[row] = buckets[bucket];
    buckets[bucket] = row;
  }

  private void unindex(int row) {
    int bucket = bucketOf(row);
    if (buckets[bucket] == row) {
      buckets[bucket] = chain[row];
      return;
    }
    int before = buckets[bucket];
    while (chain[before] != row) {
      before = chain[before];
    }
    chain[before] = chain[row];
  }

  private int bucketOf(int row) {
    return bucket(rows[row * WIDTH + LINK], rows[row * WIDTH + SOURCE_LOW]);
  }

  /** Fibonacci hashing, which spreads consecutive links and addresses with hardly a collision. */
  private int bucket(long link, long source) {
    long mixed = (link + source * 0x10001) * 0x9e3779b97f4a7c15L;
    return (int) (mixed >>> Long.numberOfLeadingZeros(buckets.length - 1));
  }
}
