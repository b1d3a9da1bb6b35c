package io.pimdr.benchmarks;

import static java.util.Objects.requireNonNull;

import com.google.common.math.Quantiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.openjdk.jmh.results.BenchmarkResult;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** What a {@link SideBySide} benchmark measured. In a round each side has one turn. */
final class Timings {
  /**
   * How long to measure.
   *
   * @param forks JVMs, one after the other, as each compiles a little differently
   * @param warmUpMillis in each JVM, for all the sides together
   * @param rounds in each JVM
   */
  record Effort(int forks, int warmUpMillis, int rounds) {
    static final Effort QUICK = new Effort(1, 2_000, 11);
    static final Effort FULL = new Effort(3, 4_000, 21);
  }

  private static final int TURN_MILLIS = 20;

  private final Map<String, List<Double>> nanosByRound = new HashMap<>();

  /** Takes the nanoseconds of a batch in each turn, in the order of the turns. */
  Timings(List<Side> sides, List<Double> turns) {
    for (int turn = 0; turn < turns.size(); turn++) {
      Side side = sides.get(turn % sides.size());
      nanosByRound
          .computeIfAbsent(side.name(), name -> new ArrayList<>())
          .add(turns.get(turn) / side.operations());
    }
  }

  static Timings measure(SideBySide benchmark, Effort effort) throws RunnerException {
    List<Side> sides = benchmark.sides();
    int warmUpRounds = effort.warmUpMillis() / (TURN_MILLIS * sides.size());
    Options options =
        new OptionsBuilder()
            .include(Pattern.quote(benchmark.getClass().getCanonicalName() + ".batch"))
            .forks(effort.forks())
            .warmupIterations(warmUpRounds * sides.size())
            .warmupTime(TimeValue.milliseconds(TURN_MILLIS))
            .measurementIterations(effort.rounds() * sides.size())
            .measurementTime(TimeValue.milliseconds(TURN_MILLIS))
            .syncIterations(false)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    List<Double> turns = new ArrayList<>();
    for (BenchmarkResult fork : new Runner(options).runSingle().getBenchmarkResults()) {
      for (IterationResult turn : fork.getIterationResults()) {
        turns.add(counter(turn, "cpuNanos") / counter(turn, "batches"));
      }
    }
    return new Timings(sides, turns);
  }

  static double counter(IterationResult turn, String name) {
    return requireNonNull(turn.getSecondaryResults().get(name), name).getScore();
  }

  /** Returns the time of one operation, as the median over the rounds. */
  double nanos(String side) {
    return Quantiles.median().compute(rounds(side));
  }

  /** Returns the median of the ratio within a round, which cancels a drift in the machine. */
  double ratio(String side, String baseline) {
    double[] ratios = new double[rounds(side).size()];
    Arrays.setAll(ratios, round -> rounds(side).get(round) / rounds(baseline).get(round));
    return Quantiles.median().compute(ratios);
  }

  private List<Double> rounds(String side) {
    return requireNonNull(nanosByRound.get(side), side);
  }
}
