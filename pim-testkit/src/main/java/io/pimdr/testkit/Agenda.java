package io.pimdr.testkit;

import java.util.Arrays;

/** Virtual time: a heap of tasks, in order of time and then of scheduling. */
final class Agenda {
  /** Something to do. It is on the agenda at most once, so a timer can be one object for life. */
  abstract static class Task {
    private long time;
    private long order;
    private int slot = -1;

    abstract void run();

    final boolean isScheduled() {
      return slot >= 0;
    }

    final long time() {
      return time;
    }
  }

  private Task[] heap = new Task[32];
  private int size;
  private long scheduled;
  private long now;

  static Task task(Runnable action) {
    return new Task() {
      @Override
      void run() {
        action.run();
      }
    };
  }

  /** Nanoseconds since the start. */
  long now() {
    return now;
  }

  void schedule(Task task, long time) {
    task.time = time;
    task.order = scheduled++;
    if (!task.isScheduled()) {
      if (size == heap.length) {
        heap = Arrays.copyOf(heap, 2 * size);
      }
      task.slot = size++;
    }
    sift(task, task.slot);
  }

  void cancel(Task task) {
    if (task.isScheduled()) {
      Task last = heap[--size];
      if (last != task) {
        sift(last, task.slot);
      }
      task.slot = -1;
    }
  }

  /** Runs all that is due up to and at {@code end}, and {@code endOfInstant} before time moves. */
  void runUntil(long end, Runnable endOfInstant) {
    while (size > 0 && heap[0].time <= end) {
      Task task = heap[0];
      moveTo(task.time, endOfInstant);
      cancel(task);
      task.run();
    }
    moveTo(end, endOfInstant);
  }

  private void moveTo(long time, Runnable endOfInstant) {
    if (time != now) {
      endOfInstant.run();
      now = time;
    }
  }

  /** Moves a task from a vacant slot to where it belongs. */
  private void sift(Task task, int from) {
    int slot = from;
    while (slot > 0 && before(task, heap[(slot - 1) / 2])) {
      slot = fill(slot, (slot - 1) / 2);
    }
    for (int child = 2 * slot + 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && before(heap[child + 1], heap[child])) {
        child++;
      }
      if (!before(heap[child], task)) {
        break;
      }
      slot = fill(slot, child);
    }
    heap[slot] = task;
    task.slot = slot;
  }

  private int fill(int vacant, int from) {
    heap[vacant] = heap[from];
    heap[vacant].slot = vacant;
    return from;
  }

  private static boolean before(Task a, Task b) {
    return a.time != b.time ? a.time < b.time : a.order < b.order;
  }
}
