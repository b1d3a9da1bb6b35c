package io.pimdr.lab;

import static io.pimdr.lab.Host.A;
import static io.pimdr.lab.Host.B;

import com.google.common.io.Closer;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.EventLoop;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Pairs of routers with busy collectors, a LAN for each BFD interval, all at the same time. */
final class CollectorSoak {
  private static final long MILLISECOND = 1_000_000;
  private static final Pattern PAUSE = Pattern.compile("Total: (\\d+) ns");

  /** ZGC would keep up with a cycle every few seconds, so it is told to run one each second. */
  private static final List<String> FLAGS =
      List.of("-XX:ZCollectionInterval=1", "-Xlog:async", "-Xlog:gc,safepoint:stdout:utctime");

  private record Lan(Duration interval, List<Router> routers) {}

  private CollectorSoak() {}

  static void run(
      AddressFamily family, List<Duration> intervals, Duration length, PrintWriter out) {
    try (Closer sandboxes = Closer.create()) {
      List<Lan> lans = new ArrayList<>();
      for (Duration interval : intervals) {
        Sandbox sandbox = new Sandbox();
        sandboxes.register(sandbox::close);
        Network network = new Network(sandbox, family);
        lans.add(
            new Lan(interval, List.of(start(network, A, interval), start(network, B, interval))));
      }
      for (Lan lan : lans) {
        Router a = lan.routers.get(0);
        Router b = lan.routers.get(1);
        Wait.until("each router watches the other", () -> a.bfdIsUp(B) && b.bfdIsUp(A));
      }
      Instant start = Instant.now();
      String stalls = watchMachine(length);
      Instant end = Instant.now();
      out.println("interval  false failovers  collections  longest safepoint");
      lans.forEach(lan -> out.println(row(lan, start, end)));
      out.println(stalls);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The control: how late the machine wakes a real-time thread whose JVM makes no garbage. */
  private static String watchMachine(Duration length) {
    EventLoop.useRealTimePriority(20);
    long start = System.nanoTime();
    long longest = 0;
    int stalls = 0;
    for (long last = start; last - start < length.toNanos(); ) {
      LockSupport.parkNanos(MILLISECOND);
      long now = System.nanoTime();
      long late = now - last - MILLISECOND;
      longest = Math.max(longest, late);
      stalls += late > 10 * MILLISECOND ? 1 : 0;
      last = now;
    }
    return String.format(
        Locale.ROOT,
        "the machine itself stalled %d times for over 10 ms; longest %.1f ms",
        stalls,
        longest / 1e6);
  }

  private static Router start(Network network, Host host, Duration interval) {
    return Router.on(network, host)
        .flows(2)
        .bfd(interval, "")
        .option("--realtime")
        .jvm(BusyRouter.class, FLAGS)
        .start();
  }

  private static String row(Lan lan, Instant start, Instant end) {
    List<String> lines = new ArrayList<>();
    for (Router router : lan.routers) {
      if (!router.process().isAlive()) {
        throw new LabFailure("a router died: " + router.process().last("."));
      }
      router.process().lines("^\\[?\\d{4}-\\d\\d-\\d\\dT").stream()
          .filter(line -> !timeOf(line).isBefore(start) && timeOf(line).isBefore(end))
          .forEach(lines::add);
    }
    long longest =
        lines.stream()
            .map(PAUSE::matcher)
            .filter(Matcher::find)
            .mapToLong(match -> Long.parseLong(match.group(1)))
            .max()
            .orElse(0);
    return String.format(
        Locale.ROOT,
        "%5.1f ms  %15d  %11d  %14.2f ms",
        lan.interval.toNanos() / 1e6,
        lines.stream().filter(line -> line.matches("\\S+ neighbour \\S+ lost: .*")).count(),
        lines.stream().filter(line -> line.matches(".* GC\\(\\d+\\) .*->.*")).count(),
        longest / 1e6);
  }

  /** Reads our time stamps and the JVM's, both to the millisecond. */
  private static Instant timeOf(String line) {
    int from = line.startsWith("[") ? 1 : 0;
    return Instant.parse(line.substring(from, from + 23) + "Z");
  }
}
