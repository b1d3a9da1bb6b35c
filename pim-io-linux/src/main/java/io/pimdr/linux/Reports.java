package io.pimdr.linux;

import io.pimdr.spi.TimerPort;
import java.util.ArrayDeque;
import java.util.Queue;

/** Work that waits for the engine to return to the event loop, as a port may not call it back. */
final class Reports {
  /** What one turn of the loop may do, so that BFD goes out on time. */
  private static final int BUDGET = 64;

  private final TimerPort timer;
  private final Queue<Runnable> queue = new ArrayDeque<>();
  private final Runnable run = this::run;

  Reports(TimerPort timer) {
    this.timer = timer;
  }

  void add(Runnable report) {
    queue.add(report);
    if (queue.size() == 1) {
      timer.schedule(timer.now(), run);
    }
  }

  void stop() {
    queue.clear();
    timer.cancel();
  }

  private void run() {
    for (int i = 0; i < BUDGET && !queue.isEmpty(); i++) {
      queue.remove().run();
    }
    if (!queue.isEmpty()) {
      timer.schedule(timer.now(), run);
    }
  }
}
