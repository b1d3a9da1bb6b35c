package io.pimdr.linux;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.spi.TimerPort;
import org.junit.jupiter.api.Test;

class ArrivalClockTest implements TimerPort {
  private static final long START = Long.MAX_VALUE - 100;

  private long time = START;
  private final ArrivalClock clock = new ArrivalClock(this);

  @Test
  void readsAsThePacketsArrivalButNeverGoesBack() {
    assertThat(read(1000, 300)).isEqualTo(700);
    assertThat(read(1100, 0)).isEqualTo(1100);
    assertThat(read(1200, 300)).isEqualTo(1100);
  }

  @Test
  void neitherAStallNorAStepOfTheWallClockMovesItFar() {
    assertThat(read(9_000_000, 8_000_000)).isEqualTo(9_000_000 - ArrivalClock.MAX_AGE);
    assertThat(read(9_000_000, -8_000_000)).isEqualTo(9_000_000);
  }

  private long read(long elapsed, long age) {
    time = START + elapsed;
    clock.setAge(age);
    return clock.now() - START;
  }

  @Override
  public long now() {
    return time;
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {}

  @Override
  public void cancel() {}
}
