package io.pimdr.spi;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Things that each have a deadline and a small number, their slot, which is used again once free.
 * It is a binary heap in flat arrays, so that moving a deadline reads no other thing and allocates
 * nothing. Times compare by their difference, as the clock may wrap.
 */
final class Deadlines<T> {
  // By slot.
  private final List<@Nullable T> things = new ArrayList<>();
  private int[] places = new int[0];

  // By place in the heap. The free slots follow its end.
  private int[] slots = new int[0];
  private long[] times = new long[0];
  private int size;

  int size() {
    return size;
  }

  T get(int slot) {
    return requireNonNull(things.get(slot));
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

  int add(T thing, long deadline) {
    if (size == things.size()) {
      if (size == slots.length) {
        places = Arrays.copyOf(places, 2 * size + 1);
        slots = Arrays.copyOf(slots, 2 * size + 1);
        times = Arrays.copyOf(times, 2 * size + 1);
      }
      things.add(null);
      slots[size] = size;
    }
    int slot = slots[size];
    things.set(slot, thing);
    sift(size++, slot, deadline);
    return slot;
  }

  void remove(int slot) {
    things.set(slot, null);
    size--;
    if (places[slot] < size) {
      sift(places[slot], slots[size], times[size]);
    }
    slots[size] = slot;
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
