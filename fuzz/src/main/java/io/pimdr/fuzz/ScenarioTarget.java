package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;
import static io.pimdr.fuzz.Target.requireEqual;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.run.RunConfigProbe;
import io.pimdr.cli.scenario.ScenarioFile;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.cli.scenario.YamlNode;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** YAML files, read as a scenario and as the settings of {@code run}. Nothing is run. */
final class ScenarioTarget implements Target {
  private static final Pattern LINE_AND_CAUSE = Pattern.compile(":(\\d+): \\S");

  private static final String ROUTERS =
      "routers: {A: {address: 192.0.2.1}, B: {address: 192.0.2.2}}\n";

  private static final List<String> SEEDS =
      List.of(
          """
          interface: eth0
          upstream: eth1
          family: ipv4
          address: 192.0.2.1/24
          bfd: {interval: 10ms}
          flows: [{group: 232.1.1.1, source: 10.0.0.1}]
          """,
          """
          version: 1
          name: "Every router key"
          seed: -0x1f
          lan: {delay: 1.5ms, join-latency: 1s, packet-interval: 500us, clock-origin: 9}
          defaults: &usual {hello-period: 2s, holdtime: 7s, wait: 0.1m, standby: all}
          routers:
            A: {address: fe80::1/64, router-id: 10.0.0.1, startup-delay: 3s, sticky-priority: 9}
            B: {address: fe80::2, legacy: true, triggered-hello-delay: 1s}
            C: {<<: *usual, address: fe80::3, sticky: no, release-timeout: 5s}
          """,
          """
          routers:
            A:
              address: 192.0.2.1
              drlb: {algorithm: rendezvous, algorithm-id: 9, group-mask: 255.0.0.255, max-candidates: 2}
              bfd:
                interval: 10ms
                multiplier: 3
                mode: point-to-point
                authentication: {type: keyed-sha1, keys: {1: one, 2: 'two'}, send-key: 2}
          """,
          ROUTERS
              + """
              timeline:
              - {at: 0, start: [A, B]}
              - {at: 1s, drain: A}
              - {at: 2s, priority: {B: 5}}
              - {at: 3s, configure: {A: {bfd: on, drlb: {}}}}
              - {at: 4s, pause: {A: 100ms}}
              - {at: 5s, crash: B}
              """,
          ROUTERS
              + """
              timeline:
              - {at: 1s, partition: [[A], [B]]}
              - {at: 1s, cut: {from: A, to: B}}
              - {at: 2s, heal: true}
              - {at: 3s, loss: 30%}
              - {at: 3s, duplicate: 0.1}
              - {at: 3s, reorder: 1ms}
              - {at: 4s, fail: {router: A, fault: forwarding-full, for: 2s}}
              - {at: 5s, inject: {from: 192.0.2.9, pim: 2000dfff, ttl: 1}}
              """,
          """
          lan: {query-response: 2s}
          routers:
            A:
              address: 192.0.2.1/24
              secondary: [198.51.100.1/24]
              bfd: {mode: auto}
              host: {join-latency: 1s, spt-join-latency: 2s, spt-switch: true, membership: 5s}
            B:
              address: 192.0.2.2
              host: {duplicate-reports: never, plane-rate: 1000, plane-groups: true}
            C: {address: 192.0.2.3, model: frr}
            D: {address: 192.0.2.4, passive: true}
          flows: [{group: 239.1.1.1, rp: 10.0.0.2, sources: [10.0.0.1, 10.0.0.3], silent: true}]
          timeline:
          - {at: 0, start: [A, B, C, D]}
          - {at: 1s, unreachable: {A: all, B: [10.0.0.1]}}
          - {at: 2s, link: {A: down}}
          - {at: 3s, downstream: {via: B}}
          - {at: 4s, warm-restart: {B: 20s}}
          - {at: 5s, expect: {notices: [A], max-asserts: 3}}
          """,
          ROUTERS
              + """
              flows: [{group: 232.1.1.1, source: 10.0.0.1, count: 2}, {group: 239.1.1.1, rp: 10.0.0.2}]
              timeline:
              - at: 1s
                expect: {dr: A, bdr: {A: none}, mode: sticky, neighbors: {A: [B]}, drained: [B]}
              - at: 2s
                expect: {forwarding: {A: 3}, forwarder: {232.1.1.1: A}, max-gap: 1ms, converged: yes}
              """);

  @Override
  public List<byte[]> seeds() {
    return Stream.concat(
            SEEDS.stream().map(text -> text.getBytes(UTF_8)),
            Stream.of(ROUTERS.replace("\n", "\r\n").getBytes(UTF_16)))
        .toList();
  }

  @Override
  public boolean run(byte[] input) throws IOException {
    Path file = Files.write(Files.createTempFile("fuzz", ".yaml"), input);
    try {
      YamlNode document = attempt(file, input, () -> YamlFile.read(file)).orElse(null);
      if (document == null) {
        return false;
      }
      Optional<PimConfig> settings = attempt(file, input, () -> RunConfigProbe.read(document));
      Optional<Scenario> scenario =
          attempt(file, input, () -> ScenarioFile.of(document).scenario());
      if (scenario.isPresent()) {
        checkRoundTrip(scenario.get().toYaml(), file);
      }
      return settings.isPresent() || scenario.isPresent();
    } finally {
      Files.delete(file);
    }
  }

  private static <T> Optional<T> attempt(Path file, byte[] input, Supplier<T> reader) {
    try {
      return Optional.of(reader.get());
    } catch (BadInputException refusal) {
      String message = String.valueOf(refusal.getMessage());
      Matcher line = LINE_AND_CAUSE.matcher(message.replace(file.toString(), ""));
      require(
          message.startsWith(file.toString()) && line.lookingAt(),
          "a refusal names the file, the line and a cause",
          message);
      int number = Integer.parseInt(line.group(1));
      require(number >= 1 && number <= input.length + 1, "the line can exist", message);
      return Optional.empty();
    }
  }

  private static void checkRoundTrip(String written, Path file) throws IOException {
    try {
      YamlNode document = YamlFile.read(Files.writeString(file, written));
      requireEqual(
          written, ScenarioFile.of(document).scenario().toYaml(), "a scenario round-trips");
    } catch (BadInputException e) {
      throw new AssertionError("a scenario that we write can be read:\n" + written, e);
    }
  }
}
