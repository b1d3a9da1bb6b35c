package io.pimdr.spi;

import io.pimdr.core.PimEvent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Lets so many of an interface's events of each kind through in a period, and sums the rest up. */
final class EventThrottle {
  static final long PERIOD = 10_000_000_000L;

  /** The last is told, as it may say how things now stand. */
  private record HeldBack(PimEvent last, long others) implements PimEvent {
    @Override
    public String toString() {
      return last + " (and " + others + " more of its kind)";
    }
  }

  private static final class Tally {
    long count;
    @Nullable PimEvent last;
  }

  private final int limit;
  private final Map<Class<?>, Tally> tallies = new LinkedHashMap<>();
  private long end;
  private boolean holding;

  EventThrottle(int limit) {
    this.limit = limit;
  }

  boolean passes(long now, PimEvent event) {
    if (tallies.isEmpty() || (!holding && now - end >= 0)) {
      tallies.clear();
      end = now + PERIOD;
    }
    Tally tally = tallies.computeIfAbsent(event.getClass(), kind -> new Tally());
    if (++tally.count <= limit) {
      return true;
    }
    tally.last = event;
    holding = true;
    return false;
  }

  long earliest(long other) {
    return holding && end - other < 0 ? end : other;
  }

  void advance(long now, Consumer<PimEvent> events) {
    if (holding && now - end >= 0) {
      List<Tally> ended = List.copyOf(tallies.values());
      tallies.clear();
      holding = false;
      for (Tally tally : ended) {
        long others = tally.count - limit - 1;
        if (tally.last != null) {
          events.accept(others == 0 ? tally.last : new HeldBack(tally.last, others));
        }
      }
    }
  }
}
