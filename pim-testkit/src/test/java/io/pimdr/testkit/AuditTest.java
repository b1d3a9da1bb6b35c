package io.pimdr.testkit;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.testkit.Lans.FLOW;
import static io.pimdr.testkit.Lans.FLOWS;
import static io.pimdr.testkit.Lans.GROUP;
import static io.pimdr.testkit.Lans.found;
import static io.pimdr.testkit.Lans.ms;
import static io.pimdr.testkit.Lans.s;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.core.Problem;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Roles;
import io.pimdr.testkit.Action.Verb;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the audit blames and what it excuses, under routers that do only as they are told. */
class AuditTest {
  private static final HostSettings USUAL = HostSettings.DEFAULT;
  private static final Expectation NONE_ABANDONED = new Expectation.MaxAbandoned(0);
  private static final Expectation NO_GAP = new Expectation.MaxNeedlessGap(s(0));
  private static final FlowRange ONE = FlowRange.ssm(FLOW.source(), FLOW.group(), 1);

  private final Puppet a = new Puppet();
  private final Puppet b = new Puppet();

  /** A and B run. L is an FRR that has yet to start. */
  private VirtualLan lan(HostSettings host, FlowRange flows) {
    Scenario scenario =
        Scenario.builder()
            .router("A", RouterSettings.at("192.0.2.1").host(host))
            .router("B", RouterSettings.at("192.0.2.2").host(host))
            .router("L", RouterSettings.at("192.0.2.3").model(RouterSettings.Model.FRR))
            .flows(flows)
            .at(s(0), Action.Expect.that(NONE_ABANDONED))
            .build();
    VirtualLan lan = new VirtualLan(scenario, Map.of("A", a.factory(), "B", b.factory()), true);
    lan.apply(Verb.START.of("A", "B"));
    return lan;
  }

  /** At 1 s, with both forwarding and registering. */
  private VirtualLan both(HostSettings host) {
    VirtualLan lan = lan(host, ONE);
    for (Puppet router : List.of(a, b)) {
      router.set(FLOW, FORWARD);
      router.register(true);
    }
    lan.runFor(s(1));
    lan.apply(Action.Expect.that());
    return lan;
  }

  @Test
  void blamesOnlyAGapThatARouterCouldEnd() {
    VirtualLan lan = lan(USUAL, GROUP);
    lan.apply(Action.Unreachable.all("A"));
    lan.apply(Action.Unreachable.all("B"));
    lan.runFor(s(50));
    lan.apply(Action.Unreachable.only("B"));
    lan.runFor(s(7));
    assertThat(found(lan, new Expectation.MaxNeedlessGap(s(6))))
        .containsExactly("7s for (198.51.100.7,239.1.1.1) from 50s");
  }

  @Test
  void tellsAHandoverFromTwoRoutersThatStopForEachOther() {
    VirtualLan lan = lan(USUAL, FLOWS);
    a.set(FLOW, FORWARD);
    b.set(FLOW, FORWARD);
    lan.runFor(s(2));
    a.set(FLOW, IDLE);
    assertThat(found(lan, NONE_ABANDONED, new Expectation.MaxOwnOverlap(s(1))))
        .containsExactly("1.5s for " + FLOW + " from 500ms");
    b.set(FLOW, IDLE);
    assertThat(found(lan, NONE_ABANDONED)).containsExactly("1, the first " + FLOW + " by B at 2s");
  }

  @Test
  void gapRunsOnThroughActionsLossAndDrains() {
    VirtualLan lan = lan(USUAL, ONE);
    a.register(true);
    lan.runFor(s(1));
    lan.apply(new Action.Loss(0.5));
    lan.apply(new Action.Cut("A", "B"));
    lan.apply(Verb.DRAIN.of("A", "B"));
    lan.runFor(s(1));
    assertThat(found(lan, NO_GAP)).containsExactly("2s for " + FLOW + " from 0s");
  }

