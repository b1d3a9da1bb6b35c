package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Handing flows to a router that makes no claims, and taking them from one. */
class HandoverTest extends Fixture {
  /** We forward SG as DR, with router 3 as BDR, and nothing has happened for minutes. */
  private void serve(PimConfig.Builder config) {
    startAsDr(config);
    hear(3, naming(10, ip(2)));
    addReady(SG);
    pass(100 * SECOND);
    forget();
  }

  @Test
  void drainSendsPriorityZeroAndTheHandoffOptionAndKeepsForwarding() {
    serve(config());
    pim.drain(now);

    assertThat(lastHello().drPriority()).hasValue(0);
    assertThat(lastHello().options()).contains(new HelloOption.Opaque(65100, new byte[2]));
    assertThat(lastHello().drAddress()).hasValue(ip(3));
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);
    assertThat(status(SG).assertMetricOverride()).hasValue(RELEASING);
    assertThat(snapshot().flows().releasing()).isOne();
  }

  @Test
  void successorsDataEndsTheDrainWithNoAssert() {
    serve(config());
    pim.drain(now);
    pass(SECOND);
    pim.dataArrived(now, SG);

    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(asserts).isEmpty();
    assertThat(log()).endsWith("draining", "drained");
    assertThat(status(SG).assertMetricOverride()).isEmpty();
  }

  @Test
  void failsafeEndsTheDrainAfterTwoHelloPeriods() {
    serve(config());
    pim.drain(now);
    pass(60 * SECOND - 1);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(1);
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
    assertThat(snapshot().flows().unconfirmed()).isOne();
    assertThat(notices(Problem.UNCONFIRMED)).hasSize(1);
    assertThat(notices(Problem.MISSING_CALL)).singleElement().asString().contains("dataArrived");
  }

  @Test
  void failsafeIsConfigurableEvenWhileItRuns() {
    serve(config());
    pim.drain(now);
    reconfigure(config().releaseTimeout(Duration.ofSeconds(2)));
    pass(2 * SECOND);

    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void successorsAssertIsNoEvidenceButItsDataIs() {
    serve(config());
    hear(3, legacy(10));
    pim.drain(now);
    hearAssert(3, SG, ROUTE);
    pass(SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void withNoSuccessorWeStayDrAndSayWhyUntilOneComes() {
    startAsDr(config());
    addReady(SG);
    pim.drain(now);
    pass(1000 * SECOND);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.NO_SUCCESSOR);
    assertThat(notices(Problem.DRAIN_BLOCKED))
        .as("after 10 s, then each minute")
        .hasSize(17)
        .containsOnly("not drained: no other router has a priority above 0");
    assertThat(state(SG)).isEqualTo(FORWARD);

    hear(3, naming(10, ip(3)));
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);
  }

  @Test
  void resumeRestoresThePriorityWithoutTakingTheRoleBack() {
    serve(config());
    pim.drain(now);
    hear(3, naming(10, ip(3)));
    pim.resume(now);

    assertThat(lastHello().drPriority()).hasValue(20);
    assertThat(lastHello().has(GracefulHandoff.DEFAULT)).isFalse();
    assertThat(pim.roles().dr()).hasValue(ip(3));
    assertThat(log()).endsWith("in service");
  }

  @Test
  void drainOutlastsARestart() {
    create(AddressFamily.IPV4, config(), 1);
    pim.drain(now);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);

    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
    pim.start(now);
    assertThat(snapshot().drPriority()).isZero();
  }

  @Test
  void successorSendsNoDataTriggeredAssertForTwoHelloPeriods() {
    startAsBdr(config());
    addReady(SG);
    hear(1, naming(0, ip(2), GracefulHandoff.DEFAULT));
    assertThat(state(SG)).isEqualTo(FORWARD);
    pass(60 * SECOND - 1);
    pim.dataArrived(now, SG);
    assertThat(asserts).isEmpty();
    assertThat(status(SG).dataAssertSuppressed()).isTrue();

    pass(1);
    pim.dataArrived(now, SG);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void successorThatWasWaitingHoldsOffTooButStillAnswers() {
    start(config());
    hear(1, naming(0, ip(1), GracefulHandoff.DEFAULT));
    addReady(SG);
    pim.dataArrived(now, SG);
    assertThat(asserts).isEmpty();

    hearAssert(1, SG, RELEASING);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void successorOfADrThatIsNotDrainingAssertsAtOnce() {
    startAsBdr(config());
    hear(3, naming(0, ip(1), GracefulHandoff.DEFAULT));
    addReady(SG);
    hear(1, naming(0, ip(2)));
    pim.dataArrived(now, SG);

    assertThat(asserts).hasSize(1);
  }

  @Test
  void legacyRouterStopsWhenItLosesTheRole() {
    serve(PimConfig.rfc7761Builder().priority(20));
    hear(9, legacy(30));

    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void flowWithNoTreeIsNotReleased() {
    serve(config());
    pim.addFlow(now, flow(2), null);
    pim.drain(now);
    assertThat(state(flow(2))).isEqualTo(IDLE);

    pim.treeLost(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void winnerThatBeginsToReleaseSaysSoAtOnceAndCancelsWhenItStops() {
    serve(config());
    pim.dataArrived(now, SG);
    pass(SECOND);
    forget();
    pim.drain(now);
    assertThat(order).containsSubsequence("hello", "assert");
    pass(60 * SECOND);

    assertThat(sentAsserts())
        .as("a loser that has pruned its tree heeds only a cancel")
        .startsWith(Assert.of(SG, CANCEL), Assert.of(SG, RELEASING))
        .endsWith(Assert.of(SG, RELEASING), Assert.of(SG, CANCEL));
  }

  @Test
  void listThatWeCannotUseStillRestartsTheFailsafe() {
    serve(config());
    pim.drain(now);
    pass(59 * SECOND);
    hear(3, naming(10, ip(3), new HelloOption.DrlbList(ZERO, ZERO, ZERO, List.of(ip(3)))));
    pass(59 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void failsafeRunsUnderAListThatWeCannotUseIfACandidateMakesNoClaims() {
    serve(config());
    hear(4, naming(10, ip(2), new HelloOption.DrlbCapability(0)));
    pim.drain(now);
    hear(3, naming(10, ip(3), CLAIMS, new HelloOption.DrlbList(ZERO, ZERO, ZERO, List.of(ip(4)))));
    pass(59 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(2 * SECOND);
    assertThat(state(SG)).isNotEqualTo(FORWARD);
  }

  @Test
  void ownerThatWasNotReadyAnswersAReleasingRouterWhenItIs() {
    startAsBdr(config().standby(PimConfig.Standby.NONE));
    pim.addFlow(now, SG, null);
    hear(1, naming(0, ip(2), GracefulHandoff.DEFAULT));
    hearAssert(1, SG, AssertMetric.releasing(false));
    assertThat(asserts).isEmpty();
    assertThat(state(SG)).isEqualTo(FORWARD);

    addReady(SG);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void shorterReleaseTimeoutAppliesToAHandoverUnderWay() {
    startAsDr(config());
    addReady(SG);
    hear(1, naming(30, ip(1)));
    reconfigure(config().releaseTimeout(Duration.ofSeconds(2)));
    pass(2 * SECOND - 1);
    assertThat(status(SG).releasing()).isTrue();

    pass(1);
    assertThat(status(SG).releasing()).isFalse();
  }

  @Test
  void failsafeDoesNotEndTrafficThatTheHostKnowsOf() {
    serve(config());
    pim.setSending(now, SG, true);
    pim.drain(now);
    pass(300 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(notices(Problem.COVERING)).isNotEmpty().allMatch(text -> text.contains("192.0.2.3"));

    pim.setSending(now, SG, false);
    pass(SECOND);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  @Test
  void failsafeDoesNotEndAGroupThatASendingSourceStillNeeds() {
    Flow group = Flow.anySource(SG.group());
    startAsDr(config());
    hear(3, naming(10, ip(2)));
    addReady(group);
    pim.addFlow(now, SG, null);
    pim.setSending(now, SG, true);
    pim.drain(now);
    pass(300 * SECOND);

    assertThat(state(group)).isEqualTo(FORWARD);
  }

  @Test
  void handoverAsksForAGeneralQueryAtMostOnceASecond() {
    serve(config());
    pim.drain(now);
    assertThat(queries).isOne();

    pim.resume(now);
    pim.drain(now);
    assertThat(queries).isOne();
    pass(SECOND);
    assertThat(queries).isEqualTo(2);
  }

  @Test
  void lostUplinkAsksForAQueryAfterTheHelloThatMovesTheRole() {
    hostQueries = true;
    serve(config());
    pim.setUplink(now, false);

    assertThat(order).containsSubsequence("hello", "query");
  }

  @Test
  void dataIsNoEvidenceWhileOurAssertAsOwnerMayBeStoppingItsSender() {
    serve(config());
    pim.dataArrived(now, SG);
    pim.drain(now);
    pass(ROUND_TRIP - 1);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(1);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void dataIsNoEvidenceJustAfterAnotherReleasingRouterHasSpoken() {
    serve(config());
    hear(1, naming(5, ip(2)));
    pass(SECOND);
    pim.drain(now);
    hearAssert(1, SG, RELEASING);
    pim.dataArrived(now, SG);

    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));
  }

  private void drainGroup() {
    startAsDr(config());
    hear(3, legacy(10));
    addReady(STAR_G);
    pass(100 * SECOND);
    pim.drain(now);
    forget();
  }

  @Test
  void oneSourcesDataSaysNothingOfTheGroup() {
    drainGroup();
    hearAssert(3, STAR_G, shared(ROUTE));
    pass(SECOND);
    pim.dataArrived(now, source(1));
    hearAssert(3, source(1), ROUTE);
    pass(10 * SECOND);

    assertThat(plane)
        .containsOnly(Map.entry(STAR_G, FORWARD), Map.entry(source(1), FlowState.STANDBY));
  }

  @Test
  void groupGoesWhenItsSuccessorAnswersThatTheDataCameDownTheSharedTree() {
    drainGroup();
    pim.dataArrived(now, source(1));
    assertThat(sentAsserts()).containsExactly(Assert.of(source(1), RELEASING));

    hearAssert(3, STAR_G, shared(ROUTE));
    assertThat(plane.values()).containsOnly(IDLE);
    pass(ROUND_TRIP);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  @Test
  void groupGoesWhenEverySourceKnownToSendHas() {
    drainGroup();
    pim.setSending(now, source(1), true);
    pim.setSending(now, source(2), true);
    pim.dataArrived(now, source(1));
    pass(100 * SECOND);
    assertThat(state(STAR_G)).isEqualTo(FORWARD);

    pim.dataArrived(now, source(2));
    assertThat(plane.values()).containsOnly(IDLE);
  }

  @Test
  void sourceAddedWhileItsGroupIsReleasingStaysWithTheGroup() {
    drainGroup();
    reconfigure(config().standby(PimConfig.Standby.ALL));
    pim.addFlow(now, SG, ip(100));
    assertThat(state(SG)).isEqualTo(FORWARD);

    pim.dataArrived(now, STAR_G);
    assertThat(plane.values()).containsOnly(FlowState.STANDBY);
  }

  @Test
  void backupDoesNotStepInWhenItsLegacyDrOnlyChangesItsHello() {
    start(config());
    hear(1, legacy(30));
    addReady(SG);
    hear(1, legacy(40));
    pass(100 * SECOND);

    assertThat(state(SG)).isEqualTo(FlowState.STANDBY);
    assertThat(asserts).isEmpty();
  }

  @Test
  void drainBesideARouterWithNoPriorityNamesThatRouter() {
    startAsDr(config());
    hear(1, List.of(new Holdtime(Holdtime.FOREVER)));
    pim.drain(now);
    pass(10 * SECOND);

    assertThat(notices(Problem.DRAIN_BLOCKED))
        .singleElement()
        .asString()
        .contains("192.0.2.1 sends no DR priority");
  }

  @Test
  void groupStaysForASendingSourceWhoseDataHasNotBeenSeen() {
    drainGroup();
    pim.setSending(now, source(1), true);
    pim.setSending(now, source(2), true);
    pim.dataArrived(now, source(1));
    hearAssert(3, STAR_G, shared(ROUTE));

    assertThat(state(STAR_G)).isEqualTo(FORWARD);
  }

  @Test
  void hostThatReportsNoDuplicatesStopsAtTheFailsafeOnlyForAnAssertOfTheSourcesOwnTree() {
    for (AssertMetric metric : List.of(ROUTE, shared(ROUTE))) {
      serve(config());
      pim.setSending(now, SG, true);
      pim.drain(now);
      hearAssert(3, SG, metric);
      pass(100 * SECOND);

      assertThat(state(SG)).isEqualTo(metric.rpt() ? FORWARD : IDLE);
    }
  }
}
