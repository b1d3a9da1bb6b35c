package io.pimdr.bfd;

import io.pimdr.codec.internal.Timer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The sessions that have a deadline, in a binary heap. Unlike a {@code PriorityQueue} it moves an
 * entry in logarithmic time, which every packet needs.
 */
final class Schedule {
  private final List<Session> heap = new ArrayList<>();

  /** Returns the session with the earliest deadline, if that has come. */
  @Nullable Session due(long now) {
    return !heap.isEmpty() && Timer.reached(now, heap.get(0).scheduledAt) ? heap.get(0) : null;
  }

  long earliest(long other) {
    return heap.isEmpty() ? other : Timer.earlier(heap.get(0).scheduledAt, other);
  }

  void set(Session session, long deadline) {
    session.scheduledAt = deadline;
    if (session.scheduleIndex < 0) {
      session.scheduleIndex = heap.size();
      heap.add(session);
    }
    sift(session, session.scheduleIndex);
  }

  void remove(Session session) {
    int hole = session.scheduleIndex;
    if (hole >= 0) {
      session.scheduleIndex = -1;
      Session last = heap.remove(heap.size() - 1);
      if (hole < heap.size()) {
        sift(last, hole);
      }
    }
  }

  /** Moves the hole up or down to where the session belongs, and puts it there. */
  private void sift(Session session, int hole) {
    while (hole > 0 && before(session, heap.get((hole - 1) / 2))) {
      hole = fill(hole, heap.get((hole - 1) / 2));
    }
    for (int child = 2 * hole + 1; child < heap.size(); child = 2 * hole + 1) {
      if (child + 1 < heap.size() && before(heap.get(child + 1), heap.get(child))) {
        child++;
      }
      if (!before(heap.get(child), session)) {
        break;
      }
      hole = fill(hole, heap.get(child));
    }
    fill(hole, session);
  }

  /** Returns the place that the session left. */
  private int fill(int hole, Session session) {
    int left = session.scheduleIndex;
    heap.set(hole, session);
    session.scheduleIndex = hole;
    return left;
  }

  private static boolean before(Session a, Session b) {
    return a.scheduledAt - b.scheduledAt < 0;
  }
}
