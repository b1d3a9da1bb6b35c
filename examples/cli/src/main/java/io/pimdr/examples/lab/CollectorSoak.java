package io.pimdr.examples.lab;

import static io.pimdr.examples.lab.Host.A;
import static io.pimdr.examples.lab.Host.B;

import com.google.common.io.Closer;
import io.pimdr.codec.AddressFamily;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Pairs of routers with busy collectors, a LAN for each BFD interval, all at the same time. */
final class CollectorSoak {
  private static final Pattern PAUSE = Pattern.compile("Total: (\\d+) ns");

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
      Wait.sleep(length);
      Instant end = Instant.now();
      out.println("interval  false failovers  collections  longest safepoint");
      lans.forEach(lan -> out.println(row(lan, start, end)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Router start(Network network, Host host, Duration interval) {
    return Router.on(network, host)
        .flows(2)
        .bfd(interval, "")
        .option("--realtime")
        .jvm(BusyRouter.class, List.of("-Xlog:async", "-Xlog:gc,safepoint:stdout:utctime"))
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
