package io.pimdr.spi;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;

/** A host's timer in virtual time, which wraps a few seconds in. */
final class VirtualTimer implements TimerPort {
  long now = Long.MAX_VALUE - 7_000_000_000L;
  int wakeUps;
  private long lastWakeUp;
  private long deadline;
  private Runnable wakeUp;

  boolean isSet() {
    return wakeUp != null;
  }

  void pass(Duration time) {
    long end = now + time.toNanos();
    for (int atOnce = 0; wakeUp != null && deadline - end <= 0; atOnce++) {
      now += Math.max(0, deadline - now);
      if (now != lastWakeUp) {
        lastWakeUp = now;
        atOnce = 0;
      }
      assertThat(atOnce).as("wake-ups with no time between them").isLessThan(1000);
      Runnable due = wakeUp;
      wakeUp = null;
      wakeUps++;
      due.run();
    }
    now += Math.max(0, end - now);
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    this.deadline = deadline;
    this.wakeUp = wakeUp;
  }

  @Override
  public void cancel() {
    wakeUp = null;
  }
}
