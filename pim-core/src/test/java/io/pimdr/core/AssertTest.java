package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.PimCodec;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Contests with routers that make no claims. */
class AssertTest extends Fixture {
  private static final AssertMetric BEST = new AssertMetric(false, 100, 10);
  private static final AssertMetric BETTER = new AssertMetric(false, 110, 19);
  private static final AssertMetric WORSE = new AssertMetric(false, 110, 21);

  /** Scales a metric to the kind of flow, so that one test serves both machines. */
  private static AssertMetric of(Flow flow, AssertMetric metric) {
    return flow.hasSource() ? metric : shared(metric);
  }

  static List<Flow> flows() {
    return List.of(SG, STAR_G);
  }

  private void serve(PimConfig.Builder config, Flow flow) {
    startAsDr(config);
    hear(1, naming(10, ip(2)));
    hear(3, naming(10, ip(2), new GenerationId(1)));
    addReady(flow);
    pass(100 * SECOND);
    forget();
  }

  private void serve(Flow flow) {
    serve(config(), flow);
  }

  private void lose(Flow flow) {
    serve(flow);
    hearAssert(3, flow, of(flow, BETTER));
    pim.dataArrived(now, flow);
    assertThat(state(flow)).isEqualTo(STANDBY);
  }

  @Test
  void loserToANewcomerForwardsForARoundTripMore() {
    serve(SG);
    hear(4, naming(1, ZERO));
    hearAssert(4, SG, BETTER);
    pass(ROUND_TRIP - MILLISECOND);
    hearAssert(4, SG, BETTER);
    pim.dataArrived(now, SG);
    pass(MILLISECOND - 1);
    assertThat(state(SG)).isEqualTo(FORWARD);
    pass(1);
    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(asserts).isEmpty();
  }

  @Test
  void newcomerThatWinsHearsUsAtOnceAndItsCancelCostsNoGap() {
    serve(SG);
    hear(4, naming(1, ZERO));
    forget();
    hearAssert(4, SG, BETTER);
    hearAssert(4, SG, CANCEL);
    pass(100 * MILLISECOND);
    assertThat(order).containsExactly("hello");
  }

