package io.pimdr.cli.run;

import static io.pimdr.cli.run.AddressChoiceTest.link;
import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.google.common.collect.Iterables;
import io.pimdr.cli.BadInputException;
import io.pimdr.cli.scenario.YamlFile;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.Link;
import io.pimdr.linux.LinkMonitor;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
    InterfaceConfig config =
        only(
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
          interface: eth0|forwarding: asic               @ 2 @ relay, kernel
          interface: eth0|learn: {max-groups: 0}         @ 2 @ max-groups
          interface: eth0|learn: {rp: [10.0.0.1, 10.0.0.2]} @ 2 @ only one of its family
          interface: eth0|family: both|address: fe80::1  @ 3 @ once for each
          interfaces: []                                 @ 1 @ at least one
          interfaces: [{interface: eth0}]|priority: 3    @ 2 @ move it into 'defaults'
          interfaces:|- interface: eth0|- interface: eth0 @ 3 @ already given on line 2
          interfaces:|- interface: eth0|- priority: 2    @ 3 @ 'interface' is missing
          learn: true|defaults: {learn: false}|interfaces: [{interface: eth0}] @ 1 @ keep one
          defaults:|  holdtime: 1s|interfaces:|- interface: eth0 @ 2 @ holdtime
          """)
  void aMistakeIsGivenWithItsLineAndMend(String file, int line, String mend) {
    assertThatThrownBy(() -> family(file, IPV6_ONLY))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("r.yaml:" + line + ": ")
        .hasMessageContaining(mend);
  }

  @Test
  void anEntryOverridesTheDefaultsKeyByKey() {
    List<Plan> plans =
        plans(
            "forwarding: kernel|defaults: {priority: 7, upstream: up0, learn: true, bfd: on}"
                + "|interfaces:|- {interface: eth0, family: both}"
                + "|- {interface: eth1, priority: 9, learn: false, bfd: off, forwarding: relay}",
            BOTH);
    assertThat(plans)
        .extracting(
            plan -> plan.key().toString(),
            plan -> plan.pim().election().priority(),
            plan -> plan.pim().bfd().isPresent(),
            plan -> plan.config().learn().isPresent(),
            plan -> plan.config().forwarding().name(),
            plan -> plan.config().upstream().orElseThrow())
        .containsExactly(
            tuple("eth0 IPv4", 7L, true, true, "KERNEL", "up0"),
            tuple("eth0 IPv6", 7L, true, true, "KERNEL", "up0"),
            tuple("eth1 IPv4", 9L, false, false, "RELAY", "up0"));
  }

  @Test
  void theKernelTakesThirtyOneLansAndTheirUpstreamInEachFamily() {
    StringBuilder file =
        new StringBuilder(
            "defaults: {forwarding: kernel, upstream: up0, family: both}|interfaces:");
    for (int n = 1; n <= 31; n++) {
      file.append("|- interface: eth").append(n);
    }
    assertThat(plans(file + "|- {interface: eth32, forwarding: relay}", BOTH)).hasSize(64);
    assertThatThrownBy(() -> plans(file + "|- interface: eth32", BOTH))
        .hasMessageStartingWith("r.yaml:34: eth32 IPv4 is one too many")
        .hasMessageContaining("32 interfaces");
  }

  @Test
  void inAListALinkThatIsDownMayGetItsAddressLater() {
    Link down = new Link("eth0", 2, false, 1500, List.of());
    assertThat(plans("interfaces: [{interface: eth0, family: ipv6}]", down)).hasSize(1);
    assertThatThrownBy(() -> plans("interface: eth0|family: ipv6", down))
        .hasMessageContaining("bring it up");
  }

  /** The rehearsal has timers and addresses of its own, which no valid file may upset. */
  @EnabledOnOs(OS.LINUX)
  @ParameterizedTest
  @ValueSource(
      strings = {
        "legacy: true",
        "passive: true",
        "hello-period: 100m|holdtime: forever|sticky-priority: 9|priority: 0|startup-delay: 1m",
        "address: fe80::9/64|drlb: {}|router-id: 7|standby: all|bfd: {mode: point-to-point}"
      })
  void theWarmUpFailsOverWithAnySettings(String keys) {
    try (EventLoop loop = new EventLoop();
        LinkMonitor links = new LinkMonitor()) {
      Link link = link(false, Address.parse("fe80::9"), Address.parse("192.0.2.1"));
      assertThat(WarmUp.run(plans("interface: eth0|" + keys, link), loop, links)).isGreaterThan(20);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "forwarding: relay, 2000000",
    "forwarding: kernel, 80000",
    "forwarding: kernel|defaults: {counter-reads: 7}, 7"
  })
  void theKernelsCountersAreReadLessOftenUnlessTheFileSays(String keys, int reads) {
    assertThat(only("interface: eth0|" + keys).pim(AddressFamily.IPV4).counterReadsPerSecond())
        .isEqualTo(reads);
  }

  private static AddressFamily family(String file, Link link) {
    return plans(file, link).get(0).key().family();
  }

  /** Every interface is there, and is like this one. */
  private static List<Plan> plans(String file, Link link) {
    return Preflight.check(read(file), name -> Optional.of(link), List.of(), Set.of());
  }

  private static InterfaceConfig only(String lines) {
    return Iterables.getOnlyElement(read(lines).interfaces());
  }

  private static RunConfig read(String lines) {
    return RunConfig.of(YamlFile.parse("r.yaml", lines.replace('|', '\n')));
  }
}
