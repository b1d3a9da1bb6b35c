package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkArgument;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.Blackhole;

/**
 * A benchmark whose sides take turns in one JVM, an iteration each. JMH would otherwise time them
 * seconds apart, and on a shared machine the ratio would be mostly noise. {@link Timings} tells the
 * iterations apart again.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-XX:+UseG1GC", "-Xms512m", "-Xmx512m", "-Xmn64m", "-XX:+UseTransparentHugePages"})
public abstract class SideBySide {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** A turn's processor time which, unlike JMH's own score, leaves out other processes' slices. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Usage {
    public long cpuNanos;
    public long batches;
  }

  /** The name of one side to run alone, as a profiler needs; or "all". */
  @Param("all")
  public String side = "all";

  private final List<Work> works = new ArrayList<>();
  private Work current = results -> {};
  private int turn;

  abstract List<Side> sides();

  @Setup(Level.Trial)
  public void setUp() {
    for (Side each : sides()) {
      if (side.equals("all") || side.equals(each.name())) {
        works.add(each.setUp().get());
      }
    }
    checkArgument(
        !works.isEmpty(),
        "side is %s; it must be all, or one of %s",
        side,
        sides().stream().map(Side::name).toList());
    // The state of a router is long-lived: do not time its promotion.
    System.gc();
  }

  /** A batch that is not timed takes the caches back from the side before. */
  @Setup(Level.Iteration)
  public void nextTurn(Blackhole results) {
    current = works.get(turn++ % works.size());
    current.prepare();
    current.run(results);
  }

  @Setup(Level.Invocation)
  public void prepare() {
    current.prepare();
  }

  @Benchmark
  public void batch(Usage usage, Blackhole results) {
    long start = THREADS.getCurrentThreadCpuTime();
    current.run(results);
    usage.cpuNanos += THREADS.getCurrentThreadCpuTime() - start;
    usage.batches++;
  }

  @TearDown(Level.Trial)
  public void verify() {
    works.forEach(Work::verify);
  }
}
