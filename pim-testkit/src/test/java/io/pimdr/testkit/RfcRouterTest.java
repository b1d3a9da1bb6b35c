package io.pimdr.testkit;

import static io.pimdr.testkit.Lans.FLOW;
import static io.pimdr.testkit.Lans.FLOWS;
import static io.pimdr.testkit.Lans.GROUP;
import static io.pimdr.testkit.Lans.ms;
import static io.pimdr.testkit.Lans.s;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.PimCodec;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.RouterSettings.Model;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The routers that judge the library, against the RFC and FRR's measured habits. */
class RfcRouterTest {
  private static final RouterSettings PLAIN = RouterSettings.EMPTY.model(Model.RFC7761);
  private static final RouterSettings FRR = RouterSettings.EMPTY.model(Model.FRR);
  private static final Address A = Address.parse("192.0.2.1");
  private static final Address B = Address.parse("192.0.2.2");
  private static final BfdConfig BFD =
      BfdConfig.builder().mode(BfdConfig.Mode.POINT_TO_POINT).interval(ms(100)).build();

  private final List<Packet> sent = new ArrayList<>();

  /** At 20 s, with A the DR, and B in NoInfo: it had no route while it took itself for DR. */
  private VirtualLan lan(RouterSettings a, RouterSettings b, FlowRange flows) {
    VirtualLan lan =
        VirtualLan.of(
            Scenario.builder()
                .router("A", a.address(A, 0).priority(30))
                .router("B", b.address(B, 0).priority(20))
                .flows(flows)
                .build());
    lan.apply(Action.Unreachable.all("B"));
    lan.apply(Verb.START.of("A", "B"));
    lan.runUntil(s(20));
    lan.apply(Action.Unreachable.only("B"));
    lan.tap(sent::add);
    return lan;
  }

  private List<Assert> assertsOf(Address router) {
    return sent.stream()
        .filter(packet -> packet.isAssert() && packet.source().equals(router))
        .map(packet -> (Assert) packet.decode())
        .toList();
  }

  private static void inject(VirtualLan lan, Address from, Flow flow, AssertMetric metric) {
    String hex = HexFormat.of().formatHex(PimCodec.encode(Assert.of(flow, metric), from));
    lan.apply(new Action.Inject(from, Packet.Protocol.PIM, hex, 1));
    lan.runFor(s(1));
  }

  private static Action priority(String router, long priority) {
    return new Action.Configure(router, RouterSettings.EMPTY.priority(priority));
  }

  @Test
  void backupTakesOverAtTheHoldtimeAndAJoin() {
    VirtualLan lan = lan(PLAIN, PLAIN, FLOWS);
    lan.apply(new Action.RepeatHello("A"));
    lan.apply(Verb.CRASH.of("A"));
    lan.runFor(ms(105_500));
    assertThat(lan.forwarders(FLOW)).isEmpty();
    lan.runFor(ms(1));
    assertThat(lan.forwarders(FLOW)).containsExactly("B");
  }

  @Test
  void winnerGoesOnForwardingWithoutTheRoleAndRefreshesItsAssert() {
    VirtualLan lan = lan(PLAIN, PLAIN, FLOWS);
    inject(lan, B, FLOW, new AssertMetric(false, 200, 1));
    lan.apply(Action.Unreachable.all("B"));
    lan.apply(priority("A", 1));
    lan.runFor(s(400));

    assertThat(lan.forwarders(FLOW)).containsExactly("A");
    assertThat(lan.forwarders(FLOWS.flows().get(1))).isEmpty();
    assertThat(assertsOf(A))
        .hasSize(3)
        .containsOnly(Assert.of(FLOW, new AssertMetric(false, 110, 20)));
  }

  @Test
  void loserForwardsAgainOnACancelOrAfterAssertTime() {
    VirtualLan lan = lan(PLAIN, PLAIN, FLOWS);
    AssertMetric better = new AssertMetric(false, 1, 1);
    inject(lan, B, FLOW, better);
    assertThat(lan.forwarders(FLOW)).isEmpty();
    inject(lan, B, FLOW, AssertMetric.INFINITE);
    assertThat(lan.forwarders(FLOW)).containsExactly("A");

    inject(lan, B, FLOW, better);
    lan.runFor(s(179));
    assertThat(lan.forwarders(FLOW)).isEmpty();
    lan.runFor(s(1));
    assertThat(lan.forwarders(FLOW)).containsExactly("A");
  }

