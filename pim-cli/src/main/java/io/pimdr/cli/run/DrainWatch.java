package io.pimdr.cli.run;

import io.pimdr.core.DrainStatus;
import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Waits for a drain to end, which it always does, and says what stopping would then cost. */
final class DrainWatch {
  /** How long a DR with no successor waits for one. */
  static final Duration GRACE = Duration.ofSeconds(2);

  private static final long POLL = Duration.ofMillis(5).toNanos();

  /** An interface, as a drain sees it. */
  interface Drained {
    DrainStatus drainStatus();

    /** Returns when the status last changed. */
    long drainChanged();

    Duration releaseTimeout();

    /** Returns how many flows with traffic it forwards. */
    int liveFlows();

    /** Returns how many silent flows it gave up with no sign that another router had them. */
    int unconfirmedFlows();

    /** Returns whether it has no neighbour, so that nobody was expected to take over. */
    boolean isAlone();
  }

  /**
   * How a drain ended.
   *
   * @param clean whether every flow with traffic was taken over, on each LAN with another router
   */
  record Outcome(boolean clean, String words) {}

  private final Supplier<? extends Collection<? extends Drained>> interfaces;
  private final TimerPort timer;
  private final Consumer<Outcome> done;
  private final long began;

  private DrainWatch(
      Supplier<? extends Collection<? extends Drained>> interfaces,
      TimerPort timer,
      Consumer<Outcome> done) {
    this.interfaces = interfaces;
    this.timer = timer;
    this.done = done;
    began = timer.now();
  }

  /** Call it once the drain has begun. {@code done} runs on the timer. */
  static void await(
      Supplier<? extends Collection<? extends Drained>> interfaces,
      TimerPort timer,
      Consumer<Outcome> done) {
    timer.schedule(timer.now(), new DrainWatch(interfaces, timer, done)::check);
  }

  private void check() {
    List<Drained> all = List.copyOf(interfaces.get());
    if (any(all, DrainStatus.IN_SERVICE)) {
      done.accept(new Outcome(false, "the router was resumed"));
    } else if (all.stream().allMatch(this::hasEnded)) {
      done.accept(outcome(all));
    } else {
      timer.schedule(timer.now() + POLL, this::check);
    }
  }

  private boolean hasEnded(Drained lan) {
    long waited = Math.min(timer.now() - began, timer.now() - lan.drainChanged());
    return switch (lan.drainStatus()) {
      case DRAINED, IN_SERVICE -> true;
      case NO_SUCCESSOR -> waited >= GRACE.toNanos();
      case DRAINING -> waited >= lan.releaseTimeout().plus(GRACE).toNanos();
    };
  }

  private static Outcome outcome(List<Drained> all) {
    String words =
        any(all, DrainStatus.DRAINING)
            ? "the drain timed out"
            : any(all, DrainStatus.NO_SUCCESSOR)
                ? "no successor came in " + GRACE.toSeconds() + " s"
                : "nothing is left to hand over";
    int live = all.stream().mapToInt(Drained::liveFlows).sum();
    int silent = all.stream().mapToInt(Drained::unconfirmedFlows).sum();
    return new Outcome(
        all.stream().allMatch(lan -> lan.liveFlows() == 0 || lan.isAlone()),
        words
            + (live == 0 ? "" : "; flows with traffic that no other router has taken: " + live)
            + (silent == 0 ? "" : "; silent flows that no other router confirmed: " + silent));
  }

  private static boolean any(List<Drained> all, DrainStatus status) {
    return all.stream().anyMatch(lan -> lan.drainStatus() == status);
  }
}
