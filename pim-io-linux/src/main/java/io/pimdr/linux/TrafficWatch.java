package io.pimdr.linux;

import io.pimdr.spi.TimerPort;
import java.util.PriorityQueue;
import java.util.Queue;

/** Tells from their counters which routes carry traffic. The kernel gives no other sign of it. */
final class TrafficWatch {
  /** Takes the news. */
  interface Listener {
    void liveChanged(Route route);

    /** Comes at each poll once a route has been silent for {@link #KEEPALIVE}. */
    void expired(Route route);
  }

  private static final long MILLISECOND = 1_000_000;

  /** RFC 7761's Keepalive_Period. */
  static final long KEEPALIVE = 210_000 * MILLISECOND;

  /** A flow has stopped after this long, or after three of its own gaps if they are longer. */
  static final long SILENCE = 3000 * MILLISECOND;

  private static final long FIRST_PERIOD = 5 * MILLISECOND;
  private static final long SILENT_PERIOD = 100 * MILLISECOND;
  private static final long LIVE_PERIOD = 500 * MILLISECOND;

  /** A large table is polled less often, so that there are at most 20,000 polls a second. */
  private static final long PERIOD_FOR_EACH_ROUTE = 50_000;

  /** What one turn of the loop may poll, so that BFD goes out on time. */
  private static final int BUDGET = 256;

  private final RouteCache cache;
  private final TimerPort timer;
  private final Listener listener;
  private final Queue<Route> queue =
      new PriorityQueue<>((a, b) -> Long.signum(a.nextPoll - b.nextPoll));
  private final Runnable poll = this::poll;

  TrafficWatch(RouteCache cache, TimerPort timer, Listener listener) {
    this.cache = cache;
    this.timer = timer;
    this.listener = listener;
  }

  /** Watches a route for as long as it is installed. */
  void add(Route route) {
    route.lastPacket = timer.now();
    route.period = FIRST_PERIOD;
    enqueue(route, route.lastPacket);
    timer.schedule(queue.element().nextPoll, poll);
  }

  /** Reads a route's counter now. */
  void check(Route route) {
    long packets = cache.packets(route);
    boolean rose = packets > route.packets;
    route.packets = packets;
    long silence = timer.now() - route.lastPacket;
    if (rose && route.upstream.isUp()) {
      route.patience = Math.max(SILENCE, Math.min(3 * silence, KEEPALIVE));
      route.lastPacket += silence;
      setLive(route, true);
    } else if (silence >= route.patience || !route.upstream.isUp()) {
      setLive(route, false);
    }
  }

  void stop() {
    timer.cancel();
  }

  private void setLive(Route route, boolean live) {
    if (route.live != live) {
      route.live = live;
      listener.liveChanged(route);
    }
  }

  private void poll() {
    long now = timer.now();
    for (int i = 0; i < BUDGET && !queue.isEmpty() && now - queue.element().nextPoll >= 0; i++) {
      Route route = queue.remove();
      if (route.installed) {
        check(route);
        route.period = route.live ? LIVE_PERIOD : Math.min(2 * route.period, SILENT_PERIOD);
        enqueue(route, now);
        if (now - route.lastPacket > KEEPALIVE) {
          listener.expired(route);
        }
      }
    }
    if (!queue.isEmpty()) {
      timer.schedule(queue.element().nextPoll, poll);
    }
  }

  /** Times are rounded up to the shortest period, so that routes share wake-ups. */
  private void enqueue(Route route, long now) {
    long due = now + Math.max(route.period, queue.size() * PERIOD_FOR_EACH_ROUTE);
    route.nextPoll = due + Math.floorMod(-due, FIRST_PERIOD);
    queue.add(route);
  }
}
