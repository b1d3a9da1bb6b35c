package io.pimdr.lab;

import com.google.common.base.Splitter;
import io.pimdr.cli.Main;
import io.pimdr.cli.run.RunCommand;
import io.pimdr.codec.AddressFamily;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The cost of many interfaces: two of our routers and two BIRDs, all at once. Each pair has links
 * of its own, with one point-to-point BFD session on each.
 */
final class ManyInterfaces {
  private static final int LINKS = 250;
  private static final int INTERVAL_MS = 50;

  /** Long enough for the JVM's compiler to finish. */
  private static final Duration SETTLE = Duration.ofSeconds(10);

  /** One process, and how to count its sessions that are Up and the times that one has failed. */
  private record Speaker(String name, Child process, LongSupplier up, LongSupplier failures) {}

  private record Sample(long time, long cpu, long packets, long failures) {}

  private final Sandbox sandbox;
  private final boolean ipv4;

  private ManyInterfaces(Sandbox sandbox, AddressFamily family) {
    this.sandbox = sandbox;
    ipv4 = family == AddressFamily.IPV4;
  }

  static void run(AddressFamily family, Duration time, PrintWriter out) {
    Sandbox.require("bird", "bird2");
    try (Sandbox sandbox = new Sandbox()) {
      new ManyInterfaces(sandbox, family).measure(time, out);
    }
  }

  private void measure(Duration time, PrintWriter out) {
    connect("pim");
    connect("bird");
    List<Speaker> all = List.of(ours(1), ours(2), bird(1), bird(2));
    for (Speaker speaker : all) {
      if (!Wait.within(Wait.PATIENCE, () -> speaker.up.getAsLong() == LINKS)) {
        throw new LabFailure(
            "%s has %d sessions Up, and last said: %s"
                .formatted(speaker.name, speaker.up.getAsLong(), speaker.process.last(".")));
      }
    }
    Wait.sleep(SETTLE);
    List<Sample> before = all.stream().map(ManyInterfaces::sample).toList();
    Wait.sleep(time);
    List<Sample> after = all.stream().map(ManyInterfaces::sample).toList();

    out.printf(
        Locale.ROOT,
        "%d links, BFD at %d ms x 3, for %d s%n",
        LINKS,
        INTERVAL_MS,
        time.toSeconds());
    out.println("process   cores  sent/s  sessions up  failures  RSS MB  PSS MB");
    double[] cores = new double[all.size()];
    for (int i = 0; i < all.size(); i++) {
      Speaker speaker = all.get(i);
      double nanos = after.get(i).time - before.get(i).time;
      cores[i] = (after.get(i).cpu - before.get(i).cpu) / nanos;
      out.printf(
          Locale.ROOT,
          "%-8s  %.3f  %6.0f  %11d  %8d  %6d  %6d%n",
          speaker.name,
          cores[i],
          (after.get(i).packets - before.get(i).packets) / nanos * 1e9,
          speaker.up.getAsLong(),
          after.get(i).failures - before.get(i).failures,
          megabytes(speaker, "status", "VmRSS:"),
          megabytes(speaker, "smaps_rollup", "Pss:"));
    }
    out.printf(
        Locale.ROOT,
        "our CPU time over BIRD's: %.2f%n",
        (cores[0] + cores[1]) / (cores[2] + cores[3]));
  }

  private void connect(String pair) {
    sandbox.addNamespace(pair + 1);
    sandbox.addNamespace(pair + 2);
    String far = sandbox.namespace(pair + 2);
    ip(pair + 1, n -> "link add v%d type veth peer name v%d netns %s".formatted(n, n, far));
    for (int end : List.of(1, 2)) {
      String length = ipv4 ? "/24" : "/64 nodad";
      ip(pair + end, n -> "link set v" + n + " addrgenmode none");
      ip(pair + end, n -> "link set v" + n + " up");
      ip(pair + end, n -> "address add dev v" + n + " " + address(n, end) + length);
    }
  }

