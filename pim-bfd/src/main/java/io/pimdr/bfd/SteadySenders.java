package io.pimdr.bfd;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Timer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The fast path's sending half: a dense row for each lent session, with the packet that it repeats.
 * Packets fall due on a grid, so one sweep of the times finds many, and reads memory in order.
 */
final class SteadySenders {
  // The columns of a row.
  private static final int PACKET = 0; // Three of them.
  private static final int LINK_AND_PORT = 3;
  private static final int INTERVAL = 4;
  private static final int SENT_AT = 5;
  private static final int COUNT = 6;
  private static final int WIDTH = 7;

  static final int NONE = -1;

  private final Jitter jitter;
  private final RandomGenerator random;
  private final BfdFastPath.Links links;
  private final byte[] packet = new byte[BfdWire.HEADER_LENGTH];

  private final List<Loan> loans = new ArrayList<>();
  private long[] rows = new long[WIDTH];
  private long[] dues = new long[1];
  private Address[] destinations = new Address[1];

  /** No packet is due earlier. */
  private final Timer next = new Timer();

  // A sweep goes down from the last row, so that a row which leaves is replaced by one already
  // seen.
  private int unswept = NONE;
  private long sweepTime;
  private long soonest;

  SteadySenders(Jitter jitter, RandomGenerator random, BfdFastPath.Links links) {
    this.jitter = jitter;
    this.random = random;
    this.links = links;
  }

  boolean sendNext(long now) {
    if (unswept == NONE) {
      if (!next.isRunning() || next.isPending(now)) {
        return false;
      }
      unswept = loans.size();
      sweepTime = now;
      soonest = Timer.IDLE;
    }
    for (int row = Math.min(unswept, loans.size()) - 1; row >= 0; row--) {
      long left = dues[row] - sweepTime;
      if (left <= 0) {
        unswept = row;
        send(now, row);
        return true;
      }
      soonest = Math.min(soonest, left);
    }
    unswept = NONE;
    next.set(sweepTime + soonest);
    return false;
  }

  private void send(long now, int row) {
    int at = row * WIDTH;
    for (int word = 0; word < 3; word++) {
      Bytes.put64(packet, 8 * word, rows[at + PACKET + word]);
    }
    int multiplier = BfdWire.detectMult(packet, 0);
    long interval = rows[at + INTERVAL];
    int link = (int) (rows[at + LINK_AND_PORT] >>> 32);
    int port = (int) rows[at + LINK_AND_PORT];
    boolean stalled = Timer.reached(now, rows[at + SENT_AT] + multiplier * interval);
    if (stalled || !links.send(link, destinations[row], port, packet, packet.length)) {
      loans.get(row).giveBack(now); // The engine sends it, and tells of what is wrong.
      return;
    }
    rows[at + SENT_AT] = now;
    rows[at + COUNT]++;
    dues[row] = jitter.periodEnd(now, interval, Jitter.drawShare(random, multiplier), multiplier);
    soonest = Math.min(soonest, dues[row] - sweepTime);
  }

  long earliest(long other) {
    return next.earliest(other);
  }

  void add(Loan loan, int link, BfdSession to, byte[] bytes, long interval, long sentAt, long due) {
    int row = loans.size();
    if (row == dues.length) {
      rows = Arrays.copyOf(rows, 2 * row * WIDTH);
      dues = Arrays.copyOf(dues, 2 * row);
      destinations = Arrays.copyOf(destinations, 2 * row);
    }
    int at = row * WIDTH;
    for (int word = 0; word < 3; word++) {
      rows[at + PACKET + word] = Bytes.u64(bytes, 8 * word);
    }
    rows[at + LINK_AND_PORT] = (long) link << 32 | to.sourcePort();
    rows[at + INTERVAL] = interval;
    rows[at + SENT_AT] = sentAt;
    rows[at + COUNT] = 0;
    dues[row] = due;
    destinations[row] = to.peer();
    next.setNoLaterThan(due);
    unswept = NONE; // Begin again, if an error cut a sweep short.
    loans.add(loan);
    loan.senderRow = row;
  }

  long sentAt(int row) {
    return rows[row * WIDTH + SENT_AT];
  }

  long count(int row) {
    return rows[row * WIDTH + COUNT];
  }

  /** The last row takes its place. */
  void remove(int row) {
    int last = loans.size() - 1;
    loans.get(row).senderRow = NONE;
    Loan moved = loans.remove(last);
    if (row != last) {
      System.arraycopy(rows, last * WIDTH, rows, row * WIDTH, WIDTH);
      dues[row] = dues[last];
      destinations[row] = destinations[last];
      loans.set(row, moved);
      moved.senderRow = row;
    }
  }
}
