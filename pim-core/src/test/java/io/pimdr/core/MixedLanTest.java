package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Assert;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.GenerationId;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Beside both a router that reports what it delivers and one that does not. */
class MixedLanTest extends ReportingFixture {
  private void assertDataCountsOnlyAfterTheTimeToStop(Flow packet) {
    pass(100 * MILLISECOND + ROUND_TRIP - 1);
    pim.dataArrived(now, packet);
    assertThat(state(packet)).isNotEqualTo(STANDBY);

    pass(1);
    pim.dataArrived(now, packet);
    assertThat(state(packet)).isEqualTo(STANDBY);
  }

  @Test
  void groupWinnerAnswersForTheSourcesThatWeAskAbout() {
    back(STAR_G);
    meet(3, legacy(5));
    addReady(SG);
    hearAssert(3, STAR_G, shared(ROUTE));
    pass(5 * SECOND);

    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void sourceAssertWithNoDataTakesNothingFromAGroupThatWeCover() {
    own(config(), STAR_G);
    meet(1, legacy(30));

    assertThat(hearAssert(1, SG, ROUTE)).isEqualTo(Disposition.ACCEPTED);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void sharedTreeAssertThatOurSourceAnswersLeavesTheGroupAlone() {
    own(config(), STAR_G, SG);
    meet(4, legacy(5));
    assertThat(hearAssert(4, SG, shared(BETTER))).isEqualTo(Disposition.ACCEPTED);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
    assertThat(status(STAR_G).assertWinner()).isEmpty();
  }

  @Test
  void sharedTreeAssertThatBeatsASourceWeCoverBeatsItsGroupToo() {
    own(config(), STAR_G, SG);
    meet(1, legacy(30));
    hearAssert(1, SG, shared(ROUTE));

    assertThat(status(STAR_G).assertWinner()).hasValue(ip(1));
  }

  @Test
  void winnersDataEndsOurCoverUnlessItCanReport() {
    for (boolean reports : List.of(false, true)) {
      back(SG);
      meet(4, reports ? legacy(5, HOST_ASSERTS) : legacy(5));
      hearAssert(1, SG, CANCEL);
      pass(SECOND);
      hearAssert(4, SG, ROUTE);
      pim.dataArrived(now, SG);
      assertThat(state(SG)).isEqualTo(reports ? FORWARD : STANDBY);
    }
  }

  @Test
  void dataOfTheGroupsWinnerEndsOurCoverOfASource() {
    back(STAR_G, SG);
    meet(4, legacy(5));
    hearAssert(1, STAR_G, CANCEL);
    pass(SECOND);
    hearAssert(4, STAR_G, shared(ROUTE));
    forget();
    pim.dataArrived(now, SG);

    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(sentAsserts()).contains(Assert.of(SG, RELEASING));
  }

  @Test
  void dataIsNoEvidenceJustAfterOneOfOursHasAppeared() {
    own(config(), SG);
    meet(1, legacy(30));
    hear(4, legacy(1, REPORTS));

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void dataIsNoEvidenceJustAfterWeHaveSteppedIn() {
    startAsBdr(config(), new GenerationId(1));
    addReady(SG);
    meet(4, legacy(1, REPORTS));
    hear(1, legacy(30, new GenerationId(2)));
    assertThat(state(SG)).isEqualTo(FORWARD);

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void dataIsNoEvidenceJustAfterWeHaveBegunAsALoser() {
    own(config());
    meet(4, legacy(1));
    pim.addFlow(now, STAR_G, null);
    hearAssert(4, STAR_G, shared(BETTER));
    pim.treeReady(now, STAR_G, 110, 20);

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void doubtOutlastsTheClearingOfOlderOnes() {
    own(config(), SG, flow(2));
    meet(1, legacy(30));
    hearAssert(3, flow(2), CANCEL);
    pass(1050 * MILLISECOND);
    hearAssert(3, SG, CANCEL);

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void wordOnAGroupThatWeHaveLeftStillObscuresItsSources() {
    own(config(), STAR_G, SG);
    meet(1, legacy(30));
    hearAssert(3, STAR_G, RELEASING);
    pass(SECOND);
    hearAssert(3, STAR_G, RELEASING);

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void assertCountsWithDataOfUpToARoundTripBefore() {
    for (long delay : List.of(ROUND_TRIP, ROUND_TRIP + 1)) {
      own(config(), STAR_G);
      meet(4, legacy(1));
      pim.dataArrived(now, SG);
      pass(delay);
      hearAssert(4, STAR_G, shared(BETTER));
      assertThat(state(STAR_G)).isEqualTo(delay == ROUND_TRIP ? STANDBY : FORWARD);
    }
  }

  @Test
  void newOwnerIsFreedOfALossToOurReportsUntilThatHasExpired() {
    for (long seconds : List.of(179L, 180L)) {
      own(config(), SG);
      hearAssert(3, SG, CANCEL);
      pass(seconds * SECOND);
      forget();
      hear(1, legacy(30));
      assertThat(sentAsserts()).endsWith(Assert.of(SG, RELEASING)).hasSize(seconds < 180 ? 2 : 1);
    }
  }

  @Test
  void ownerThatLostToOurRemindersIsFreedEachPeriodAndAtTheFailsafe() {
    own(config(), SG);
    hear(1, legacy(30));
    pass(20 * SECOND);
    forget();
    pass(20 * SECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL), Assert.of(SG, RELEASING));

    forget();
    pass(21 * SECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void questionRidesInAHelloOnlyIfTheWinnerReadsReports() {
    for (int winner : List.of(4, 5)) {
      own(config(), SG);
      meet(4, legacy(1));
      meet(5, legacy(1, HOST_ASSERTS));
      pim.dataArrived(now, SG);
      hearAssert(winner, SG, BETTER);
      pass(30 * SECOND + TICK - 1);
      forget();
      pass(1);
      assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
      assertThat(hellos).hasSize(winner == 5 ? 1 : 0);
    }
  }

  @Test
  void reportsDoNotMoveAFlowWhoseOwnerSendsNone() {
    startAsBdr(config());
    addReady(SG);
    meet(3, legacy(5, REPORTS));
    hearAssert(3, SG, RELEASING);
    hearAssert(3, SG, CANCEL);
    pass(SECOND);

    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void heldBackSourceReturnsWhenItsAssertHasExpired() {
    own(config(), STAR_G);
    pim.setSending(now, source(2), true);
    meet(1, legacy(30));
    pim.dataArrived(now, source(1));
    hearAssert(1, source(1), ROUTE);
    pass(180 * SECOND - 1);
    assertThat(state(source(1))).isEqualTo(STANDBY);

    pass(1);
    assertThat(state(source(1))).isEqualTo(IDLE);
  }

  @Test
  void winnerThatLosesItsTreeCancels() {
    startAsDr(config());
    addReady(SG);
    meet(3, legacy(5));
    pim.dataArrived(now, SG);
    forget();
    pim.treeLost(now, SG);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void winnerThatYieldsToAReportCancelsForThoseThatFollowedIt() {
    own(config(), SG);
    meet(4, legacy(5));
    pim.dataArrived(now, SG);
    forget();
    hearAssert(3, SG, BETTER);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void winsEndWhenTheHostTakesOverTheAsserts() {
    own(config(), SG);
    pim.dataArrived(now, SG);
    reconfigure(config().hostAsserts(true));
    assertThat(status(SG).assertWinner()).isEmpty();

    passPeriodicHello();
    pim.dataArrived(now, SG);
    assertThat(hellos).as("a report").hasSize(1);
  }

  @Test
  void dataIsNoEvidenceWhileTheHostsOwnAssertMayBeStoppingItsSender() {
    for (Runnable cause :
        List.<Runnable>of(() -> pim.dataArrived(now, SG), () -> hearAssert(3, SG, ROUTE))) {
      startAsDr(config().hostAsserts(true));
      addReady(SG);
      meet(3, legacy(5));
      cause.run();
      pim.drain(now);
      pim.dataArrived(now, SG);
      assertThat(state(SG)).isEqualTo(FORWARD);
    }
  }

  @Test
  void lossThatTheHostHasClearedIsForgotten() {
    own(config().hostAsserts(true), STAR_G);
    pim.assertLost(now, STAR_G, ip(3));
    pim.assertCleared(now, STAR_G);

    assertThat(status(STAR_G).assertWinner()).isEmpty();
  }

  @Test
  void longerRoundTripAppliesAtOnce() {
    own(config(), SG);
    reconfigure(config().roundTrip(Duration.ofMillis(50)));
    hear(4, legacy(1));
    hearAssert(4, SG, BETTER);
    pass(50 * MILLISECOND - 1);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(1);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void hostThatReportsDuplicatesIsWaitedForPastTheFailsafe() {
    own(config(), SG);
    pim.dataArrived(now, flow(9));
    pim.setSending(now, SG, true);
    meet(1, legacy(30));
    hearAssert(1, SG, ROUTE);
    pass(100 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(notices(Problem.MISSING_CALL)).isEmpty();

    pim.setSending(now, SG, false);
    pass(TICK);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void groupIsKeptPastTheFailsafeForASourceThatHasNoTreeOfItsOwn() {
    own(config(), STAR_G);
    pim.addFlow(now, SG, null);
    pim.setSending(now, SG, true);
    meet(1, legacy(30));
    pass(100 * SECOND);

    assertThat(state(STAR_G)).isEqualTo(FORWARD);
  }
}
