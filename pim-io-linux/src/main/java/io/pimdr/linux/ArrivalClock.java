package io.pimdr.linux;

import io.pimdr.spi.TimerPort;

/**
 * The driver's clock. While a BFD packet is handed over it reads as when the kernel received it, so
 * that our own wake-up is not added to the detection time. It never goes backwards.
 */
final class ArrivalClock implements TimerPort {
  /**
   * Enough for a wake-up. After a longer stall the newest packets may have overflowed the queue, so
   * the old ones must count as news (B5).
   */
  static final long MAX_AGE = 500_000;

  private final TimerPort timer;
  private long age;
  private long latest;

  ArrivalClock(TimerPort timer) {
    this.timer = timer;
    latest = timer.now();
  }

  void setAge(long nanos) {
    age = Math.max(0, Math.min(nanos, MAX_AGE));
  }

  @Override
  public long now() {
    latest += Math.max(0, timer.now() - age - latest);
    return latest;
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    timer.schedule(deadline, wakeUp);
  }

  @Override
  public void cancel() {
    timer.cancel();
  }
}
