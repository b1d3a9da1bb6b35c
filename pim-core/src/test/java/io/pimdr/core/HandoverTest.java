package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Make-before-break, and the graceful shutdown that rests on it. */
class HandoverTest extends Fixture {
  private static final AssertMetric RELEASING = new AssertMetric(false, 0x7fffffff, 0xfffffffeL);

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
  void legacySuccessorsAssertEndsTheDrainWhateverItsRptBit() {
    serve(config());
    hear(3, legacy(10));
    pim.drain(now);
    hearAssert(3, SG, AssertMetric.INFINITE);
    assertThat(state(SG)).isEqualTo(FORWARD);

    hearAssert(3, SG, new AssertMetric(true, 200, 200));
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void withNoSuccessorWeStayDrAndSayWhyUntilOneComes() {
    startAsDr(config());
    addReady(SG);
    pim.drain(now);
    pass(1000 * SECOND);
    assertThat(log())
        .containsExactly("cannot drain: no other router has a priority above 0, so we stay DR");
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
        .containsExactly(Assert.of(SG, RELEASING), Assert.of(SG, AssertMetric.INFINITE));
  }

  @Test
  void afterANewNeighborDataIsNotProofOfTheOwner() {
    serve(config());
    pim.drain(now);
    hear(3, naming(10, ip(3)));
    hear(3, naming(0, ip(4)));
    hear(4, naming(5, ip(4)));
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));

    hearAssert(4, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void incumbentStopsForDataHoweverOftenTheOwnerChanges() {
    serve(config());
    hear(1, naming(5, ip(2)));
    pass(100 * SECOND);
    pim.drain(now);
    hear(3, naming(0, ip(1)));
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(asserts).isEmpty();
  }

  @Test
  void routerThatOnlyJustGotAFlowAssertsRatherThanStopForData() {
    startAsBdr(config());
    addReady(SG);
    hear(1, naming(0, ip(2)));
    hear(1, naming(30, ip(2)));
    pim.drain(now);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));
  }

  @Test
  void releasingRouterKeepsItsTreeWhileTheWinnerIsNotTheOwner() {
    serve(config());
    hear(1, naming(5, ip(2)));
    pass(SECOND);
    reconfigure(config().priority(0));
    hearAssert(1, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(FlowState.STANDBY);
    hearAssert(1, SG, AssertMetric.INFINITE);
    assertThat(state(SG)).isEqualTo(FORWARD);

    hearAssert(1, SG, ROUTE);
    hearAssert(3, SG, new AssertMetric(false, 200, 200));
    assertThat(state(SG)).as("the owner forwards, whoever won").isEqualTo(IDLE);
  }

  @Test
  void drainingRouterThatHasStoppedNeverStartsAgain() {
    serve(config());
    hear(1, naming(5, ip(2)));
    addReady(flow(2));
    pass(SECOND);
    reconfigure(config().priority(0));
    hearAssert(1, SG, ROUTE);
    pim.drain(now);
    hearAssert(1, flow(2), ROUTE);
    assertThat(plane.values()).containsOnly(IDLE);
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
  void releasingRouterGivesANewcomerARoundTripToHearIt() {
    serve(config());
    reconfigure(config().priority(0).roundTrip(Duration.ofMillis(10)));
    hear(1, legacy(5));
    hearAssert(1, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(FORWARD);
    pass(10 * MILLISECOND);
    assertThat(state(SG)).isEqualTo(FlowState.STANDBY);
  }

  @ParameterizedTest
  @CsvSource({"1, FORWARD", "3, IDLE"})
  void ofTwoReleasingRoutersOnlyTheLowerAddressStops(int other, FlowState ours) {
    serve(config());
    hear(1, naming(5, ip(2)));
    pim.drain(now);
    pim.dataArrived(now, SG);
    hearAssert(other, SG, RELEASING);
    pim.dataArrived(now, SG);

    assertThat(state(SG)).isEqualTo(ours);
  }

  @Test
  void assertThatCrossedOurBetterOneIsNotObeyedForARoundTrip() {
    AssertMetric worse = new AssertMetric(false, 110, 21);
    serve(config());
    pim.dataArrived(now, SG);
    pim.drain(now);
    forget();
    hearAssert(3, SG, worse);
    hearAssert(3, SG, worse);
    assertThat(state(SG)).as("router 3 may have stopped for our first Assert").isEqualTo(FORWARD);
    pass(3 * MILLISECOND - 1);
    assertThat(asserts).isEmpty();
    pass(1);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));
    hearAssert(3, SG, worse);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void assertThatCrossedOurWorseOneIsObeyed() {
    serve(config());
    pim.dataArrived(now, SG);
    pim.drain(now);
    hearAssert(3, SG, ROUTE);

    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void ownerThatWasNotReadyAnswersAReleasingRouterWhenItIs() {
    startAsBdr(config().standby(PimConfig.Standby.NONE));
    pim.addFlow(now, SG, null);
    hear(1, naming(0, ip(2), GracefulHandoff.DEFAULT));
    hearAssert(1, SG, RELEASING);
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
}
