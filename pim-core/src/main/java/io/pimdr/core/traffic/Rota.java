package io.pimdr.core.traffic;

import io.pimdr.core.flow.FlowTable;
import java.util.BitSet;
import java.util.function.IntConsumer;

/**
 * Which flows are read in a round, when the budget does not allow for all. Up to half of it goes to
 * those in doubt and then by rank, and the rest to all flows in turn.
 */
final class Rota {
  /** Above every rank. */
  static final int IN_DOUBT = 8;

  private final FlowTable table;
  private final BitSet[] favoured = new BitSet[IN_DOUBT + 1];
  private final int[] cursors = new int[IN_DOUBT + 1];

  Rota(FlowTable table) {
    this.table = table;
    for (int rank = 1; rank <= IN_DOUBT; rank++) {
      favoured[rank] = new BitSet(0);
    }
  }

  /** Gives a flow that has been read one more early turn. */
  void favour(int slot, int rank) {
    if (rank > 0) {
      favoured[rank].set(slot);
    }
  }

  /** Names at most so many slots, and returns whether all have now had a turn. */
  boolean pick(int budget, IntConsumer slots) {
    int left = Math.min(budget, table.end());
    for (int rank = IN_DOUBT; rank > 0 && budget < table.end(); rank--) {
      for (; left > (budget + 1) / 2 && !favoured[rank].isEmpty(); left--) {
        int slot = favoured[rank].nextSetBit(cursors[rank]);
        cursors[rank] = slot < 0 ? favoured[rank].nextSetBit(0) : slot;
        favoured[rank].clear(cursors[rank]);
        slots.accept(cursors[rank]++);
      }
    }
    int from = budget < table.end() ? cursors[0] : 0;
    int to = Math.min(from + left, table.end());
    for (int slot = from; slot < to; slot++) {
      slots.accept(slot);
    }
    cursors[0] = to == table.end() ? 0 : to;
    return to == table.end();
  }
}
