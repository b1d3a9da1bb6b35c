package io.pimdr.linux;

import io.pimdr.spi.TimerPort;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Finds the routes that have carried nothing for a whole period. */
final class Keepalive {
  /** RFC 7761's Keepalive_Period. */
  static final long PERIOD = 210_000_000_000L;

  /** What one turn of the loop may read, so that BFD goes out on time. */
  private static final int BUDGET = 256;

  private final RouteCache cache;
  private final TimerPort timer;
  private final Consumer<Route> expired;
  private final Set<Route> dueFirst = new LinkedHashSet<>();
  private final Runnable poll = this::poll;

  Keepalive(RouteCache cache, TimerPort timer, Consumer<Route> expired) {
    this.cache = cache;
    this.timer = timer;
    this.expired = expired;
  }

  void add(Route route) {
    route.keptAt = route.packets;
    route.keptUntil = timer.now() + PERIOD;
    if (dueFirst.add(route) && dueFirst.size() == 1) {
      timer.schedule(route.keptUntil, poll);
    }
  }

  void remove(Route route) {
    dueFirst.remove(route);
  }

  void stop() {
    timer.cancel();
  }

  private void poll() {
    for (int i = 0; !dueFirst.isEmpty(); i++) {
      Route route = dueFirst.iterator().next();
      if (i == BUDGET || timer.now() - route.keptUntil < 0) {
        timer.schedule(route.keptUntil, poll);
        return;
      }
      cache.read(route);
      boolean silent = route.packets == route.keptAt;
      remove(route);
      add(route);
      if (silent) {
        expired.accept(route);
      }
    }
  }
}
