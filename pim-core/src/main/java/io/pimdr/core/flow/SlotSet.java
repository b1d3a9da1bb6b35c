package io.pimdr.core.flow;

import java.util.Arrays;

/**
 * A queue of distinct slots. Unlike a {@code BitSet}, it costs time only for the slots in it, so
 * that an input about one flow does not read past a million others.
 */
public final class SlotSet {
  /** May also hold slots that have been removed. */
  private final SlotList order = new SlotList();

  private long[] bits = new long[0];
  private int head;
  private int size;

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public void add(int slot) {
    if (slot / Long.SIZE >= bits.length) {
      bits = Arrays.copyOf(bits, 2 * (slot / Long.SIZE) + 1);
    }
    if (!contains(slot)) {
      bits[slot / Long.SIZE] |= 1L << slot;
      order.add(slot);
      size++;
    }
  }

  /** Returns whether it was there. */
  public boolean remove(int slot) {
    if (!contains(slot)) {
      return false;
    }
    bits[slot / Long.SIZE] &= ~(1L << slot);
    size--;
    // A queue that is never quite empty must not grow for ever.
    if (size == 0 || 2 * head > order.size()) {
      order.removeFirst(size == 0 ? order.size() : head);
      head = 0;
    }
    return true;
  }

  /** Removes and returns the oldest slot, or {@link FlowTable#NONE}. */
  public int poll() {
    while (size > 0) {
      int slot = order.get(head++);
      if (remove(slot)) {
        return slot;
      }
    }
    return FlowTable.NONE;
  }

  /** Removes and returns all the slots, oldest first. */
  public int[] drain() {
    int[] slots = new int[size];
    Arrays.setAll(slots, unused -> poll());
    return slots;
  }

  public void clear() {
    while (size > 0) {
      poll();
    }
  }

  private boolean contains(int slot) {
    return slot / Long.SIZE < bits.length && (bits[slot / Long.SIZE] & (1L << slot)) != 0;
  }
}
