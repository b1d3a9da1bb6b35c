package io.pimdr.core.plane;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.SlotList;
import io.pimdr.core.flow.SlotSet;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The flows that the plane has accepted to forward, until it does: a real one takes its time. */
final class Backlog {
  private static final int ENTRY = 3;

  private final FlowTable table;

  /** For each run of slots: its start, its end, and the number of the change that completes it. */
  private final SlotList runs = new SlotList();

  /** The start and end of each run that has come into force. */
  private final SlotList inForce = new SlotList();

  private final BitSet waiting = new BitSet(0);

  /** A slot may be set to forward again while it waits. It is in force only after the last time. */
  private final Multiset<Integer> repeats = HashMultiset.create();

  private int head;

  /** The runs before this are marked in the table. A plane that keeps up never needs that. */
  private int marked;

  private int changes;
  private int applied;

  Backlog(FlowTable table) {
    this.table = table;
  }

  /** Counts changes that the plane has accepted. */
  void given(int count) {
    changes += count;
  }

  /** Notes that the latest changes set these slots to forward. */
  void add(int from, int to) {
    for (int slot = from, end = Math.min(to, waiting.length()); slot < end; slot++) {
      if (waiting.get(slot)) {
        repeats.add(slot);
      }
    }
    waiting.set(from, to);
    runs.add(from);
    runs.add(to);
    runs.add(changes);
  }

  /** A (*,G) is not forwarded whole until its sources are off standby, so a batch counts as one. */
  void joinBatch() {
    for (int i = marked; i < runs.size(); i += ENTRY) {
      runs.set(i + 2, changes);
    }
  }

  boolean isEmpty() {
    return applied == changes;
  }

  /** Takes the number of changes that are outstanding. */
  void advance(int outstanding) {
    applied = changes - Math.max(0, outstanding);
    boolean repeated = !repeats.isEmpty();
    for (; head < runs.size() && applied - runs.get(head + 2) >= 0; head += ENTRY) {
      complete(runs.get(head), runs.get(head + 1), head < marked || repeated);
    }
    for (marked = Math.max(marked, head); marked < runs.size(); marked += ENTRY) {
      table.setPending(runs.get(marked), runs.get(marked + 1), true);
    }
    // A plane that is never quite idle must not make the list grow for ever.
    if (2 * head >= runs.size()) {
      runs.removeFirst(head);
      marked -= head;
      head = 0;
    }
  }

  private void complete(int from, int to, boolean wasMarked) {
    waiting.clear(from, to);
    if (wasMarked) {
      table.setPending(from, to, false);
    }
    for (int slot = from; slot < to && !repeats.isEmpty(); slot++) {
      if (repeats.remove(slot)) {
        waiting.set(slot);
        table.setPending(slot, slot + 1, true);
      }
    }
    inForce.add(from);
    inForce.add(to);
  }

  /** Forgets the flows that have come into force, having added them to a set if there is one. */
  void takeInForce(@Nullable SlotSet into) {
    for (int i = 0; into != null && i < inForce.size(); i += 2) {
      for (int slot = inForce.get(i); slot < inForce.get(i + 1); slot++) {
        into.add(slot);
      }
    }
    inForce.clear();
  }
}
