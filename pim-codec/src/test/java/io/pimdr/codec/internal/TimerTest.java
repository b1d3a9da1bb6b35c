package io.pimdr.codec.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimerTest {
  private final Timer timer = new Timer();

  @ParameterizedTest
  @ValueSource(longs = {0, -5, Long.MAX_VALUE - 5, Long.MIN_VALUE})
  void goesOffOnceAtItsDeadlineWhateverTheOrigin(long now) {
    timer.set(now + 10);
    timer.setNoLaterThan(now + 11);

    assertThat(timer.earliest(now + 20)).isEqualTo(now + 10);
    assertThat(timer.earliest(now + 1)).isEqualTo(now + 1);
    assertThat(timer.remaining(now)).isEqualTo(Duration.ofNanos(10));
    assertThat(timer.remaining(now + 11)).isZero();
    assertThat(timer.isPending(now + 9)).isTrue();
    assertThat(timer.isPending(now + 10)).isFalse();
    assertThat(timer.expire(now + 9)).isFalse();
    assertThat(timer.isRunning()).isTrue();
    assertThat(timer.expire(now + 10)).isTrue();
    assertThat(timer.expire(now + 10)).isFalse();
    assertThat(Timer.later(now + 10, now)).isEqualTo(now + 10);
    assertThat(Timer.later(now, now + 10)).isEqualTo(now + 10);
  }

  @Test
  void stoppedTimerIsNeverDue() {
    timer.setNoLaterThan(10);
    assertThat(timer.isPending(0)).isTrue();
    timer.stop();

    assertThat(timer.isRunning()).isFalse();
    assertThat(timer.isPending(0)).isFalse();
    assertThat(timer.earliest(20)).isEqualTo(20);
  }
}
