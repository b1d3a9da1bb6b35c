package io.pimdr.testkit.conformance;

import static java.util.Objects.requireNonNull;

import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Violation;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Ways to use a rig. */
final class Rigs {
  /** Real time is never a reason to fail, short of this. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final Duration STEP = Duration.ofMillis(1);

  private Rigs() {}

  /** Returns a trial that runs on a rig of its own. */
  static <R extends Contracts.Rig> Consumer<Dice> each(
      Supplier<? extends R> rigs, BiConsumer<R, Dice> trial) {
    return dice -> {
      try (R rig = rigs.get()) {
        trial.accept(rig, dice);
      }
    };
  }

  /** Runs a task on the loop, and brings back its result or what it threw. */
  static <T> T call(Contracts.Rig rig, Supplier<T> task) {
    CompletableFuture<T> result = new CompletableFuture<>();
    rig.onLoop(
        () -> {
          try {
            result.complete(task.get());
          } catch (RuntimeException e) {
            result.completeExceptionally(e);
          }
        });
    Violation.require(result.isDone(), "the rig's onLoop did not wait for its task");
    try {
      return result.join();
    } catch (CompletionException e) {
      throw (RuntimeException) requireNonNull(e.getCause());
    }
  }

  static void run(Contracts.Rig rig, Runnable task) {
    call(
        rig,
        () -> {
          task.run();
          return true;
        });
  }

  /** Lets time pass until this holds on the loop, or patience ends. The caller then judges. */
  static void await(Contracts.Rig rig, Supplier<Boolean> condition) {
    for (long left = PATIENCE.dividedBy(STEP); left > 0 && !call(rig, condition); left--) {
      rig.pass(STEP);
    }
  }
}