  @Test
  void strangersAssertIsIgnored() {
    VirtualLan lan = lan(PLAIN, PLAIN, FLOWS);
    inject(lan, Address.parse("192.0.2.99"), FLOW, new AssertMetric(false, 1, 1));
    assertThat(lan.forwarders(FLOW)).containsExactly("A");
  }

  @Test
  void sourceAssertHoldsBackOnlyThatSourceOfTheSharedTree() {
    VirtualLan lan = lan(PLAIN, PLAIN, GROUP);
    inject(lan, B, Lans.FIRST_SOURCE, new AssertMetric(false, 200, 1));
    assertThat(lan.forwarders(Lans.FIRST_SOURCE)).isEmpty();
    assertThat(lan.forwarders(Lans.SECOND_SOURCE)).containsExactly("A");
  }

  @Test
  void newcomerSaysHelloAndAssertsForTheGroupBeforeItHasATree() {
    VirtualLan lan = lan(PLAIN, PLAIN, GROUP);
    lan.apply(Verb.RESTART.of("B"));
    lan.runFor(ms(10));

    assertThat(sent.get(0).isHello()).isTrue();
    assertThat(assertsOf(B).get(0))
        .isEqualTo(Assert.of(Lans.FIRST_SOURCE, new AssertMetric(true, 110, 20)));
    assertThat(lan.forwarders(Lans.FIRST_SOURCE)).isEmpty();
  }

  @Test
  void bfdComesUpWithTheLibraryAndFindsItsCrash() {
    VirtualLan lan = lan(RouterSettings.EMPTY.legacy(true).bfd(BFD), PLAIN.bfd(BFD), FLOWS);
    lan.apply(Verb.CRASH.of("A"));
    lan.runFor(ms(801));
    assertThat(lan.forwarders(FLOW)).containsExactly("B");
  }

  @Test
  void frrRunsNoElectionAfterBfdFailsTheDr() {
    VirtualLan lan = lan(PLAIN.bfd(BFD), FRR.bfd(BFD), FLOWS);
    lan.apply(Verb.CRASH.of("A"));
    lan.runFor(s(400));
    assertThat(Lans.found(lan, new Expectation.Neighbors(Map.of("B", List.of())))).isEmpty();
    assertThat(lan.forwarders(FLOW)).isEmpty();
  }

  @Test
  void frrWaitsForAReportAsDrAndThenAnswersNoAssertForAWhile() {
    VirtualLan lan = lan(PLAIN, FRR, FLOWS);
    lan.apply(priority("A", 1));
    lan.runUntil(s(125));
    assertThat(lan.forwarders(FLOW)).isEmpty();
    lan.runUntil(s(154));
    assertThat(lan.forwarders(FLOW)).containsExactly("B");

    inject(lan, A, FLOW, AssertMetric.INFINITE);
    assertThat(assertsOf(B)).isEmpty();
    lan.runUntil(s(190));
    inject(lan, A, FLOW, AssertMetric.INFINITE);
    assertThat(assertsOf(B)).hasSize(1);
  }

  @Test
  void frrKeepsAnAsmSourceOnItsOwnTreeAfterLosingTheRole() {
    for (boolean sptSwitch : List.of(true, false)) {
      VirtualLan lan = lan(FRR.host(HostSettings.DEFAULT.sptSwitch(sptSwitch)), PLAIN, GROUP);
      lan.runUntil(s(200));
      lan.apply(priority("B", 40));
      lan.runFor(s(400));
      assertThat(lan.forwarders(Lans.FIRST_SOURCE))
          .isEqualTo(sptSwitch ? List.of("A", "B") : List.of("B"));
    }
  }

  @Test
  void downstreamRouterFollowsTheAssertWinnerAndPrunesWhenItLeaves() {
    VirtualLan lan = lan(PLAIN, PLAIN, FLOWS);
    lan.apply(priority("B", 40));
    lan.apply(new Action.Downstream(Optional.of("A")));
    lan.runFor(s(5));
    Lans.found(lan);
    // Were it still joining through A, each Join would end A's Loser state.
    lan.runFor(s(600));
    assertThat(Lans.found(lan, new Expectation.MaxOverlap(s(0)))).isEmpty();
    assertThat(lan.forwarders(FLOW)).containsExactly("B");

    lan.apply(Verb.STOP.of("B"));
    lan.apply(Action.Unreachable.all("B"));
    lan.apply(Verb.START.of("B"));
    lan.runFor(s(10));
    assertThat(lan.forwarders(FLOW)).containsExactly("A");
    lan.apply(new Action.Downstream(Optional.empty()));
    lan.runFor(s(4));
    assertThat(lan.forwarders(FLOW)).isEmpty();
  }
}
