package io.pimdr.bfd;

import io.pimdr.codec.internal.Timer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The sessions that have a deadline. Every packet moves one, so they are a tournament in one array
 * of times: a move is logarithmic, reads no other session, and stores no reference for the
 * collector to track.
 */
final class Schedule {
  private final List<Session> sessions = new ArrayList<>();

  /**
   * Session i is at {@code size + i}. Each place k before those holds the earlier of 2k and 2k + 1.
   */
  private long[] times = new long[0];

  /** Returns the session with the earliest deadline, if that has come. */
  @Nullable Session due(long now) {
    int size = times.length / 2;
    if (size == 0 || !Timer.reached(now, times[1])) {
      return null;
    }
    int at = 1;
    while (at < size) {
      at = times[2 * at] == times[at] ? 2 * at : 2 * at + 1;
    }
    return sessions.get(at - size);
  }

  long earliest(long other) {
    return times.length == 0 ? other : Timer.earlier(times[1], other);
  }

  void set(Session session, long deadline) {
    session.scheduledAt = deadline;
    if (session.scheduleIndex < 0) {
      sessions.add(session);
      rebuild();
      return;
    }
    int at = times.length / 2 + session.scheduleIndex;
    times[at] = deadline;
    for (at /= 2; at > 0; at /= 2) {
      play(at);
    }
  }

  void remove(Session session) {
    if (session.scheduleIndex >= 0) {
      sessions.remove(session.scheduleIndex);
      session.scheduleIndex = -1;
      rebuild();
    }
  }

  private void rebuild() {
    int size = sessions.size();
    times = new long[2 * size];
    for (int i = 0; i < size; i++) {
      sessions.get(i).scheduleIndex = i;
      times[size + i] = sessions.get(i).scheduledAt;
    }
    for (int at = size - 1; at > 0; at--) {
      play(at);
    }
  }

  private void play(int at) {
    times[at] = Timer.earlier(times[2 * at], times[2 * at + 1]);
  }
}
