package io.pimdr.cli.run;

import io.pimdr.core.DrainStatus;
import io.pimdr.core.PimInterface;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.function.Consumer;

/** What SIGTERM does: a drain that always ends, and that a second signal cuts short. */
final class Shutdown {
  /** How long a DR with no successor waits for one. */
  static final Duration GRACE = Duration.ofSeconds(2);

  private final PimDriver driver;
  private final TimerPort timer;
  private final Consumer<String> stop;
  private boolean begun;

  /** {@code stop} is told why it is time to say goodbye. */
  Shutdown(PimDriver driver, TimerPort timer, Consumer<String> stop) {
    this.driver = driver;
    this.timer = timer;
    this.stop = stop;
  }

  void signalled() {
    if (begun) {
      stop.accept("a second signal skips the drain");
    } else {
      begun = true;
      driver.apply(PimInterface::drain);
    }
  }

  /** This comes inside a call to the driver, so the stop is left to a timer. */
  void statusChanged(DrainStatus status) {
    switch (status) {
      case DRAINED -> stopAfter(Duration.ZERO, "nothing is left to hand over");
      case NO_SUCCESSOR -> stopAfter(GRACE, "no successor came in " + GRACE.toSeconds() + " s");
      case DRAINING ->
          stopAfter(driver.view().config().releaseTimeout().plus(GRACE), "the drain timed out");
      case IN_SERVICE -> timer.cancel();
    }
  }

  private void stopAfter(Duration delay, String why) {
    timer.schedule(timer.now() + delay.toNanos(), () -> stop.accept(why));
  }
}
