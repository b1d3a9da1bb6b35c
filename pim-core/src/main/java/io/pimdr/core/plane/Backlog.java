package io.pimdr.core.plane;

import io.pimdr.core.flow.SlotList;
import java.util.BitSet;

/** The flows that a slow plane has accepted to forward, and does not forward yet. */
final class Backlog {
  private static final int ENTRY = 3;

  /** For each run of slots: its start, its end, and the number of the change that completes it. */
  private final SlotList runs = new SlotList();

  private final BitSet waiting = new BitSet(0);
  private int head;
  private int changes;

  /** Counts changes that the plane has accepted. */
  void given(int count) {
    changes += count;
  }

  /** Notes that the latest changes set these slots to forward. */
  void add(int from, int to) {
    runs.add(from);
    runs.add(to);
    runs.add(changes);
    waiting.set(from, to);
  }

  boolean contains(int slot) {
    return waiting.get(slot);
  }

  boolean isEmpty() {
    return runs.size() == 0;
  }

  /** Moves the flows that are now forwarded, with this many changes outstanding, to a set. */
  void advance(int outstanding, BitSet inForce) {
    for (; head < runs.size() && changes - runs.get(head + 2) >= outstanding; head += ENTRY) {
      waiting.clear(runs.get(head), runs.get(head + 1));
      inForce.set(runs.get(head), runs.get(head + 1));
    }
    // A plane that is never quite idle must not make the list grow for ever.
    if (2 * head >= runs.size()) {
      runs.removeFirst(head);
      head = 0;
    }
  }
}
