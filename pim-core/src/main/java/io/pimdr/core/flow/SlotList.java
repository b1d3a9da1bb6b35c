package io.pimdr.core.flow;

import java.util.Arrays;

/** A growable list of slots of the {@link FlowTable}. */
public final class SlotList {
  private static final int[] EMPTY = new int[0];
  private static final int KEPT = 64;

  private int[] slots = EMPTY;
  private int size;

  public int size() {
    return size;
  }

  public int get(int index) {
    return slots[index];
  }

  public void set(int index, int slot) {
    slots[index] = slot;
  }

  public void add(int slot) {
    if (size == slots.length) {
      slots = Arrays.copyOf(slots, Math.max(4, 2 * size));
    }
    slots[size++] = slot;
  }

  public int removeLast() {
    return slots[--size];
  }

  public void removeFirst(int count) {
    if (count == size) {
      clear();
    } else {
      size -= count;
      System.arraycopy(slots, count, slots, 0, size);
    }
  }

  public int[] toArray() {
    return size == 0 ? EMPTY : Arrays.copyOf(slots, size);
  }

  /** Also gives back the memory of a large batch. */
  public void clear() {
    size = 0;
    if (slots.length > KEPT) {
      slots = EMPTY;
    }
  }
}
