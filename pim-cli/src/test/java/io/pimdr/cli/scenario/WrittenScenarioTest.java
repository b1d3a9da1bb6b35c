package io.pimdr.cli.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import net.jqwik.api.ForAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a scenario holds, the file that it writes is read, and means the same. */
class WrittenScenarioTest {
  @TempDir Path folder;

  private Scenario reread(Scenario scenario) throws IOException {
    Path file = Files.writeString(folder.resolve("written.yaml"), scenario.toYaml());
    return ScenarioFile.of(YamlFile.read(file)).scenario();
  }

  private static Scenario.Builder oneRouter() {
    return Scenario.builder().router("A", RouterSettings.at("192.0.2.1"));
  }

  @net.jqwik.api.Property(seed = "1", tries = 50)
  void anyHistorySurvives(@ForAll Scenario scenario) {
    Scenario read = ScenarioFile.of(YamlFile.parse("history", scenario.toYaml())).scenario();
    assertThat(read.toYaml()).isEqualTo(scenario.toYaml());
  }

  @Test
  void aLegacyRouterKeepsTheKeysThatItIgnores() throws IOException {
    RouterSettings legacy =
        RouterSettings.at("192.0.2.1")
            .legacy(true)
            .standby(PimConfig.Standby.ALL)
            .bfd(BfdConfig.builder().build());
    Scenario scenario = Scenario.builder().router("A", legacy).build();

    assertThat(reread(scenario).routers()).isEqualTo(scenario.routers());
  }

  @Test
  void hostsTrafficAndTheirActionsSurvive() throws IOException {
    String yaml =
        """
        lan: {query-response: 10s}
        routers:
          A:
            address: fe80::1/64
            secondary: ["2001:db8::1/64"]
            serve-while-waiting: false
            ssm-range: ["ff3e::/32"]
            host:
              {api: 0.1.0, asserts: true, join-latency: 1s, spt-join-latency: 2s, spt-switch: true,
               membership: 3s, duplicate-reports: never, plane-rate: 7, plane-groups: true}
          B: {address: fe80::2, model: frr, host: {duplicate-reports: 3s}}
          C: {address: fe80::3, host: {latency: 5ms, policer: {rate: 100, burst: 10}, pim-router: true}}
          D:
            address: fe80::4
            watch-time: 40ms
            counter-reads: 500
            host: {counters: true, counter-refresh: 1s, counter-bits: 32, path-delay: 8ms, sees-lan: false}
        flows:
          - {group: ff0e::1, rp: 2001:db8::9, sources: ["2001:db8::7"], silent: true}
        timeline:
          - {at: 0s, start: A}
          - {at: 1s, unreachable: {A: ["2001:db8::7", "2001:db8::9"], B: all}}
          - {at: 2s, link: {A: down, B: up}}
          - {at: 3s, downstream: {via: B}}
          - {at: 4s, downstream: none}
          - {at: 5s, warm-restart: {A: 1s}}
          - {at: 6s, hello: A}
          - {at: 7s, expect: {notices: [], max-asserts: 1, max-needless-gap: 1s, max-abandoned: 2}}
          - {at: 8s, expect: {max-own-overlap: 3s, max-unnoticed: 4s}}
          - {at: 9s, expect: {registering: [A, B], max-register-gap: 5s}}
          - {at: 10s, blackhole: {A: ["2001:db8::7"], B: all, C: none}}
          - {at: 11s, mute: {A: true, B: false}}
          - {at: 12s, sending: false}
          - {at: 13s, clear-counters: D}
          - {at: 14s, expect: {max-moves: 2, max-watched-gap: 50ms}}
        """;
    Scenario scenario = ScenarioFile.of(YamlFile.parse("given", yaml)).scenario();

    assertThat(ScenariosTest.parts(reread(scenario))).isEqualTo(ScenariosTest.parts(scenario));
    assertThat(scenario.toYaml())
        .contains(
            "latency: 5ms, policer: {rate: 100, burst: 10}, pim-router: true",
            "watch-time: 40ms, counter-reads: 500",
            "counters: true, counter-refresh: 1s, counter-bits: 32, path-delay: 8ms, sees-lan: false",
            "max-moves: 2, max-watched-gap: 50ms",
            "max-register-gap: 5s")
        .contains(
            "query-response: 10s", "api: 0.1.0", "plane-rate: 7", "silent: true", "ff3e::/32");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 0.3, 1.2345678901234567e-6, 1e-40, Double.MIN_VALUE})
  void anyShareSurvives(double share) throws IOException {
    Scenario scenario = oneRouter().at(Duration.ZERO, new Action.Loss(share)).build();

    assertThat(reread(scenario).timeline()).isEqualTo(scenario.timeline());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, '"', '\\', 0x85, 0x2028, 0xd800, 0xdc00, 0xfeff, 0xffff, 0x1f600})
  void anyCharacterSurvives(int codePoint) throws IOException {
    String name = "a" + Character.toString(codePoint) + "b";

    assertThat(reread(oneRouter().name(name).build()).name()).isEqualTo(name);
  }
}
