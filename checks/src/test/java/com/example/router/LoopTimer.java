package com.example.router;

import io.pimdr.spi.TimerPort;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/** A timer on a single-threaded executor. */
final class LoopTimer implements TimerPort {
  private final ScheduledExecutorService loop;
  private ScheduledFuture<?> pending;

  LoopTimer(ScheduledExecutorService loop) {
    this.loop = loop;
  }

  @Override
  public long now() {
    return System.nanoTime();
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    cancel();
    pending = loop.schedule(wakeUp, deadline - now(), TimeUnit.NANOSECONDS);
  }

  @Override
  public void cancel() {
    if (pending != null) {
      pending.cancel(false);
    }
  }
}
