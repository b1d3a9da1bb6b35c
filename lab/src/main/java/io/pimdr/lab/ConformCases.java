package io.pimdr.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import io.pimdr.cli.Main;
import io.pimdr.codec.AddressFamily;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** {@code pim conform} against three makes of router, each on a LAN of its own, side by side. */
final class ConformCases {
  private static final Duration DEFAULT_PERIOD = Duration.ofSeconds(30);
  private static final Duration QUICK_PERIOD = Duration.ofSeconds(1);

  /** What docs/conform.md publishes. */
  private static final Set<String> FRR_FAILS =
      Set.of(
          "a Hello with no Holdtime option gets the default",
          "a peer that goes AdminDown stays a neighbour",
          "it elects again when BFD fails the DR");

  private static final Set<String> PIMD_FAILS =
      Set.of(
          "a Hello with no Holdtime option gets the default",
          "an unknown version or type is dropped",
          "unknown options are skipped");

  private final Checks checks;
  private final List<CompletableFuture<Void>> runs = new ArrayList<>();

  ConformCases(Checks checks) {
    this.checks = checks;
  }

  /** With fast Hellos. Ours has the most to show, so two of them share the properties. */
  void quick() {
    begin(
        "ours",
        lan -> lan.ours(QUICK_PERIOD),
        lan -> expect(lan, Set.of(), only("RFC 7761 section", "RFC 8775", "Ruling")));
    begin(
        "ours, extensions",
        lan -> lan.ours(QUICK_PERIOD),
        lan -> expect(lan, Set.of(), only("RFC 588", "RFC 9186", "draft")));
    begin("pimd", lan -> lan.pimd(Duration.ofSeconds(5)), lan -> expect(lan, PIMD_FAILS));
    begin("FRR", lan -> lan.frr(QUICK_PERIOD), lan -> expect(lan, FRR_FAILS));
    begin("guards", lan -> lan.ours(QUICK_PERIOD), this::guards);
    runs.forEach(CompletableFuture::join);
  }

  /** With RFC 7761's timers, at which no property is skipped. */
  void atDefaults() {
    begin("ours", lan -> lan.ours(DEFAULT_PERIOD), lan -> expect(lan, Set.of()));
    begin(
        "pimd",
        lan -> lan.pimd(DEFAULT_PERIOD),
        lan ->
            expect(
                lan,
                Sets.union(PIMD_FAILS, Set.of("a new generation ID gets a Hello within 5 s"))));
    begin("FRR", lan -> lan.frr(DEFAULT_PERIOD), lan -> expect(lan, FRR_FAILS));
    runs.forEach(CompletableFuture::join);
  }

  private static String[] only(String... sources) {
    return Stream.of(sources).map(source -> "--only=" + source).toArray(String[]::new);
  }

  /** Returns once the router runs: starting takes processor time, and the rest hardly any. */
  private void begin(String name, Consumer<ConformTarget> start, Consumer<ConformTarget> test) {
    CompletableFuture<Boolean> started = new CompletableFuture<>();
    Consumer<ConformTarget> steps = start.andThen(lan -> started.complete(true)).andThen(test);
    CompletableFuture<Void> run =
        CompletableFuture.runAsync(() -> run(name, steps), task -> new Thread(task, name).start());
    runs.add(run);
    CompletableFuture.anyOf(started, run).join();
  }

  private void run(String name, Consumer<ConformTarget> steps) {
    try (Sandbox sandbox = new Sandbox()) {
      try {
        steps.accept(new ConformTarget(name, new Network(sandbox, AddressFamily.IPV4)));
      } catch (LabFailure failure) {
        sandbox.haltIfInterrupted();
        synchronized (checks) {
          checks.check(name + ": " + failure.getMessage(), false);
          sandbox.logs().forEach(checks::note);
        }
      }
    }
  }

  private void expect(ConformTarget target, Set<String> failing, String... options) {
    Instant start = Instant.now();
    Child conform = target.conform(options);
    int status = target.finish(conform);
    List<JsonNode> lines = conform.lines("^\\{").stream().map(ConformCases::parse).toList();
    Map<String, List<String>> by = new TreeMap<>();
    lines.forEach(
        line ->
            by.computeIfAbsent(line.path("result").asText(), any -> new ArrayList<>())
                .add(line.path("property").asText()));
    synchronized (checks) {
      checks.note(
          "%s, in %d s: %s"
              .formatted(
                  target.name(),
                  Duration.between(start, Instant.now()).toSeconds(),
                  Maps.transformValues(by, List::size)));
      (lines.isEmpty()
              ? conform.output().lines().toList()
              : lines.stream().filter(line -> line.has("detail")).toList())
          .forEach(checks::note);
      checks.check(
          target.name()
              + " fails "
              + (failing.isEmpty() ? "nothing" : "just the published properties"),
          status == (failing.isEmpty() ? 0 : 1)
              && Set.copyOf(by.getOrDefault("fail", List.of())).equals(failing));
      checks.check(
          target.name() + ": nothing is skipped but for fast Hellos or a busy machine",
          by.containsKey("pass")
              && lines.stream()
                  .filter(line -> line.path("result").asText().equals("skipped"))
                  .map(line -> line.path("detail").asText())
                  .allMatch(
                      why ->
                          why.contains("too slow")
                              || (why.contains("longer period")
                                  && !target.period().equals(DEFAULT_PERIOD))));
    }
  }

  private static JsonNode parse(String line) {
    try {
      return new ObjectMapper().readTree(line);
    } catch (IOException e) {
      throw new LabFailure("conform printed " + line, e);
    }
  }

  private void guards(ConformTarget target) {
    Network network = target.network();
    Child router = target.log();
    IntSupplier came = () -> router.lines(" neighbour \\S+ appeared").size();
    IntSupplier went = () -> router.lines(" neighbour \\S+ lost: .*goodbye").size();

    Child interrupted = target.conform(only("lasts as long"));
    Wait.until(
        "conform plays neighbours", Duration.ofMinutes(2), () -> came.getAsInt() > went.getAsInt());
    interrupted.terminate();
    interrupted.exitStatus();
    boolean tidy = Wait.within(Duration.ofSeconds(2), () -> came.getAsInt() == went.getAsInt());

    Router.on(network, Host.A).jvm(Main.class, ConformTarget.QUICK_START).option("--cold").start();
    Wait.until(
        "the routers meet",
        () -> router.said("neighbour " + network.address(Host.A) + " appeared"));
    int before = came.getAsInt();
    Child refused = target.conform();
    int status = target.finish(refused);
    synchronized (checks) {
      checks.check("when interrupted, it says goodbye for every neighbour", tidy);
      checks.check(
          "it refuses a LAN with another router, and plays nobody there",
          status == 2
              && refused.said("heard PIM from " + network.address(Host.A))
              && came.getAsInt() == before);
    }
  }
}
