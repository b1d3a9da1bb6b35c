package io.pimdr.cli.run;

import static io.pimdr.cli.run.AddressChoiceTest.link;
import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.Link;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RunConfigTest {
  private static final Link IPV6_ONLY = link(false, Address.parse("fe80::1"));
  private static final Link BOTH =
      link(false, Address.parse("fe80::1"), Address.parse("192.0.2.1"));

  @Test
  void readsInterfacesRouterKeysAndFlows() {
    RunConfig config =
        read(
            "interface: eth0|upstream: eth1|priority: 7|bfd: {interval: 10ms}"
                + "|flows: [{group: 232.1.1.1, source: 198.51.100.1, count: 3}]");
    assertThat(config.lan()).isEqualTo("eth0");
    assertThat(config.upstream()).contains("eth1");
    assertThat(config.flows().get(0).flows()).hasSize(3);
    assertThat(config.pim(IPV4).election().priority()).isEqualTo(7);
    assertThat(config.pim(IPV4).bfd().orElseThrow().interval()).hasMillis(10);
  }

  @Test
  void theFamilyComesFromTheFileAndElseFromTheInterface() {
    assertThat(family("interface: eth0", BOTH)).isEqualTo(IPV4);
    assertThat(family("interface: eth0", IPV6_ONLY)).isEqualTo(IPV6);
    assertThat(family("interface: eth0|family: IPv6", BOTH)).isEqualTo(IPV6);
    assertThat(family("interface: eth0|address: fe80::1", BOTH)).isEqualTo(IPV6);
    assertThat(family("interface: eth0|flows:|- group: ff1e::1|  rp: 2001:db8::1", BOTH))
        .isEqualTo(IPV6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      textBlock =
          """
          priority: 1                                    @ 1 @ interface: eth0
          interface: eth0|uplink: eth1                   @ 2 @ uplink
          interface: eth0|upstream: eth0                 @ 2 @ another interface
          interface: eth0|family: ipv4|address: fe80::1  @ 3 @ IPv4
          interface: eth0|family: ipv4                   @ 1 @ ip address add 192.0.2.1/24 dev eth0
          interface: eth0|address: fe80::2               @ 2 @ ip address add fe80::2/64 dev eth0
          interface: eth0|family: ipv6|flows: [{group: 232.1.1.1, rp: 192.0.2.1}] @ 3 @ IPv6
          """)
  void aMistakeIsGivenWithItsLineAndMend(String file, int line, String mend) {
    assertThatThrownBy(() -> family(file, IPV6_ONLY))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("r.yaml:" + line + ": ")
        .hasMessageContaining(mend);
  }

  /** The rehearsal has timers and addresses of its own, which no valid file may upset. */
  @EnabledOnOs(OS.LINUX)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "legacy: true",
        "hello-period: 100m|holdtime: forever|sticky-priority: 9|priority: 0|startup-delay: 1m",
        "address: fe80::9/64|drlb: {}|router-id: 7|standby: all|bfd: {mode: point-to-point}"
      })
  void theWarmUpFailsOverWithAnySettings(String keys) {
    RunConfig config = read("interface: eth0|" + keys);
    assertThat(WarmUp.run(config.settings(), config.family().orElse(IPV4))).isGreaterThan(20);
  }

  private static AddressFamily family(String file, Link link) {
    return Preflight.chooseAddress(read(file), link).family();
  }

  private static RunConfig read(String lines) {
    return RunConfig.of(YamlFile.parse("r.yaml", lines.replace('|', '\n')));
  }
}
