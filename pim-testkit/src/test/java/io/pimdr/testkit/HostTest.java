package io.pimdr.testkit;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static io.pimdr.testkit.Lans.FIRST_SOURCE;
import static io.pimdr.testkit.Lans.FLOW;
import static io.pimdr.testkit.Lans.FLOWS;
import static io.pimdr.testkit.Lans.GROUP;
import static io.pimdr.testkit.Lans.SECOND_SOURCE;
import static io.pimdr.testkit.Lans.found;
import static io.pimdr.testkit.Lans.ms;
import static io.pimdr.testkit.Lans.s;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.testkit.Action.Verb;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Hosts and planes, under routers that do only what a test tells them to. */
class HostTest {
  private static final HostSettings USUAL = HostSettings.DEFAULT;

  private final Puppet a = new Puppet();
  private final Puppet b = new Puppet();

  private VirtualLan lan(HostSettings host, FlowRange flows) {
    Scenario scenario =
        Scenario.builder()
            .router("A", RouterSettings.at("192.0.2.1").host(host))
            .router("B", RouterSettings.at("192.0.2.2").host(host))
            .flows(flows)
            .build();
    VirtualLan lan = new VirtualLan(scenario, Map.of("A", a.factory(), "B", b.factory()), true);
    lan.apply(Verb.START.of("A", "B"));
    return lan;
  }

  @Test
  void sourceOverridesItsGroupButUsesTheSharedTreeUntilItsOwnComes() {
    VirtualLan lan = lan(USUAL, GROUP);
    a.set(GROUP.first(), FORWARD);
    lan.runFor(s(1));
    a.set(FIRST_SOURCE, STANDBY);
    assertThat(lan.forwarders(FIRST_SOURCE)).isEmpty();
    assertThat(lan.forwarders(SECOND_SOURCE)).containsExactly("A");

    a.set(FIRST_SOURCE, FORWARD);
    assertThat(lan.forwarders(FIRST_SOURCE)).containsExactly("A");
    a.set(GROUP.first(), IDLE);
    assertThat(lan.forwarders(FIRST_SOURCE)).isEmpty();
    lan.runFor(ms(500));
    assertThat(found(lan, new Expectation.Forwarding(Map.of("A", 1)))).isEmpty();
  }

  @Test
  void hostTellsOfTreesTrafficAndTheUplinkInOrder() {
    VirtualLan lan = lan(USUAL.sptSwitch(true), GROUP.withSources(List.of(FIRST_SOURCE.source())));
    a.set(GROUP.first(), STANDBY);
    lan.runFor(s(1));
    lan.apply(Action.Unreachable.all("A"));
    lan.runFor(s(1));

    assertThat(a.calls)
        .containsExactly(
            "add [(*,239.1.1.1)]",
            "ready (*,239.1.1.1)",
            "sending true",
            "add [(198.51.100.7,239.1.1.1)]",
            "lost (*,239.1.1.1)",
            "uplink false",
            "sending false");
  }

  @Test
  void firstApiHostMakesNoLaterCallAndSendsNoQuery() {
    VirtualLan lan = lan(USUAL.firstApi(true).membership(s(60)), GROUP);
    a.set(GROUP.first(), STANDBY);
    a.ports.forwarding().queryReceivers();
    lan.runFor(s(2));
    lan.apply(Action.Unreachable.all("A"));
    lan.runFor(s(1));
    assertThat(a.calls).containsExactly("ready (*,239.1.1.1)", "lost (*,239.1.1.1)");
  }

  @Test
  void anyRoutersQueryTeachesEveryRouterTheReceivers() {
    VirtualLan lan = lan(USUAL.membership(s(60)), GROUP);
    a.ports.forwarding().queryReceivers();
    lan.runFor(ms(999));
    assertThat(b.calls).isEmpty();
    lan.runFor(ms(1));
    assertThat(b.calls).containsExactly("add [(*,239.1.1.1)]");
  }

  @Test
  void duplicatesAreReportedForEachSourceAtTheHostsRate() {
    VirtualLan lan = lan(USUAL.duplicateReports(s(3)), GROUP);
    a.set(GROUP.first(), FORWARD);
    b.set(GROUP.first(), FORWARD);
    lan.runFor(s(8));
    assertThat(a.calls).filteredOn(("data " + SECOND_SOURCE)::equals).hasSize(3);
  }

