package io.pimdr.benchmarks;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** The benchmarks/run command. */
public final class Main {
  private static final String USAGE =
      """
      usage: benchmarks/run [--quick] [--json]
             benchmarks/run --jmh ARGUMENT...

      Measures speed and memory beside their baselines. docs/performance.md has the method.

        --quick  one JVM for each benchmark, and fewer rounds: under two minutes
        --json   print the headline figures as one JSON object, and their table on standard error
        --jmh    pass the rest to JMH, as in: --jmh Hello -p side=decode -prof gc

      A missed target is a result, not an error: the exit status is 0 unless measuring failed.""";

  private Main() {}

  /** Prints the results on standard output, and everything else on standard error. */
  public static void main(String[] args) throws IOException {
    if (args.length > 0 && args[0].equals("--jmh")) {
      org.openjdk.jmh.Main.main(Arrays.copyOfRange(args, 1, args.length));
    } else {
      PrintStream out = System.out;
      System.setOut(System.err);
      System.exit(run(List.of(args), out, System.err));
    }
  }

  static int run(List<String> args, PrintStream out, PrintStream err) {
    if (args.contains("--help") || args.contains("-h")) {
      out.println(USAGE);
      return 0;
    }
    for (String arg : args) {
      if (!arg.equals("--quick") && !arg.equals("--json")) {
        err.println("benchmarks/run: unknown argument '" + arg + "'\n" + USAGE);
        return 2;
      }
    }
    Suite suite =
        new Suite(args.contains("--quick") ? Timings.Effort.QUICK : Timings.Effort.FULL, err);
    try {
      List<Figure> figures = new ArrayList<>(suite.headline());
      if (args.contains("--json")) {
        err.println(Figure.table(figures));
        out.println(Figure.json(figures));
      } else {
        figures.addAll(suite.scale());
        out.println(Figure.table(figures));
      }
    } catch (RunnerException e) {
      err.print("benchmarks/run: measuring failed: " + Throwables.getStackTraceAsString(e));
      return 1;
    }
    if (out.checkError()) {
      err.println("benchmarks/run: cannot write to standard output");
      return 1;
    }
    return 0;
  }
}
