package io.pimdr.core;

import java.util.Arrays;

/** A growable list of slots of the {@link FlowTable}. */
final class SlotList {
  private static final int[] EMPTY = new int[0];
  private static final int KEPT = 64;

  private int[] slots = EMPTY;
  private int size;

  int size() {
    return size;
  }

  int get(int index) {
    return slots[index];
  }

  void add(int slot) {
    if (size == slots.length) {
      slots = Arrays.copyOf(slots, Math.max(4, 2 * size));
    }
    slots[size++] = slot;
  }

  int removeLast() {
    return slots[--size];
  }

  /** Also gives back the memory of a large batch. */
  void clear() {
    size = 0;
    if (slots.length > KEPT) {
      slots = EMPTY;
    }
  }
}
