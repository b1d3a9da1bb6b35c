package io.pimdr.benchmarks;

import com.google.common.math.Quantiles;
import com.sun.management.GarbageCollectionNotificationInfo;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import javax.management.Notification;
import javax.management.NotificationEmitter;
import javax.management.openmbean.CompositeData;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** How late a {@link BusyRouter} is with its BFD. An iteration has each of the four events once. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@Warmup(iterations = 0)
@Measurement(iterations = 1, time = 1, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-XX:+UseG1GC", "-Xms1g", "-Xmx1g", "-Xmn64m", "-XX:+UseTransparentHugePages"})
public class DelayBenchmark {
  private static final int REHEARSALS = 10;
  private static final int REHEARSAL_FLOWS = 10_000;

  /** In milliseconds. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Times {
    public double add;
    public double drain;
    public double takeover;
    public double uplink;
    public double lastChange;
    public double lastClaim;
    public double pause;
  }

  /** The iterations of one run. */
  record Result(List<IterationResult> iterations) {
    /** Returns the median of a field of {@link Times}. */
    double millis(String field) {
      return Quantiles.median()
          .compute(iterations.stream().map(each -> Timings.counter(each, field)).toList());
    }
  }

  @Param("1000000")
  public int flows;

  private final AtomicLong longestPause = new AtomicLong();

  static Result measure(int flows, int iterations) throws RunnerException {
    OptionsBuilder options = new OptionsBuilder();
    options
        .include(Pattern.quote(DelayBenchmark.class.getName()))
        .param("flows", Integer.toString(flows))
        .measurementIterations(iterations)
        .syncIterations(false)
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
    RunResult run = new Runner(options.build()).runSingle();
    return new Result(
        run.getBenchmarkResults().stream()
            .flatMap(fork -> fork.getIterationResults().stream())
            .toList());
  }

  @Setup
  public void rehearse() {
    for (int i = 0; i < REHEARSALS; i++) {
      run(REHEARSAL_FLOWS, new Times());
    }
    ManagementFactory.getGarbageCollectorMXBeans()
        .forEach(
            collector ->
                ((NotificationEmitter) collector)
                    .addNotificationListener((notice, unused) -> collected(notice), null, null));
  }

  private void collected(Notification notice) {
    CompositeData data = (CompositeData) notice.getUserData();
    long millis = GarbageCollectionNotificationInfo.from(data).getGcInfo().getDuration();
    longestPause.accumulateAndGet(millis, Math::max);
  }

  @Benchmark
  public void events(Times times) {
    run(flows, times);
  }

  private void run(int count, Times times) {
    BusyRouter router = new BusyRouter(count);
    longestPause.set(0);
    times.add = router.add() / 1e6;
    times.drain = router.drain() / 1e6;
    times.takeover = router.takeOver() / 1e6;
    times.lastChange = router.costOfTakeover().changes() / 1e6;
    times.lastClaim = router.costOfTakeover().claims() / 1e6;
    times.uplink = router.loseUplink() / 1e6;
    times.pause = (double) longestPause.get();
  }
}