  private Speaker ours(int end) {
    String name = "pim" + end;
    String config =
        "defaults: {wait: 2s, bfd: {mode: point-to-point, interval: %dms, multiplier: 3}}\ninterfaces:\n%s"
            .formatted(INTERVAL_MS, each(n -> "- interface: v" + n));
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(RunCommand.jvmFlags());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("run", sandbox.write(name + ".yaml", config).toString()));
    Child child = sandbox.start(name, name, command);
    LongSupplier failures = () -> child.lines("^\\S+ \\S+ \\S+ BFD .* is down").size();
    return new Speaker(name, child, () -> sessionsUp(child), failures);
  }

  /** Counts the interfaces whose last word on BFD is that it is Up. */
  private static long sessionsUp(Child router) {
    return router.lines("^\\S+ \\S+ \\S+ BFD ").stream()
        .collect(
            Collectors.toMap(
                line -> words(line).get(1), line -> line.contains(" is up"), (old, last) -> last))
        .values()
        .stream()
        .filter(up -> up)
        .count();
  }

  private Speaker bird(int end) {
    String name = "bird" + end;
    String config =
        """
        router id 192.0.2.%d;
        log stderr all;
        protocol device {}
        protocol bfd {
          debug { events };
          interface "v*" { interval %d ms; multiplier 3; };
        %s}
        """
            .formatted(
                end,
                INTERVAL_MS,
                each(n -> "neighbor %s dev \"v%d\";".formatted(address(n, 3 - end), n)));
    String file = sandbox.write(name + ".conf", config).toString();
    String socket = sandbox.file(name + ".ctl").toString();
    Child child = sandbox.start(name, name, List.of("bird", "-f", "-c", file, "-s", socket));
    Wait.until(name + " starts", () -> Files.exists(Path.of(socket)));
    return new Speaker(
        name,
        child,
        () ->
            sandbox
                .run("birdc", "-s", socket, "show bfd sessions")
                .lines()
                .filter(row -> row.contains(" Up "))
                .count(),
        () -> child.lines("changed state from Up").size());
  }

  /** CPU time is that of all its threads, in the kernel and out. */
  private static Sample sample(Speaker speaker) {
    long failures = speaker.failures.getAsLong();
    long packets =
        proc(speaker, "net/dev").stream()
            .skip(2)
            .mapToLong(row -> Long.parseLong(words(row).get(10)))
            .sum();
    Duration cpu =
        ProcessHandle.of(speaker.process.pid())
            .flatMap(process -> process.info().totalCpuDuration())
            .orElseThrow(() -> new LabFailure(speaker.name + " has ended"));
    return new Sample(System.nanoTime(), cpu.toNanos(), packets, failures);
  }

  private static long megabytes(Speaker speaker, String file, String key) {
    return proc(speaker, file).stream()
        .filter(line -> line.startsWith(key))
        .mapToLong(line -> Long.parseLong(words(line).get(1)) * 1024 / 1_000_000)
        .sum();
  }

  private static List<String> proc(Speaker speaker, String file) {
    try {
      return Files.readAllLines(Path.of("/proc/" + speaker.process.pid(), file));
    } catch (IOException e) {
      throw new LabFailure(speaker.name + " has ended", e);
    }
  }

  private String address(int link, int end) {
    return (ipv4 ? "198.18.%d.%d" : "fe80::%d:%d").formatted(link, end);
  }

  private void ip(String host, IntFunction<String> command) {
    Path batch = sandbox.write("ip.batch", each(command));
    sandbox.run("ip", "-n", sandbox.namespace(host), "-batch", batch.toString());
  }

  private static String each(IntFunction<String> line) {
    return IntStream.range(0, LINKS).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
  }

  private static List<String> words(String line) {
    return Splitter.onPattern("\\s+").omitEmptyStrings().splitToList(line);
  }
}