  @Test
  void plainRouterThatLosesStopsAtOnce() {
    serve(PimConfig.rfc7761Builder().priority(20), SG);
    hear(4, legacy(1));
    hearAssert(4, SG, BETTER);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void cancelsWaitForTheRateLimitAndNoneIsLost() {
    serve(config().assertsPerSecond(10), SG);
    for (int n = 1; n <= 25; n++) {
      addReady(flow(n));
      pim.dataArrived(now, flow(n));
    }
    pass(3 * SECOND);
    forget();
    for (int n = 1; n <= 25; n++) {
      pim.removeFlow(now, flow(n));
    }
    assertThat(asserts).hasSize(10);
    pass(2 * SECOND);
    assertThat(sentAsserts())
        .hasSize(25)
        .doesNotHaveDuplicates()
        .allMatch(sent -> sent.metric().isInfinite());
  }

  @ParameterizedTest
  @MethodSource("flows")
  void duplicateDataMakesUsWinnerWhoAssertsAgainBeforeLosersTimeOut(Flow flow) {
    serve(flow);
    pim.dataArrived(now, SG);
    assertThat(status(flow).assertWinner()).hasValue(ip(2));
    pass(177 * SECOND - 1);
    assertThat(sentAsserts())
        .as("it names the source even for (*,G)")
        .containsExactly(Assert.of(SG, of(flow, ROUTE)));
    pass(1);
    assertThat(snapshot().statistics().sent().asserts()).isEqualTo(2);
  }

  @Test
  void dataTriggeredAssertsAreLimitedToOneASecond() {
    serve(SG);
    for (int i = 0; i < 2500; i++) {
      pim.dataArrived(now, SG);
      pass(MILLISECOND);
    }

    assertThat(asserts).hasSize(3);
  }

  @ParameterizedTest
  @MethodSource("flows")
  void inferiorAssertIsAnswered(Flow flow) {
    serve(flow);
    hearAssert(3, flow, of(flow, WORSE));
    hearAssert(1, flow, of(flow, ROUTE));

    assertThat(sentAsserts()).hasSize(2).containsOnly(Assert.of(flow, of(flow, ROUTE)));
    assertThat(state(flow)).isEqualTo(FORWARD);
    assertThat(snapshot().statistics().received().asserts()).isEqualTo(2);
  }

  @ParameterizedTest
  @MethodSource("flows")
  void winnerLosesToTheHigherAddressOnEqualMetrics(Flow flow) {
    serve(flow);
    pim.dataArrived(now, flow);
    hearAssert(3, flow, of(flow, ROUTE));
    pass(2 * SECOND);
    pim.dataArrived(now, flow);

    assertThat(state(flow)).isEqualTo(STANDBY);
    assertThat(status(flow).toString()).endsWith("here STANDBY, Assert won by 192.0.2.3");
    assertThat(asserts).hasSize(1);
  }

  @ParameterizedTest
  @MethodSource("flows")
  void winnerCancelsWhenItStopsForwarding(Flow flow) {
    serve(flow);
    pim.dataArrived(now, flow);
    pim.removeFlow(now, flow);
    pass(200 * SECOND);

    assertThat(sentAsserts()).hasSize(2).endsWith(Assert.of(flow, CANCEL));
  }

  @Test
  void winnerAnnouncesANewMetricOnly() {
    serve(SG);
    pim.dataArrived(now, SG);
    addReady(SG);
    pim.treeReady(now, SG, 110, 21);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE), Assert.of(SG, WORSE));
  }

  @Test
  void goodbyeNeedsNoCancels() {
    serve(SG);
    pim.dataArrived(now, SG);
    pim.stop(now);

    assertThat(asserts).hasSize(1);
  }

  @ParameterizedTest
  @MethodSource("flows")
  void loserFollowsThePreferredWinner(Flow flow) {
    lose(flow);
    hearAssert(1, flow, of(flow, BETTER));
    hearAssert(1, flow, CANCEL);
    assertThat(status(flow).assertWinner()).hasValue(ip(3));

    hearAssert(1, flow, of(flow, BEST));
    hearAssert(1, flow, of(flow, BETTER));
    assertThat(status(flow).assertWinner()).hasValue(ip(1));
    assertThat(asserts).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("flows")
  void loserForwardsAgainOnACancelOrAnInferiorAssertFromTheWinner(Flow flow) {
    for (AssertMetric metric :
        List.of(CANCEL, of(flow, WORSE), AssertMetric.releasing(!flow.hasSource()))) {
      lose(flow);
      hearAssert(3, flow, metric);
      assertThat(state(flow)).isEqualTo(FORWARD);
    }
  }

  @Test
  void loserForwardsAgainWhenTheWinnerGoesRestartsOrChangesItsRole() {
    List<Runnable> changes =
        List.of(
            () -> hearGoodbye(3),
            () -> hear(3, naming(10, ip(2), new GenerationId(2))),
            () -> hear(3, naming(0, ip(2), new GenerationId(1))));
    for (Runnable change : changes) {
      lose(SG);
      hearGoodbye(1);
      hear(3, naming(10, ip(2), new GenerationId(1), LanPruneDelay.DEFAULT));
      assertThat(state(SG)).isEqualTo(STANDBY);
      change.run();
      assertThat(state(SG)).isEqualTo(FORWARD);
    }
  }

  @Test
  void loserForwardsAgainWhenItsMetricBecomesBetter() {
    lose(SG);
    pim.treeReady(now, SG, 110, 21);
    assertThat(state(SG)).isEqualTo(STANDBY);

    pim.treeReady(now, SG, 100, 10);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(asserts).isEmpty();
  }

  @Test
  void loserForwardsAgainWhenAJoinIsAddressedToIt() {
    lose(SG);
    pim.assertCleared(now, SG);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void lossDoesNotOutlastOurOwnRole() {
    lose(SG);
    pim.drain(now);
    assertThat(state(SG)).isEqualTo(IDLE);
    pim.resume(now);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void lostCancelCostsOneHelloPeriodAndNot180Seconds() {
    lose(SG);
    pass(30_500 * MILLISECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
    hearAssert(3, SG, BETTER);

    pass(32 * SECOND - 1);
    assertThat(state(SG)).as("the winner answered the first probe").isEqualTo(STANDBY);

    pass(1);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void flowWithNoTreeNeverWins() {
    serve(SG);
    pim.treeLost(now, SG);
    pim.dataArrived(now, SG);
    hearAssert(3, SG, CANCEL);
    hearAssert(3, SG, shared(BEST));
    assertThat(state(SG)).isEqualTo(FORWARD);

    hearAssert(3, SG, WORSE);
    assertThat(asserts).isEmpty();
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void backupTakesNoPartInAsserts() {
    startAsBdr(config());
    addReady(SG);
    hearAssert(1, SG, WORSE);
    hearAssert(1, SG, BETTER);
    pim.dataArrived(now, SG);
    pim.dataArrived(now, flow(2));

    assertThat(asserts).isEmpty();
    assertThat(status(SG).assertWinner()).isEmpty();
  }

  @Test
  void sourceTreeBeatsASharedTreeAssert() {
    serve(SG);
    addReady(STAR_G);
    hearAssert(3, SG, shared(BEST));

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
    assertThat(state(STAR_G)).as("the (S,G) machine took the event").isEqualTo(FORWARD);
  }

  @Test
  void sharedTreeAssertMayNameTheSource() {
    serve(STAR_G);
    pim.dataArrived(now, SG);
    hearAssert(3, SG, shared(BETTER));

    assertThat(state(STAR_G)).isEqualTo(STANDBY);
  }

  @Test
  void sourceAssertIsObeyedForThatSourceWhenWeHaveOnlyTheGroup() {
    serve(STAR_G);
    hearAssert(3, SG, WORSE);
    pim.dataArrived(now, SG);
    assertThat(plane).containsOnly(Map.entry(STAR_G, FORWARD), Map.entry(SG, STANDBY));
    assertThat(asserts).isEmpty();

    hearAssert(3, SG, AssertMetric.releasing(false));
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(pim.flowStatus(SG)).isEmpty();
  }

  @Test
  void blockedSourceGoesWithItsGroup() {
    serve(STAR_G);
    hearAssert(3, SG, WORSE);
    pim.removeFlow(now, STAR_G);
    pass(30 * SECOND + 1);

    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(asserts).isEmpty();
  }

  @Test
  void releasingSourceAssertIsAnsweredWhenWeHaveOnlyTheGroup() {
    serve(STAR_G);
    hearAssert(3, SG, AssertMetric.releasing(false));
    pass(177 * SECOND);

    assertThat(sentAsserts())
        .containsExactly(Assert.of(SG, shared(ROUTE)), Assert.of(STAR_G, shared(ROUTE)));
  }

  @Test
  void helloGoesBeforeAnAssertToANewNeighbor() {
    serve(SG);
    hear(4, naming(1, ZERO));
    forget();
    hearAssert(4, SG, WORSE);

    assertThat(order).containsExactly("hello", "assert");
  }

  @Test
  void assertFromAStrangerIsDropped() {
    serve(SG);

    assertThat(hearAssert(9, SG, BEST)).isEqualTo(Disposition.DISCARDED);
    assertThat(discards(DiscardReason.NOT_A_NEIGHBOR)).isOne();
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void assertThatNamesNoFlowOfOursIsDropped() {
    serve(STAR_G);
    hearAssert(3, STAR_G, BEST);
    hearAssert(3, Flow.anySource(Address.parse("ff0e::1")), shared(BEST));
    receive(ip(3), PimCodec.encode(new Assert(SG.group(), 8, SOURCE, BEST), ip(3)));

    assertThat(discards(DiscardReason.BAD_ADDRESS)).isEqualTo(3);
    assertThat(state(STAR_G)).isEqualTo(FORWARD);
  }

  @Test
  void rateLimitDelaysAssertsAndLosesNone() {
    serve(SG);
    reconfigure(config().assertsPerSecond(10));
    for (int n = 1; n <= 25; n++) {
      addReady(flow(n));
      pim.dataArrived(now, flow(n));
    }
    assertThat(asserts).hasSize(10);

    pass(SECOND);
    assertThat(asserts).hasSize(20);
    pass(SECOND);
    assertThat(sentAsserts()).hasSize(25).doesNotHaveDuplicates();
  }

  @Test
  void hostWithItsOwnMachineGetsTheAssertsAndTellsUsTheOutcome() {
    serve(config().hostAsserts(true), SG);
    assertThat(hearAssert(3, SG, BEST)).isEqualTo(Disposition.NOT_HANDLED);
    pim.dataArrived(now, SG);
    pim.assertLost(now, SG, ip(3));
    addReady(SG);
    pass(1000 * SECOND);
    assertThat(state(SG)).isEqualTo(STANDBY);

    pim.assertCleared(now, SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
    pim.drain(now);
    pim.assertLost(now, SG, ip(3));
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
    pass(ROUND_TRIP);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
    assertThat(asserts).isEmpty();
  }

  @Test
  void changingMachinesDropsTheOldOnesState() {
    lose(SG);
    assertThatIllegalStateException().isThrownBy(() -> pim.assertLost(now, SG, ip(3)));
    reconfigure(config().hostAsserts(true));

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void onlyTheSharedTreeAssertsWithTheRptBit() {
    startAsDr(config());
    for (Flow flow : List.of(flow(2), STAR_G)) {
      addReady(flow);
      pim.dataArrived(now, flow);
    }

    assertThat(sentAsserts()).extracting(sent -> sent.metric().rpt()).containsExactly(false, true);
  }

  @Test
  void anotherWinnersGoingLeavesALossInPlace() {
    startAsDr(config());
    hear(3, naming(1, ip(2)));
    hear(4, naming(1, ip(2)));
    pass(SECOND);
    addReady(flow(1));
    addReady(flow(2));
    assertThat(hearAssert(3, flow(1), ROUTE)).isEqualTo(Disposition.ACCEPTED);
    hearAssert(4, flow(2), ROUTE);
    hearGoodbye(4);

    assertThat(List.of(state(flow(1)), state(flow(2))))
        .containsExactly(FlowState.STANDBY, FlowState.FORWARD);
  }

  @Test
  void ownerThatLosesItsGroupForwardsUntilItSeesTheWinnersData() {
    serve(STAR_G);
    hearAssert(3, STAR_G, shared(BETTER));
    pass(10 * SECOND);
    assertThat(state(STAR_G)).as("router 3 may have no tree").isEqualTo(FORWARD);

    pim.dataArrived(now, STAR_G);
    assertThat(state(STAR_G)).isEqualTo(STANDBY);
  }

  @Test
  void plainRouterThatLosesItsGroupNeedsNoData() {
    serve(PimConfig.rfc7761Builder().priority(20), STAR_G);
    hearAssert(3, STAR_G, shared(BETTER));

    assertThat(state(STAR_G)).isEqualTo(STANDBY);
  }

  @Test
  void plainWinnerThatLosesTheRoleCancels() {
    serve(PimConfig.rfc7761Builder().priority(20), SG);
    pim.dataArrived(now, SG);
    hear(3, legacy(30));

    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(sentAsserts()).endsWith(Assert.of(SG, CANCEL));
  }

  @Test
  void probeForASourceIsFollowedByOurClaimToItsGroup() {
    serve(STAR_G);
    hearAssert(1, STAR_G, shared(WORSE));
    hearAssert(3, SG, WORSE);
    forget();
    pass(30_500 * MILLISECOND);

    assertThat(sentAsserts())
        .as("router 1 reads the first as a cancel of the group")
        .containsExactly(Assert.of(SG, CANCEL), Assert.of(STAR_G, shared(ROUTE)));
  }

  @Test
  void probeForASourceIsNoCancelOfTheGroup() {
    lose(STAR_G);
    hearAssert(3, SG, CANCEL);

    assertThat(state(STAR_G)).isEqualTo(STANDBY);
  }

  @Test
  void loserThatStillForwardsForgetsTheWinnerAfter180Seconds() {
    serve(STAR_G);
    hearAssert(3, STAR_G, shared(BETTER));
    pass(180 * SECOND - 1);
    assertThat(status(STAR_G).assertWinner()).hasValue(ip(3));

    pass(1);
    assertThat(status(STAR_G).assertWinner()).isEmpty();
  }

  @Test
  void duplicatesThatGoOnAreReported() {
    serve(SG);
    for (int i = 0; i < 2; i++) {
      pim.dataArrived(now, SG);
      pass(3 * SECOND);
    }
    assertThat(notices(Problem.DUPLICATES)).isEmpty();

    pim.dataArrived(now, SG);
    assertThat(notices(Problem.DUPLICATES)).singleElement().asString().contains(SG.toString());
  }

  @Test
  void assertsArePackedOnlyWhileEveryNeighborSendsOption40() {
    startAsDr(config());
    hear(1, naming(10, ip(2), PACKS));
    List<Assert> challenge = List.of(Assert.of(flow(1), WORSE), Assert.of(flow(2), WORSE));
    byte[] packed = PimCodec.encodePacked(challenge, ip(1), 1480).get(0);
    addReady(flow(1));
    addReady(flow(2));
    pass(10 * SECOND);
    forget();
    receive(ip(1), packed);
    assertThat(order).containsExactly("packed");
    assertThat(asserts).hasSize(2);

    hear(3, naming(10, ip(2)));
    pass(10 * SECOND);
    forget();
    receive(ip(1), packed);
    assertThat(order).containsExactly("assert", "assert");
  }

  @Test
  void option40IsNotSentForAHostsOwnMachineUnlessItAsks() {
    startAsDr(config());
    reconfigure(config().hostAsserts(true));
    assertThat(lastHello().packsAsserts()).isFalse();

    reconfigure(config().hostAsserts(true).packedAsserts(true));
    assertThat(lastHello().packsAsserts()).isTrue();
  }

  @Test
  void heldBackSourceWhoseWinnerFallsSilentLeavesNoAssertStateBehind() {
    serve(STAR_G);
    hearAssert(3, SG, WORSE);
    pass(200 * SECOND);

    assertThat(pim.flowStatus(SG)).isEmpty();
    assertThat(plane).containsEntry(STAR_G, FORWARD);
  }

  @Test
  void hostIsToldToForwardAgainWhenALossEndsThoughWeNeverStopped() {
    serve(config().hostAsserts(true), STAR_G);
    pim.assertLost(now, STAR_G, ip(3));
    assertThat(order).isEmpty();

    hear(3, naming(0, ip(2), new GenerationId(1)));
    assertThat(order).startsWith("flow", "commit");
    assertThat(state(STAR_G)).isEqualTo(FORWARD);
  }
}