  @Test
  void eachPartOfTheLanIsOwedOneForwarder() {
    VirtualLan lan = both(USUAL);
    lan.apply(Lans.isolate("A"));
    lan.runFor(s(5));
    b.set(FLOW, IDLE);
    lan.runFor(s(2));
    assertThat(found(lan, NO_GAP, new Expectation.MaxOwnOverlap(ms(500))))
        .containsExactly("2s for " + FLOW + " from 6s");
  }

  @Test
  void routerOfAnotherMakeExcusesAGapOnlyWhileItIsTheDr() {
    VirtualLan lan = lan(USUAL, ONE);
    a.register(true);
    lan.apply(Action.Unreachable.all("L"));
    lan.apply(Verb.START.of("L"));
    lan.runFor(s(3));
    a.roles =
        new Roles(ElectionMode.STANDARD, Optional.of(Address.parse("192.0.2.3")), Optional.empty());
    b.roles = a.roles;
    lan.apply(new Action.Heal());
    lan.runFor(s(60));
    assertThat(found(lan, NO_GAP)).containsExactly("3s for " + FLOW + " from 0s");
  }

  @ParameterizedTest
  @CsvSource({"0, 20, 0", "0, 21, 1", "100, 120, 0", "100, 121, 1"})
  void evidenceMayBeOneTripAndTwentyMillisecondsOld(int latency, int age, int blamed) {
    VirtualLan lan = both(USUAL.latency(ms(latency)));
    lan.apply(Verb.CRASH.of("B"));
    lan.runFor(ms(age));
    a.set(FLOW, IDLE);
    assertThat(found(lan, NONE_ABANDONED)).hasSize(blamed);
  }

  @ParameterizedTest
  @CsvSource({"A, UNCONFIRMED, 0", "A, COVERING, 1", "B, UNCONFIRMED, 1"})
  void onlyItsOwnFailsafeExcusesAStopBesideAnotherMake(String who, Problem problem, int blamed) {
    VirtualLan lan = lan(USUAL.firstApi(true), ONE);
    lan.apply(Action.Unreachable.all("L"));
    lan.apply(Verb.START.of("L"));
    a.set(FLOW, FORWARD);
    lan.runFor(s(1));
    (who.equals("A") ? a : b).notice(problem);
    a.set(FLOW, IDLE);
    assertThat(found(lan, NONE_ABANDONED)).hasSize(blamed);
  }

  @Test
  void registerDutyIsJudgedLikeAFlow() {
    VirtualLan lan = both(USUAL);
    a.register(false);
    lan.runFor(s(1));
    b.register(false);
    lan.runFor(s(2));
    assertThat(found(lan, NONE_ABANDONED, new Expectation.MaxNeedlessGap(s(1))))
        .containsExactly("1, the first the Register duty by B at 2s", "2s for Registers from 2s");
  }

  @ParameterizedTest
  @CsvSource({"CANNOT_DELIVER, CANNOT_DELIVER, 0", "CANNOT_DELIVER, FLOW_LIMIT, 1"})
  void eachRouterOwesItsOwnNoticeOfTheRightKind(Problem ofA, Problem ofB, int blamed) {
    VirtualLan lan = lan(USUAL, ONE);
    lan.runFor(s(30));
    a.notice(ofA);
    b.notice(ofB);
    lan.runFor(s(40));
    assertThat(found(lan, new Expectation.MaxUnnoticed(s(40)))).hasSize(blamed);
  }

  @Test
  void duplicatesNeedANoticeOfDuplicates() {
    VirtualLan lan = both(USUAL);
    a.notice(Problem.DUPLICATES);
    b.notice(Problem.CANNOT_DELIVER);
    lan.runFor(s(9));
    assertThat(found(lan, new Expectation.MaxUnnoticed(s(9))))
        .containsExactly("9.5s for duplicates of " + FLOW + " at B from 500ms");
  }
}
