package io.pimdr.benchmarks;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** What is measured, against what, and its target. */
final class Suite {
  private static final List<String> EVENTS = List.of("add", "drain", "uplink", "takeover");

  private final Timings.Effort effort;
  private final PrintStream progress;

  Suite(Timings.Effort effort, PrintStream progress) {
    this.effort = effort;
    this.progress = progress;
  }

  /** Returns the figures that have a JSON key. */
  List<Figure> headline() throws RunnerException {
    Timings hello = time(new HelloBenchmark());
    Timings hash = time(new HashBenchmark());
    Timings takeover = time(new TakeoverBenchmark());
    Timings card = time(new LineCardBenchmark());
    Timings watch = time(new WatchBenchmark());
    progress.println("benchmarks/run: timing DelayBenchmark");
    DelayBenchmark.Result small = DelayBenchmark.measure(100_000, 5);
    DelayBenchmark.Result large = DelayBenchmark.measure(1_000_000, effort.forks());
    progress.println("benchmarks/run: measuring memory");
    return List.of(
        ratio("decode_time_vs_onos", 0.5, hello, "decode", "onos-decode"),
        ratio("encode_time_vs_onos", 0.25, hello, "encode", "onos-encode"),
        ratio("refresh_time_vs_onos_decode", 0.5, hello, "refresh", "onos-decode"),
        allocation(),
        ratio("hash_time_vs_plain_loop", 2, hash, "hash", "plain-loop"),
        ratio("takeover_time_vs_plain_loop", 3, takeover, "takeover-100k", "plain-100k"),
        Figure.of(
            "takeover_growth_10x",
            takeover.ratio("takeover-1m", "takeover-100k"),
            12,
            "%s; the plain loop grows %.1f times; with warm caches, %.1f: %s",
            times(takeover, "takeover-1m", "takeover-100k"),
            takeover.ratio("plain-1m", "plain-100k"),
            takeover.ratio("cached-1m", "cached-100k"),
            times(takeover, "cached-1m", "cached-100k")),
        retention(),
        cores("cores_for_4096_interfaces", 0.25, card, "two-heads"),
        cores("cores_for_4096_point_to_point", 1, card, "point-to-point"),
        interfaceGrowth(card),
        Figure.of(
            "cores_to_watch_10000_flows",
            watch.nanos("watch") / (double) WatchBenchmark.OPERATION.toNanos(),
            0.05,
            "%s in each 100 ms; without the port's lookups, %s",
            print(watch.nanos("watch")),
            print(watch.nanos("no-lookup"))),
        Figure.of(
            "bytes_to_watch_10000_flows",
            Memory.perWatchTime(true),
            1,
            "in each watchTime; without the port's lookups, %.1f",
            Memory.perWatchTime(false)),
        Figure.of(
            "longest_bfd_delay_ms",
            EVENTS.stream().mapToDouble(large::millis).max().orElseThrow(),
            2,
            "%s; with 100,000 flows: %s",
            delays(large),
            delays(small)),
        Figure.of(
            "whole_takeover_ms",
            small.millis("lastClaim"),
            Figure.NO_LIMIT,
            "100,000 flows, to the last claim; to the last change, %.1f; 1,000,000: %.1f and %.1f",
            small.millis("lastChange"),
            large.millis("lastClaim"),
            large.millis("lastChange")));
  }

  private static String delays(DelayBenchmark.Result result) {
    return Stream.concat(EVENTS.stream(), Stream.of("pause"))
        .map(name -> String.format(Locale.ROOT, "%s %.1f", name, result.millis(name)))
        .collect(Collectors.joining(", "));
  }

  private static Figure cores(String name, double limit, Timings card, String side) {
    double elapsed = (double) LineCardBenchmark.OPERATION.toNanos();
    return Figure.of(
        name, card.nanos(side) / elapsed, limit, "%s in each 10 ms", print(card.nanos(side)));
  }

  private static Figure interfaceGrowth(Timings card) {
    double many = LineCardBenchmark.INTERFACES;
    double few = LineCardBenchmark.FEW_INTERFACES;
    return Figure.of(
        "interface_cost_growth_16x",
        card.ratio("two-heads", "few") * few / many,
        2,
        "%s / %s for an interface in each 10 ms",
        print(card.nanos("two-heads") / many),
        print(card.nanos("few") / few));
  }

  /** Returns the other figures for many interfaces, and those for many neighbours. */
  List<Figure> scale() throws RunnerException {
    List<Figure> figures = new ArrayList<>();
    Timings card = time(new LineCardBenchmark.Others());
    figures.add(cores("4096 interfaces, four heads", 1, card, "four-heads"));
    figures.add(cores("4096 PimDrivers, two heads", 1, card, "drivers"));
    Timings lan = time(new NeighborsBenchmark());
    List<Integer> sizes = NeighborsBenchmark.SIZES;
    for (boolean drlb : List.of(false, true)) {
      for (int i = 1; i < sizes.size(); i++) {
        String name =
            sizes.get(i) + " neighbours over " + sizes.get(i - 1) + (drlb ? ", DRLB" : "");
        figures.add(
            ratio(
                name,
                10,
                lan,
                NeighborsBenchmark.side(drlb, sizes.get(i)),
                NeighborsBenchmark.side(drlb, sizes.get(i - 1))));
      }
    }
    return figures;
  }

  private static Figure allocation() {
    Memory.Allocation hello = Memory.perHello();
    Memory.Allocation bfd = Memory.perBfdPacket();
    Memory.Allocation worst = hello.worse(bfd);
    return Figure.of(
        "steady_state_bytes_per_op",
        Math.max(worst.in(), worst.out()),
        1,
        "Hello in %.3f, out %.3f; BFD in %.3f, out %.3f",
        hello.in(),
        hello.out(),
        bfd.in(),
        bfd.out());
  }

  /** The figure depends on how lately the table has grown, so try sizes over one doubling. */
  private static Figure retention() {
    DoubleSummaryStatistics bytes =
        IntStream.rangeClosed(10, 20)
            .mapToDouble(i -> Memory.perFlow(i * 10_000))
            .summaryStatistics();
    return Figure.of(
        "bytes_per_flow",
        bytes.getMax(),
        128,
        "the worst from 100,000 to 200,000 flows; the best is %.1f",
        bytes.getMin());
  }

  private Timings time(SideBySide benchmark) throws RunnerException {
    progress.println("benchmarks/run: timing " + benchmark.getClass().getSimpleName());
    return Timings.measure(benchmark, effort);
  }

  private static Figure ratio(
      String name, double limit, Timings timings, String side, String baseline) {
    return Figure.of(
        name, timings.ratio(side, baseline), limit, "%s", times(timings, side, baseline));
  }

  private static String times(Timings timings, String side, String baseline) {
    return print(timings.nanos(side)) + " / " + print(timings.nanos(baseline));
  }

  private static String print(double nanos) {
    if (nanos < 1e3) {
      return String.format(Locale.ROOT, "%.1f ns", nanos);
    }
    return nanos < 1e6
        ? String.format(Locale.ROOT, "%.1f us", nanos / 1e3)
        : String.format(Locale.ROOT, "%.2f ms", nanos / 1e6);
  }
}
