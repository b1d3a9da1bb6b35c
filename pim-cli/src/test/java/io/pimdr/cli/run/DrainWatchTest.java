package io.pimdr.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.core.DrainStatus;
import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DrainWatchTest implements TimerPort {
  private record Lan(DrainStatus drainStatus, int liveFlows, int unconfirmedFlows, boolean isAlone)
      implements DrainWatch.Drained {
    @Override
    public long drainChanged() {
      return 0;
    }

    @Override
    public Duration releaseTimeout() {
      return Duration.ofSeconds(60);
    }
  }

  private long now;
  private long deadline;
  private Runnable pending;

  /** Beside an interface that has drained. */
  @ParameterizedTest
  @CsvSource({
    "DRAINED,      0, 0, false, 0,  true,  nothing is left",
    "DRAINED,      0, 3, false, 0,  true,  silent flows that no other router confirmed: 3",
    "DRAINING,     2, 0, false, 62, false, no other router has taken: 2",
    "DRAINING,     0, 0, false, 62, true,  timed out",
    "NO_SUCCESSOR, 2, 0, false, 2,  false, no successor",
    "NO_SUCCESSOR, 2, 0, true,  2,  true,  no other router has taken: 2",
    "IN_SERVICE,   0, 0, false, 0,  false, resumed"
  })
  void itEndsInTimeAndIsCleanOnlyIfNoNeighbourFailedToTakeTraffic(
      DrainStatus status,
      int live,
      int silent,
      boolean alone,
      int seconds,
      boolean clean,
      String words) {
    List<Lan> lans =
        List.of(new Lan(DrainStatus.DRAINED, 0, 0, false), new Lan(status, live, silent, alone));
    List<DrainWatch.Outcome> outcomes = new ArrayList<>();
    DrainWatch.await(() -> lans, this, outcomes::add);
    while (pending != null) {
      Runnable due = pending;
      cancel();
      now = deadline;
      due.run();
    }
    assertThat(Duration.ofNanos(now).toSeconds()).isEqualTo(seconds);
    assertThat(outcomes).hasSize(1);
    assertThat(outcomes.get(0).clean()).isEqualTo(clean);
    assertThat(outcomes.get(0).words()).contains(words);
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    this.deadline = deadline;
    pending = wakeUp;
  }

  @Override
  public void cancel() {
    pending = null;
  }
}
