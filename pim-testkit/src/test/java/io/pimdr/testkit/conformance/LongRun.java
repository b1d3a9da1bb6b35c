package io.pimdr.testkit.conformance;

import io.pimdr.testkit.AuditedRun;
import io.pimdr.testkit.Failure;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Violation;
import io.pimdr.testkit.conformance.DeliveryHistory.Claim;
import java.io.PrintStream;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/**
 * Runs many random histories on every core, and goes on after failures. With a count of 1 it prints
 * the shrunk history as a scenario file. The seeds are those of {@link RandomHistoryTest}.
 */
public final class LongRun {
  private static final RouterUnderTest.Factory LIBRARY = RouterUnderTest.library();
  private static final Profile ALL = Profile.of(Feature.values());
  private static final String KINDS = "delivery|rival|mended|faulty|planned|watch";

  private final String kind;
  private final PrintStream out;
  private final Map<String, Integer> totals = new TreeMap<>();
  private int failed;
  private double mendable;
  private double judged;

  private LongRun(String kind, PrintStream out) {
    this.kind = kind;
    this.out = out;
  }

  /** Exits with 1 if a history failed, and 2 for bad arguments. */
  public static void main(String[] args) {
    System.exit(run(System.out, args));
  }

  static int run(PrintStream out, String... args) {
    if (!String.join(" ", args).matches("(" + KINDS + ") \\d{1,18} [1-9]\\d{0,8}")) {
      out.println("usage: LongRun " + KINDS + " FIRST-SEED COUNT");
      return 2;
    }
    LongRun run = new LongRun(args[0], out);
    long first = Long.parseLong(args[1]);
    int count = Integer.parseInt(args[2]);
    if (count == 1) {
      return run.shrink(first);
    }
    LongStream.range(first, first + count).parallel().forEach(run::play);
    run.printTotals(count);
    return run.failed == 0 ? 0 : 1;
  }

  private static OpenHistory delivery(Dice dice) {
    return DeliveryHistory.ofLibrary(dice, Claim.values());
  }

  private History framed(Dice dice) {
    return switch (kind) {
      case "mended" -> DeliveryHistory.mended(dice, Cast.allOurs(dice));
      case "faulty" -> FaultyHistory.of(dice);
      default -> PlannedHistory.ofLibrary(dice);
    };
  }

  private int shrink(long seed) {
    Dice dice = new Dice(seed, ALL);
    Consumer<RouterUnderTest.Factory> check =
        switch (kind) {
          case "delivery" -> delivery(dice)::check;
          case "watch" -> WatchHistory.of(dice)::check;
          case "rival" -> RivalHistory.ofLibrary(dice)::check;
          default -> framed(dice)::check;
        };
    Violation violation = Violation.of(() -> check.accept(LIBRARY));
    if (violation == null) {
      out.println("# It holds.");
      return 0;
    }
    violation.getMessage().lines().forEach(line -> out.println("# " + line));
    out.print(violation.scenario == null ? "" : violation.scenario.toYaml());
    if (violation.getCause() != null) {
      violation.getCause().printStackTrace();
    }
    return 1;
  }

  private void play(long seed) {
    Dice dice = new Dice(seed, ALL);
    Map<String, String> failures = new TreeMap<>();
    Violation violation =
        switch (kind) {
          case "delivery" -> Violation.of(() -> play(delivery(dice).scenario(), failures));
          case "watch" -> Violation.of(() -> play(WatchHistory.of(dice).scenario(), failures));
          case "rival" -> RivalHistory.ofLibrary(dice).outcome(LIBRARY);
          default -> Violation.of(() -> play(framed(dice).scenario(), failures));
        };
    if (violation != null) {
      String message = violation.getMessage().lines().findFirst().orElse("");
      String thrown = message.contains("a storm") ? "storm" : "exception";
      failures.put(violation.getCause() == null ? "worse than plain PIM" : thrown, message);
    }
    record(seed, failures);
  }

  private void play(Scenario scenario, Map<String, String> failures) {
    AuditedRun run = AuditedRun.of(scenario, new StormWatch());
    for (Failure failure : run.failures()) {
      String key = failure.expected().split(":", 2)[0];
      String duty = failure.found().contains("Register") ? " (Registers)" : "";
      failures.putIfAbsent(key + duty, failure.toString());
    }
    synchronized (this) {
      mendable += run.mendable() / 1e9;
      judged += run.judged() / 1e9;
    }
  }

  private synchronized void record(long seed, Map<String, String> failures) {
    if (!failures.isEmpty()) {
      failed++;
      failures.keySet().forEach(key -> totals.merge(key, 1, Integer::sum));
      out.println(seed + " " + String.join("; ", failures.values()));
    }
  }

  private void printTotals(int count) {
    out.printf(Locale.ROOT, "%s: %d of %d histories failed%n", kind, failed, count);
    totals.forEach((key, histories) -> out.printf(Locale.ROOT, "%8d %s%n", histories, key));
    if (mendable > 0) {
      out.printf(
          Locale.ROOT,
          "Flows were dark for %.0f s that one of ours could have mended; %.1f%% is excused%n",
          mendable,
          100 * (1 - judged / mendable));
    }
  }
}