  @Test
  void silentFlowHasATreeAndNothingElse() {
    VirtualLan lan = lan(USUAL, FLOWS.withSilent(true));
    a.set(FLOW, FORWARD);
    b.set(FLOW, FORWARD);
    lan.runFor(s(8));
    assertThat(a.calls).hasSize(2).endsWith("ready " + FLOW);
  }

  @Test
  void slowPlaneAppliesChangesInTurnAndAGroupAsOne() {
    VirtualLan lan = lan(USUAL.planeRate(10).planeGroups(true), FLOWS);
    FLOWS.flows().forEach(flow -> a.ports.forwarding().prepareFlow(flow, 7));
    a.set(FLOW, STANDBY);
    lan.runFor(ms(450));
    assertThat(a.ports.forwarding().backlog()).isEqualTo(7);

    lan.runFor(s(2));
    a.ports.forwarding().switchOn(7);
    a.ports.forwarding().commit();
    lan.runFor(ms(100));
    assertThat(found(lan, new Expectation.Forwarding(Map.of("A", 9)))).isEmpty();
  }

  @Test
  void latencyDelaysPacketsByHalfOfItOrMoreAndKeepsTheirOrder() {
    VirtualLan lan = lan(USUAL.latency(ms(100)), FLOWS);
    IntStream.range(0, 50).forEach(a::sendHello);
    lan.runFor(ms(50));
    assertThat(b.heard).isEmpty();
    lan.runFor(ms(51));
    assertThat(b.heard).hasSize(50).isSorted();
  }

  @Test
  void latencyDelaysReportsOfDuplicates() {
    VirtualLan lan = lan(USUAL.latency(ms(100)), FLOWS);
    a.set(FLOW, FORWARD);
    b.set(FLOW, FORWARD);
    lan.runFor(ms(551));
    assertThat(a.calls).doesNotContain("data " + FLOW);
    lan.runFor(ms(51));
    assertThat(a.calls).contains("data " + FLOW);
  }

  @Test
  void whatIsOnItsWayToAProcessEndsWithIt() {
    VirtualLan lan = lan(USUAL.latency(ms(100)), FLOWS);
    a.sendHello(2);
    lan.runFor(ms(10));
    lan.apply(Verb.RESTART.of("B"));
    lan.runFor(s(1));
    assertThat(b.heard).isEmpty();
  }

  @Test
  void policerPassesABurstAndThenItsRate() {
    VirtualLan lan = lan(USUAL.policer(100, 3), FLOWS);
    IntStream.range(0, 10).forEach(a::sendHello);
    lan.runFor(ms(20));
    IntStream.range(10, 20).forEach(a::sendHello);
    lan.runFor(s(60));
    IntStream.range(20, 30).forEach(a::sendHello);
    lan.runFor(s(1));
    assertThat(b.heard).containsExactly(0, 1, 2, 10, 11, 20, 21, 22);
  }

  @Test
  void helloThatCarriesClaimsIsNotCounted() {
    VirtualLan lan = lan(USUAL, FLOWS);
    IntStream.of(2, 3, 2, 40).forEach(a::sendHello);
    assertThat(found(lan, new Expectation.MaxHellos(1))).containsExactly("{A: 2, B: 0}");
  }

  @Test
  void registerGapIsTheTimeInWhichNobodyWithAnUplinkRegisters() {
    VirtualLan lan = lan(USUAL, FLOWS);
    Expectation noGap = new Expectation.MaxRegisterGap(s(0));
    lan.runFor(s(3));
    a.register(true);
    assertThat(found(lan, noGap, new Expectation.Registering(List.of("B"))))
        .containsExactly("3s for Registers from 0s", "[A]");

    lan.runFor(s(1));
    a.register(false);
    b.register(true);
    lan.runFor(s(1));
    assertThat(found(lan, noGap, new Expectation.Registering(List.of("B")))).isEmpty();

    lan.apply(Action.Unreachable.all("B"));
    lan.runFor(s(2));
    assertThat(found(lan, noGap)).containsExactly("2s for Registers from 5s");
    lan.runFor(s(1));
    assertThat(found(lan, noGap)).containsExactly("1s for Registers from 7s");
  }
}
