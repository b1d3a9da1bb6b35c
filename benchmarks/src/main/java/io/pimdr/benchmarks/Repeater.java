package io.pimdr.benchmarks;

import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.random.RandomGenerator;

/** Runs a task on the loop for ever, with the jitter of RFC 5880 section 6.8.7: 75 to 100%. */
final class Repeater implements Runnable {
  private final TimerPort timer;
  private final RandomGenerator random;
  private final long period;
  private final Runnable task;

  private Repeater(EventLoop loop, Duration period, Runnable task) {
    this.timer = loop.newTimer();
    this.random = loop.random;
    this.period = period.toNanos();
    this.task = task;
  }

  static void start(EventLoop loop, Duration period, Runnable task) {
    Repeater repeater = new Repeater(loop, period, task);
    repeater.timer.schedule(repeater.timer.now() + loop.random.nextLong(repeater.period), repeater);
  }

  @Override
  public void run() {
    task.run();
    timer.schedule(timer.now() + period - ((period * (random.nextInt() & 0xff)) >> 10), this);
  }
}
