package io.pimdr.core;

import io.pimdr.codec.internal.Timer;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Assert states in order of their deadlines. */
final class AssertTimers {
  private final TreeSet<AssertState> states =
      new TreeSet<>(
          (a, b) ->
              a.deadline != b.deadline
                  ? Long.signum(a.deadline - b.deadline)
                  : Integer.compare(a.slot, b.slot));

  void set(AssertState state, long deadline) {
    states.remove(state);
    state.deadline = deadline;
    states.add(state);
  }

  void setNoLaterThan(AssertState state, long deadline) {
    set(state, states.contains(state) ? Timer.earlier(state.deadline, deadline) : deadline);
  }

  void stop(AssertState state) {
    states.remove(state);
  }

  /** Returns the state that has been due for longest, if any is. */
  @Nullable AssertState firstDue(long now) {
    return (states.isEmpty() || !Timer.reached(now, states.first().deadline))
        ? null
        : states.first();
  }

  long earliest(long other) {
    return states.isEmpty() ? other : Timer.earlier(states.first().deadline, other);
  }
}
