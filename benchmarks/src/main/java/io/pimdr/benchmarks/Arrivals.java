package io.pimdr.benchmarks;

import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.random.RandomGenerator;

/**
 * Senders, by number, whose packets arrive for ever with the jitter of RFC 5880 section 6.8.7: 75
 * to 100% of a period. So the order differs in each period, as it does on a wire.
 */
final class Arrivals implements Runnable {
  private static final int TICKS = 64;

  private final TimerPort timer;
  private final RandomGenerator random;
  private final long tick;
  private final IntConsumer deliver;

  // The senders that are due in each tick of the coming period.
  private final int[][] due = new int[TICKS][16];
  private final int[] counts = new int[TICKS];
  private int current;
  private long deadline;

  Arrivals(EventLoop loop, Duration period, IntConsumer deliver) {
    this.timer = loop.newTimer();
    this.random = loop.random;
    this.tick = period.toNanos() / TICKS;
    this.deliver = deliver;
    deadline = timer.now();
    timer.schedule(deadline, this);
  }

  void add(int sender) {
    put(sender, 1 + random.nextInt(TICKS - 1));
  }

  private void put(int sender, int ticksAhead) {
    int at = (current + ticksAhead) % TICKS;
    if (counts[at] == due[at].length) {
      due[at] = Arrays.copyOf(due[at], 2 * counts[at]);
    }
    due[at][counts[at]++] = sender;
  }

  @Override
  public void run() {
    for (; deadline <= timer.now(); deadline += tick) {
      current = (current + 1) % TICKS;
      for (int i = 0; i < counts[current]; i++) {
        int sender = due[current][i];
        deliver.accept(sender);
        put(sender, TICKS * 3 / 4 + random.nextInt(TICKS / 4));
      }
      counts[current] = 0;
    }
    timer.schedule(deadline, this);
  }
}
