package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Assert;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Flows among routers that report what they deliver. */
class DeliveryTest extends ReportingFixture {
  @Test
  void steadyStateSendsOneHelloAPeriodAndNothingElse() {
    own(config(), SG);
    hearAssert(3, SG, CANCEL);
    pim.dataArrived(now, SG);
    passPeriodicHello();
    pass(600 * SECOND);

    assertThat(order).hasSize(20).containsOnly("hello");
  }

  @Test
  void drainEndsOnTheSuccessorsReportWithNoData() {
    own(config(), SG);
    pim.drain(now);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));

    hearAssert(3, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  @Test
  void drainGoesOnPastTheFailsafeForASuccessorThatHasNotConfirmedAndSaysWhy() {
    own(config(), SG);
    pim.drain(now);
    hearAssert(3, SG, CANCEL);
    pim.dataArrived(now, SG);
    pass(600 * SECOND);

    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);
    assertThat(notices(Problem.COVERING))
        .hasSize(10)
        .allMatch(text -> text.contains("192.0.2.3 does not deliver it"));
    assertThat(notices(Problem.DRAIN_BLOCKED)).hasSize(10);
  }

  @Test
  void successorReportsOnlyOnceItDelivers() {
    startAsBdr(config().standby(PimConfig.Standby.NONE), REPORTS);
    pim.addFlow(now, SG, null);
    hear(1, naming(0, ip(2), REPORTS, GracefulHandoff.DEFAULT));
    hearAssert(1, SG, RELEASING);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(asserts).isEmpty();

    addReady(SG);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void ownerThatLosesATreeSaysSoUntilItIsBack() {
    own(config(), SG, flow(2));
    pim.treeLost(now, SG);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
    assertThat(notices(Problem.CANNOT_DELIVER)).hasSize(1);

    pass(100 * SECOND);
    assertThat(sentAsserts())
        .as("at once, five times in 8 s, then each period")
        .hasSize(9)
        .containsOnly(Assert.of(SG, CANCEL));
    addReady(SG);
    assertThat(sentAsserts()).endsWith(Assert.of(SG, ROUTE));

    pass(SECOND);
    forget();
    pass(200 * SECOND);
    assertThat(order).containsOnly("hello");
  }

  @Test
  void backupCoversAtOnceForAnOwnerThatCannotAndStopsOnItsWord() {
    back(SG, flow(2));
    hearAssert(1, SG, CANCEL);
    assertThat(plane).containsOnly(Map.entry(SG, FORWARD), Map.entry(flow(2), STANDBY));
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));

    pass(SECOND);
    hearAssert(1, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void anotherRoutersQuestionIsNoReasonToCover() {
    back(SG);
    hear(3, naming(5, ip(1), REPORTS));
    hearAssert(3, SG, CANCEL);
    pass(10 * SECOND);

    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(asserts).isEmpty();
  }

  @Test
  void backupAsksTwiceAndThenCoversForAnOwnerThatSaysNothing() {
    back();
    addReady(SG);
    pass(2 * SECOND - 1);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL), Assert.of(SG, CANCEL));
    assertThat(state(SG)).isEqualTo(STANDBY);

    pass(1);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(queries).as("the owner may not know the receivers").isOne();
  }

  @Test
  void backupWaitsForItsOwnTreeBeforeItAsksAndReportsOneThatNeverComes() {
    back();
    pim.addFlow(now, SG, null);
    pass(10 * SECOND);

    assertThat(asserts).isEmpty();
    assertThat(notices(Problem.STANDBY_NOT_READY)).hasSize(1);
    assertThat(notices(Problem.MISSING_CALL)).singleElement().asString().contains("treeReady");
  }

  @Test
  void routerWithNoStandbyBuildsTheTreeBeforeItCovers() {
    startAsBdr(config().standby(PimConfig.Standby.NONE), REPORTS);
    pim.addFlow(now, SG, null);
    hearAssert(1, SG, CANCEL);
    assertThat(state(SG)).isEqualTo(STANDBY);

    addReady(SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void ownerSaysWhenItHasDroppedAFlow() {
    own(config(), SG);
    pim.removeFlow(now, SG);
    pass(3 * SECOND - 1);
    assertThat(asserts).as("the others drop it too, as a rule").isEmpty();

    pass(100 * SECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL), Assert.of(SG, CANCEL));
  }

  @Test
  void newReceiversChangeNoHelloAndSendNoReport() {
    own(config());
    passPeriodicHello();
    IntStream.range(1, 100).forEach(n -> addReady(flow(n)));
    pass(10 * SECOND);

    assertThat(order).containsOnly("flow", "commit");
  }

  @Test
  void lostUplinkMovesTheRoleAndIsReportedWhileItLasts() {
    own(config(), SG);
    pim.setUplink(now, false);
    assertThat(lastHello().drPriority()).hasValue(0);
    assertThat(pim.roles().dr()).hasValue(ip(3));
    assertThat(status(SG).treeReady()).isFalse();
    pass(100 * SECOND);

    pim.setUplink(now, true);
    pass(100 * SECOND);
    assertThat(lastHello().drPriority()).hasValue(20);
    assertThat(notices(Problem.UPLINK_DOWN)).hasSize(2);
  }

  @Test
  void receiversThatKeepComingCostOneQuestionAPeriod() {
    back();
    int rounds = 0;
    for (int n = 0; n < 600; n++) {
      addReady(flow(n));
      pass(500 * MILLISECOND);
      rounds += asserts.isEmpty() ? 0 : 1;
      sentAsserts().forEach(question -> hearAssert(1, question.flow().orElseThrow(), ROUTE));
      asserts.clear();
    }

    assertThat(rounds).as("three at once, then one in 30 s").isEqualTo(12);
    assertThat(plane.values()).containsOnly(STANDBY);
  }

  @Test
  void ownerWhoseTreeDoesNotComeSaysSoUnasked() {
    own(config());
    pim.addFlow(now, SG, null);
    pass(3_500 * MILLISECOND);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void reportThatWaitsItsTurnOutlastsItsFlow() {
    own(config(), IntStream.range(0, 20).mapToObj(Fixture::flow).toArray(Flow[]::new));
    hear(3, naming(10, ip(2), REPORTS, PACKS));
    IntStream.range(0, 20).forEach(n -> pim.treeLost(now, flow(n)));
    IntStream.range(0, 20).forEach(n -> pim.removeFlow(now, flow(n)));
    pass(MILLISECOND);

    assertThat(sentAsserts()).hasSize(20).doesNotHaveDuplicates();
  }

  // Groups and their sources.

  @Test
  void ownerThatCannotDeliverDoesNotAnswerItsCover() {
    own(config(), STAR_G, SG);
    pim.treeLost(now, SG);
    pim.treeLost(now, STAR_G);
    forget();
    hearAssert(3, SG, RELEASING);
    hearAssert(3, STAR_G, RELEASING);

    assertThat(asserts).as("each would answer the other for ever").isEmpty();
  }

  // Downstream routers.

  @Test
  void joinedFlowIsForwardedWhoeverOwnsItAndAssertedForTheDownstreamRouter() {
    back(SG);
    hear(9, naming(0, ip(1)));
    pim.joinReceived(now, SG, null);
    assertThat(state(SG)).isEqualTo(FORWARD);
    pass(177 * SECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE), Assert.of(SG, ROUTE));

    pim.joinEnded(now, SG);
    assertThat(sentAsserts()).endsWith(Assert.of(SG, RELEASING));
  }

  @Test
  void ownerThatIsOutrankedForwardsAgainWhenTheWinnerBeginsToRelease() {
    own(config(), SG);
    hearAssert(3, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(status(SG).assertWinner()).hasValue(ip(3));

    hearAssert(3, SG, RELEASING);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void notDrainedUntilTheJoinsHaveMoved() {
    startAsBdr(config());
    pim.joinReceived(now, SG, null);
    pim.treeReady(now, SG, 110, 20);
    pim.drain(now);
    pass(300 * SECOND);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);
    assertThat(notices(Problem.COVERING))
        .isNotEmpty()
        .allMatch(text -> text.contains("downstream routers"));

    pim.joinEnded(now, SG);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  @Test
  void joinToALoserStartsTheContestAgain() {
    own(config(), SG);
    hearAssert(3, SG, ROUTE);
    pim.joinReceived(now, SG, null);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  // How reports travel.

  /** The delivery option with an Assert for SG after its flags (RFC 7761 section 4.9.6). */
  private static HelloOption carrying(String flags, String checksum, String metric) {
    return new HelloOption.Opaque(
        65102,
        HexFormat.of()
            .parseHex(flags + "2500" + checksum + "01000020e8010101" + "0100c6336407" + metric));
  }

  @Test
  void hostWithItsOwnAssertMachineHasReportsRideInHellos() {
    startAsBdr(config().hostAsserts(true), HOST_ASSERTS);
    addReady(SG);
    hear(1, naming(30, ip(1), carrying("d000", "0000", "ffffffffffffffff")));

    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(lastHello().options()).contains(carrying("d000", "c5a2", "fffffffffffffffe"));
    assertThat(asserts).isEmpty();
    assertThat(events).as("a report is no change of a Hello").isEmpty();
  }

  @Test
  void assertOfAnotherHostsOwnMachineIsNoReport() {
    own(config(), SG);
    hear(3, naming(10, ip(2), HOST_ASSERTS));
    pim.drain(now);
    hearAssert(3, SG, ROUTE);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void assertOfAnOwnerThatReportsExpiresWithNoQuestion() {
    startAsBdr(config(), HOST_ASSERTS);
    addReady(SG);
    hearAssert(1, SG, ROUTE);
    forget();
    pass(200 * SECOND);

    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(order).containsOnly("hello");
  }

  @Test
  void damagedReportsAreCountedAndTheirHelloStands() {
    own(config());
    hear(
        3,
        naming(11, ip(2), new HelloOption.Opaque(65102, new byte[] {(byte) 0x90, 0, 0x25, 0, 0})));

    assertThat(pim.helloOf(ip(3)).orElseThrow().drPriority()).hasValue(11);
    assertThat(discards(DiscardReason.TRUNCATED)).isOne();
  }

  @Test
  void manyCallsOfTheHostShareFewPackets() {
    own(config(), IntStream.range(0, 5_000).mapToObj(Fixture::flow).toArray(Flow[]::new));
    hear(3, naming(10, ip(2), REPORTS, PACKS));
    IntStream.range(0, 5_000).forEach(n -> pim.treeLost(now, flow(n)));
    pass(MILLISECOND);

    assertThat(sentAsserts()).hasSize(5_000).doesNotHaveDuplicates();
    assertThat(snapshot().statistics().sent().asserts()).as("18 bytes a record").isLessThan(80);
  }

  @Test
  void tooManyReportsToSendUnpackedRideInHellos() {
    own(config(), IntStream.range(0, 5_000).mapToObj(Fixture::flow).toArray(Flow[]::new));
    pim.drain(now);

    assertThat(asserts).isEmpty();
    assertThat(hellos).hasSizeBetween(60, 80).allMatch(hello -> hello.message().length() <= 1480);
  }

  @Test
  void coverThatWeAnswerAtOnceStartsNoReportsOfNewFlows() {
    own(config(), SG);
    hearAssert(3, SG, RELEASING);
    forget();
    addReady(flow(2));

    assertThat(asserts).isEmpty();
  }

  @Test
  void flowThatHasLeftIsReportedBeforeAWarmRestart() {
    own(config(), SG);
    pim.removeFlow(now, SG);
    pim.suspend(now, 0, Duration.ofSeconds(10));

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void treeThatNeverCameIsReportedAtOnceInANewRole() {
    back();
    pim.addFlow(now, SG, null);
    pass(15 * SECOND);
    hearGoodbye(1);
    pass(SECOND);

    assertThat(notices(Problem.CANNOT_DELIVER)).hasSize(1);
  }

  @Test
  void duplicatesUnderAHostsOwnMachineAreAnsweredAtDoublingIntervalsOnceWeDeliver() {
    own(config().hostAsserts(true));
    passPeriodicHello();
    pim.addFlow(now, SG, null);
    pim.dataArrived(now, SG);
    pass(100 * MILLISECOND);
    pim.treeReady(now, SG, 110, 20);
    long first = now;
    for (int i = 0; i < 50; i++) {
      pim.dataArrived(now, SG);
      pass(100 * MILLISECOND);
    }

    assertThat(hellos)
        .extracting(Sent::at)
        .containsExactly(
            first, first + SECOND, first + 2100 * MILLISECOND, first + 4300 * MILLISECOND);
  }
}
