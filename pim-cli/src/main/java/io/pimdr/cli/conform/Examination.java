package io.pimdr.cli.conform;

import io.pimdr.codec.AddressFamily;
import io.pimdr.testkit.dialogue.Bench.Command;
import io.pimdr.testkit.dialogue.Dialogue;
import io.pimdr.testkit.dialogue.Examiner;
import io.pimdr.testkit.dialogue.Verdict;
import io.pimdr.testkit.dialogue.Verdict.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** One run: each dialogue in each family, the families side by side where they can be. */
final class Examination implements AutoCloseable {
  private final Target target;
  private final long seed;
  private final Consumer<Finding> progress;
  private final List<LiveBench> benches = new CopyOnWriteArrayList<>();
  private final List<Finding> findings = new ArrayList<>();

  Examination(Target target, long seed, Consumer<Finding> progress) {
    this.target = target;
    this.seed = seed;
    this.progress = progress;
  }

  /** Adds a family, once its commands have been seen to work. */
  void add(LiveBench bench) {
    for (Command command : List.of(Command.DR, Command.NEIGHBORS)) {
      try {
        if (bench.has(command)) {
          bench.run(command).join();
        }
      } catch (CompletionException e) {
        String why = Objects.requireNonNullElse(e.getCause(), e).getMessage();
        throw target.error("commands", "the " + Target.word(command) + " command failed: " + why);
      }
    }
    benches.add(bench);
  }

  /** Adds a family in which no Hellos came. That fails the first rule, which asks for them. */
  void addSilent(AddressFamily family, List<Dialogue> rules) {
    Dialogue periodic = Dialogue.all(target.profile()).get(0);
    String why =
        "no periodic, well-formed %s Hellos came from the router; if its period is above 30 s, set hello-period"
            .formatted(family);
    report(
        new Finding(periodic, family, Verdict.of(Outcome.FAIL, why), Duration.ZERO, new byte[0]));
    Verdict skipped = Verdict.of(Outcome.SKIPPED, "the router was not heard");
    rules.stream()
        .filter(rule -> !rule.toString().equals(periodic.toString()))
        .forEach(rule -> report(new Finding(rule, family, skipped, Duration.ZERO, new byte[0])));
  }

  List<Finding> run(List<Dialogue> rules) {
    Map<LiveBench, Examiner> examiners = new LinkedHashMap<>();
    benches.forEach(bench -> examiners.put(bench, new Examiner(bench, target.profile())));
    List<Dialogue> quiet = rules.stream().filter(rule -> !rule.disturbs()).toList();
    ExecutorService threads = Executors.newCachedThreadPool();
    CompletableFuture<?>[] sides =
        examiners.entrySet().stream()
            .map(
                side ->
                    CompletableFuture.runAsync(
                        () -> check(side.getKey(), side.getValue(), quiet), threads))
            .toArray(CompletableFuture<?>[]::new);
    threads.shutdown();
    try {
      CompletableFuture.allOf(sides).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
    List<Dialogue> disturbing = rules.stream().filter(Dialogue::disturbs).toList();
    examiners.forEach((bench, examiner) -> check(bench, examiner, disturbing));
    return List.copyOf(findings);
  }

  private void check(LiveBench bench, Examiner examiner, List<Dialogue> rules) {
    for (Dialogue rule : rules) {
      Duration start = bench.now();
      Verdict verdict = examiner.check(rule, seed);
      byte[] capture =
          verdict.outcome() == Outcome.FAIL
              ? bench.capture(verdict.from(), verdict.to())
              : new byte[0];
      report(
          new Finding(rule, bench.router().family(), verdict, bench.now().minus(start), capture));
    }
  }

  private synchronized void report(Finding finding) {
    findings.add(finding);
    progress.accept(finding);
  }

  @Override
  public void close() {
    benches.forEach(LiveBench::close);
  }
}
