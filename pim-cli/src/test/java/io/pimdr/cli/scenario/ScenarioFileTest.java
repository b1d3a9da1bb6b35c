package io.pimdr.cli.scenario;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.cli.BadInputException;
import io.pimdr.codec.Address;
import io.pimdr.core.PimConfig;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScenarioFileTest {
  private static final String TWO =
      "routers:\n  A: {address: 192.0.2.1}\n  B: {address: 192.0.2.2}\n";

  private static Scenario read(String yaml) {
    return ScenarioFile.of(YamlFile.parse("f", yaml)).scenario();
  }

  private static PimConfig config(Scenario scenario, String router) {
    return scenario.routers().get(router).toConfig(scenario.family());
  }

  /** Each line is added after two routers, as line 4. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          timelin: []                                        | unknown key 'timelin'; did you mean 'timeline'?
          routers: {}                                        | 'routers' is given twice, first on line 1
          version: 2                                         | it must be 1
          seed: 1.5                                          | a whole number
          lan: {delay: 5}                                    | with a unit (us, ms, s or m), such as 5s
          lan: {delay: -1s}                                  | cannot be negative
          lan: {delay: 1,5s}                                 | write a decimal point
          lan: {delay:1s}                                    | put a space after the colon
          lan: {packet-interval: 0s}                         | at least 1us
          lan: [1]                                           | lan is a list; it must be a map
          name: a: b                                         | in quotes
          name:\u00a0a: b: c                                 | no-break space
          name: *x                                           | define its &anchor
          `\tC: {}`                                          | use spaces
          `  A: {address: 192.0.2.3}`                        | 'A' is given twice, first on line 2
          `  C:`                                             | C has no address
          `  none: {address: 192.0.2.3}`                     | not 'none'
          `  C: {address: 192.0.2.1/24}`                     | already A's
          `  C: {address: fe80::1}`                          | a LAN has one family
          `  C: {address: 2001:db8::1}`                      | link-local
          `  C: {address: 192.0.2.3/33}`                     | prefix length from 0 to 32
          `  C: {address: 192.0.2.256}`                      | it must be an address
          defaults: {priority: 4294967296}                   | from 0 to 4294967295
          defaults: {holdtime: 10s}                          | longer than hello-period, which is 30s
          defaults: {hello-period: 1ms}                      | hello-period is 1ms
          defaults: {standby: hot}                           | one of none, backup, all
          defaults: {drlb: {}, sticky-priority: 9}           | sticky-priority is 9
          defaults: {drlb: {rp-mask: "ff::"}}                | rp-mask is ff::; it must be IPv4
          defaults: {drlb: {algorithm-id: 3}}                | add algorithm: rendezvous
          defaults: {bfd: {interval: 10us}}                  | interval is 10us
          defaults: {bfd: {authentication: {keys: {1: a, 2: b}}}} | 'send-key' is missing
          flows: [{group: 10.0.0.1, rp: 10.0.0.2}]           | multicast
          flows: [{group: 232.1.1.1}]                        | 'source' (SSM) or 'rp' (ASM)
          flows: [{group: 239.255.255.255, rp: 1.1.1.1, count: 2}] | runs past
          flows: [{group: 239.1.1.1, rp: 1.1.1.1, count: 9999999999}] | from 1 to 1000000
          flows: [&f {group: 239.1.1.1, rp: 1.1.1.1}, *f]    | already given on line 4
          defaults: {model: cisco}                           | one of library, rfc7761, frr
          defaults: {model: frr, passive: true}              | only the library's model
          defaults: {host: {api: 0.3}}                       | 0.1.0 or latest
          defaults: {host: {plane-rate: 0}}                  | from 1 to 1000000000
          defaults: {host: {latency: -1ms}}                  | cannot be negative
          defaults: {host: {latency: 5}}                     | with a unit
          defaults: {host: {policer: 100}}                   | a map with keys from: rate, burst
          defaults: {host: {policer: {rate: 100}}}           | 'burst' is missing
          defaults: {host: {policer: {rate: 0, burst: 1}}}   | rate is '0'; it must be a whole number from 1
          defaults: {host: {policer: {rate: 1, burst: 0}}}   | burst is '0'; it must be a whole number from 1
          timeline: [{at: 0s, expect: {registering: [C]}}]   | unknown router 'C'
          timeline: [{at: 0s, expect: {max-register-gap: 1}}] | with a unit
          defaults: {host: {spt: true}}                      | unknown key 'spt'
          defaults: {ssm-range: [232.0.0.0]}                 | prefix length from 0 to 32
          `  C: {address: 192.0.2.3, secondary: [192.0.2.3/24]}` | must differ from the primary
          `  C: {address: 192.0.2.3, secondary: ["fe80::1/64"]}` | must be IPv4
          flows: [{group: 232.1.1.1, source: 1.1.1.1, sources: [1.1.1.2]}] | it needs an rp
          flows: [{group: 239.1.1.1, rp: 1.1.1.1, sources: [1.1.1.2, 1.1.1.2]}] | none may repeat
          flows: [{group: 239.1.1.1, rp: 1.1.1.1, sources: [1.1.1.2], count: 600000}] | lower a count
          timeline: [{at: 0s, unreachable: {A: [1.1.1.1]}}]  | no flow has the source or RP 1.1.1.1
          timeline: [{at: 0s, blackhole: {A: [1.1.1.1]}}]    | no flow has the source or RP 1.1.1.1
          defaults: {host: {counter-bits: 65}}               | counter-bits is '65'; it must be a whole number from 1 to 64
          defaults: {watch-time: 1ms}                        | watch-time is 1
          timeline: [{at: 0s, unreachable: {A: }}]           | all, none, or a list
          timeline: [{at: 0s, link: {A: off}}]               | up or down
          timeline: [{at: 0s, downstream: A}]                | such as {via: A}
          timeline: [{at: 0s, warm-restart: {A: 1s}}]        | A is not running
          timeline: [{start: A}]                             | 'at' is missing
          timeline: [{at: 0s}]                               | has no action
          timeline: [{at: 0s, start: A, stop: A}]            | start and stop
          timeline: [{at: 0s, start: a}]                     | unknown router 'a'; did you mean 'A'?
          timeline: [{at: 0s, start: }]                      | start is empty
          timeline: [{at: 1s, start: A}, {at: 0s, drain: A}] | A is not running
          timeline: [{at: 0s, start: A}, {at: 1s, start: A}] | already running
          timeline: [{at: 0s, partition: [[A], [A, B]]}]     | A is in two parts
          timeline: [{at: 0s, loss: 30}]                     | from 0 to 1
          timeline: [{at: 0s, inject: {from: A, pim: abc}}]  | two digits for each byte
          timeline: [{at: 0s, expect: {neighbours: {}}}]     | did you mean 'neighbors'?
          timeline: [{at: 0s, expect: {forwarder: {232.1.1.1: A}}}] | no flow has group
          timeline: [{at: 99999999m, heal: true}]            | at most ten years
          timeline: &t [*t]                                  | it must be a map
          """)
  void aMistakeGetsItsLineAndMend(String line, String message) {
    assertThatThrownBy(() -> read(TWO + line + "\n"))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("f:4: ")
        .hasMessageContaining(message);
  }

  @Test
  void scalarsStayAsWritten() {
    Scenario scenario =
        read(
            """
            routers:
              N: {address: FE80::1, priority: 4294967295, router-id: 10.0.0.1, hello-period: .5 S}
              1: {address: fe80::2/64, priority: 010, router-id: 7, drlb: {group-mask: ffff::, rp-mask: ::ff}}
              null: {address: fe80::3}
            timeline:
              - {at: 1.5M, inject: {from: fe80::9, pim: 0020}}
              - {at: 0, start: [N, 1]}
              - {at: 0, start: null}
            """);
    assertThat(config(scenario, "N").election().priority()).isEqualTo(4294967295L);
    assertThat(config(scenario, "N").interfaceId().orElseThrow().routerId()).isEqualTo(0x0a000001);
    assertThat(config(scenario, "N").helloPeriod()).isEqualTo(Duration.ofMillis(500));
    assertThat(config(scenario, "1").election().priority()).isEqualTo(10);
    assertThat(config(scenario, "1").drlb().orElseThrow().groupMask())
        .contains(Address.parse("ffff::"));
    assertThat(scenario.timeline())
        .containsExactly(
            new Scenario.Step(Duration.ZERO, Verb.START.of("N", "1")),
            new Scenario.Step(Duration.ZERO, Verb.START.of("null")),
            new Scenario.Step(
                Duration.ofSeconds(90),
                new Action.Inject(Address.parse("fe80::9"), Packet.Protocol.PIM, "0020", 1)));
    assertThat(ScenariosTest.parts(read(scenario.toYaml())))
        .isEqualTo(ScenariosTest.parts(scenario));
  }

  @Test
  void aRoutersOwnKeysOverrideMergedAndDefaultOnes() {
    Scenario scenario =
        read(
            """
            defaults: {drlb: {}, bfd: {mode: point-to-point}, standby: all, priority: 5}
            routers:
              A: &a {address: 192.0.2.1, drlb: off, bfd: ~, priority: 6}
              B: {<<: *a, address: 192.0.2.2, bfd: {multiplier: 5}}
              L: {address: 192.0.2.3, legacy: true}
              M: {address: 192.0.2.4, legacy: true, bfd: {mode: point-to-point}}
            """);
    assertThat(config(scenario, "A").drlb()).isEmpty();
    assertThat(config(scenario, "A").bfd()).isEmpty();
    assertThat(config(scenario, "B").election().priority()).isEqualTo(6);
    assertThat(config(scenario, "B").bfd()).contains(BfdConfig.builder().multiplier(5).build());
    PimConfig legacy = config(scenario, "L");
    assertThat(List.of(legacy.drlb(), legacy.bfd(), legacy.standby(), legacy.election().priority()))
        .isEqualTo(List.of(Optional.empty(), Optional.empty(), PimConfig.Standby.NONE, 5L));
    assertThat(config(scenario, "M").bfd()).isPresent();
  }

  @Test
  void aShrunkHistoryWithIdleActionsAndOddNamesStillReplays() {
    String odd = "a: \"b\" #\\ \u00e9";
    Scenario scenario =
        Scenario.builder()
            .name("two\nlines")
            .router(
                odd, RouterSettings.at("192.0.2.1").legacy(true).drlb(DrlbConfig.builder().build()))
            .router("B", RouterSettings.at("192.0.2.2"))
            .at(Duration.ZERO, Verb.CRASH.of("B"))
            .at(Duration.ZERO, new Action.Pause("B", Duration.ofNanos(1)))
            .at(Duration.ofNanos(1), Verb.START.of(odd, "B"))
            .at(Duration.ofSeconds(1), Verb.START.of("B"))
            .at(
                Duration.ofSeconds(2),
                new Action.Configure(odd, RouterSettings.EMPTY.standby(PimConfig.Standby.ALL)))
            .at(Duration.ofSeconds(99), new Action.Loss(1e-40))
            .build();
    assertThat(packets(read(scenario.toYaml()))).isNotEmpty().isEqualTo(packets(scenario));
  }

  private static List<String> packets(Scenario scenario) {
    List<String> sent = new ArrayList<>();
    scenario.run(packet -> sent.add(packet.toString()));
    return sent;
  }

  @Test
  void aRealLinkNeedsTheAlgorithmNumber() {
    YamlMap map = YamlFile.parse("f", "drlb: {algorithm: rendezvous}").map(RouterKeys.and());
    assertThat(RouterKeys.SIMULATED.read(map).toString()).contains("algorithm-id: 255");
    assertThatThrownBy(() -> RouterKeys.ON_A_REAL_LINK.read(map))
        .hasMessageContaining("'algorithm-id' is missing");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void filesOpenAsTheyWereSaved(String charset, @TempDir Path folder) throws IOException {
    for (String mark : List.of("", "\ufeff")) {
      String text = mark + ("name: caf\u00e9\n" + TWO).replace("\n", "\r\n");
      Path file = Files.write(folder.resolve("f.yaml"), text.getBytes(Charset.forName(charset)));
      assertThat(ScenarioFile.of(YamlFile.read(file)).scenario().name()).isEqualTo("caf\u00e9");
    }
  }

  @Test
  void aCodePageIsNotGuessed(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("f.yaml"), TWO + "name: caf\u00e9\n", ISO_8859_1);
    assertThatThrownBy(() -> YamlFile.read(file)).hasMessageContaining("f.yaml:4: is not UTF-8");
  }
}
