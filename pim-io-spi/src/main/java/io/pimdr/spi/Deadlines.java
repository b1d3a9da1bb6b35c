package io.pimdr.spi;

import java.util.Arrays;

/**
 * A deadline for each of some small numbers, the slots. It is a binary heap in flat arrays, so that
 * moving a deadline allocates nothing. Times compare by their difference, as the clock may wrap.
 */
final class Deadlines {
  /** By slot. */
  private int[] places = new int[1];

  // By place in the heap.
  private int[] slots = new int[1];
  private long[] times = new long[1];
  private int size;

  int size() {
    return size;
  }

  /** Returns the slot with the earliest deadline, of a heap that is not empty. */
  int first() {
    return slots[0];
  }

  long earliest() {
    return times[0];
  }

  boolean isDue(long now) {
    return size > 0 && now - times[0] >= 0;
  }

  void add(int slot, long deadline) {
    if (slot >= places.length) {
      places = Arrays.copyOf(places, 2 * slot);
      slots = Arrays.copyOf(slots, 2 * slot);
      times = Arrays.copyOf(times, 2 * slot);
    }
    sift(size++, slot, deadline);
  }

  void remove(int slot) {
    size--;
    if (places[slot] < size) {
      sift(places[slot], slots[size], times[size]);
    }
  }

  void set(int slot, long deadline) {
    if (times[places[slot]] != deadline) {
      sift(places[slot], slot, deadline);
    }
  }

  /** Moves a hole up or down to where this deadline belongs, and fills it. */
  private void sift(int hole, int slot, long deadline) {
    while (hole > 0 && deadline - times[(hole - 1) / 2] < 0) {
      hole = pull((hole - 1) / 2, hole);
    }
    for (int child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size && times[child + 1] - times[child] < 0) {
        child++;
      }
      if (times[child] - deadline >= 0) {
        break;
      }
      hole = pull(child, hole);
    }
    put(hole, slot, deadline);
  }

  private int pull(int from, int hole) {
    put(hole, slots[from], times[from]);
    return from;
  }

  private void put(int place, int slot, long deadline) {
    slots[place] = slot;
    times[place] = deadline;
    places[slot] = place;
  }
}
