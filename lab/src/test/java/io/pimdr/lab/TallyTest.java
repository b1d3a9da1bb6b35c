package io.pimdr.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class TallyTest {
  private static final long MS = 1_000_000;

  @Test
  void countsLossesCopiesAndSilenceInsideItsWindow() {
    Tally tally = new Tally(1, 10, 0);
    tally.arrived(0, 9, 0);
    tally.arrived(0, 10, MS);
    tally.arrived(0, 10, 2 * MS);
    tally.arrived(0, 14, 5 * MS);
    tally.arrived(0, 13, 6 * MS);
    tally.arrived(0, 16, 7 * MS);
    assertThat(Tally.Result.sum(tally.results(15, 7 * MS)))
        .isEqualTo(new Tally.Result(5, 2, 1, Duration.ofMillis(4)));
  }

  @Test
  void aFlowThatNeverReturnsIsSilentToTheEnd() {
    Tally tally = new Tally(2, 0, 0);
    for (int sequence = 0; sequence < 3; sequence++) {
      tally.arrived(0, sequence, sequence * MS);
    }
    assertThat(tally.reached(0)).isFalse();
    assertThat(Tally.Result.sum(tally.results(3, 3 * MS)))
        .isEqualTo(new Tally.Result(6, 3, 0, Duration.ofMillis(3)));
  }
}
