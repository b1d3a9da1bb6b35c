package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Assert;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GenerationId;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Beside both a router that makes claims and one that does not. */
class MixedLanTest extends ClaimsFixture {
  /** A round trip, and the time that a slow plane takes. */
  private static final long TIME_TO_STOP = ROUND_TRIP + 100 * MILLISECOND;

  /** The doubt lasts for that time at least, and for twice as long at most. */
  private void assertDataCountsOnlyAfterTheTimeToStop(Flow packet) {
    pass(TIME_TO_STOP - 1);
    pim.dataArrived(now, packet);
    assertThat(state(packet)).isNotEqualTo(STANDBY);

    pass(TIME_TO_STOP + 1);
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
  void winnersDataEndsOurCoverUnlessItMakesClaims() {
    for (boolean claims : List.of(false, true)) {
      back(SG);
      meet(4, claims ? legacy(5, CLAIMS) : legacy(5));
      tell(1, withdraws(SG));
      pass(SECOND);
      hearAssert(4, SG, ROUTE);
      pim.dataArrived(now, SG);
      assertThat(state(SG)).isEqualTo(claims ? FORWARD : STANDBY);
    }
  }

  @Test
  void dataOfTheGroupsWinnerEndsOurCoverOfASource() {
    back(STAR_G, SG);
    meet(4, legacy(5));
    tell(1, withdraws(STAR_G));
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
    hear(4, legacy(1, CLAIMS));

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void dataIsNoEvidenceJustAfterWeHaveSteppedIn() {
    startAsBdr(config(), new GenerationId(1));
    addReady(SG);
    meet(4, legacy(1, CLAIMS));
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
    tell(3, releases(flow(2)));
    pass(TIME_TO_STOP - MILLISECOND);
    tell(3, releases(SG));

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void wordOnAGroupThatWeHaveLeftStillObscuresItsSources() {
    own(config(), STAR_G, SG);
    meet(1, legacy(30));
    tell(3, covers(STAR_G));
    pass(SECOND);
    assertThat(List.of(state(STAR_G), state(SG))).containsExactly(STANDBY, FORWARD);
    tell(3, releases(STAR_G));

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
  void newOwnerThatNeverLostToUsGetsNoAssert() {
    own(config(), SG);
    meet(4, legacy(1));
    tell(3, asks(SG));
    hear(1, legacy(30));
    pass(100 * SECOND);

    assertThat(asserts).isEmpty();
  }

  @Test
  void ownerThatLostToUsIsFreedEachPeriodAndAtTheFailsafe() {
    own(config(), SG);
    meet(1, legacy(5));
    hearAssert(1, SG, WORSE);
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
  void routerOfRelease020IsOfAnotherMake() {
    startAsDr(config());
    addReady(SG);
    hear(3, naming(10, ip(2), new HelloOption.Opaque(65102, new byte[] {(byte) 0x90, 0})));
    pim.drain(now);
    hearAssert(3, SG, ROUTE);
    pass(SECOND);
    assertThat(state(SG)).as("its report is only an Assert to us").isEqualTo(FORWARD);

    pim.dataArrived(now, SG);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
    assertThat(packets).isEmpty();
    assertThat(discards(DiscardReason.BAD_CLAIMS)).isZero();
  }

  @Test
  void releaseDoesNotMoveAFlowWhoseOwnerMakesNoClaims() {
    startAsBdr(config());
    addReady(SG);
    meet(3, legacy(5, CLAIMS));
    tell(3, covers(SG));
    tell(3, releases(SG));
    pass(10 * SECOND);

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
  void winnerThatYieldsToAClaimCancelsForThoseThatFollowedIt() {
    own(config(), SG);
    meet(4, legacy(5));
    hearAssert(4, SG, WORSE);
    forget();
    tell(3, owns(SG, BETTER));

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void winsEndWhenTheHostTakesOverTheAsserts() {
    own(config(), SG);
    meet(4, legacy(5));
    hearAssert(4, SG, WORSE);
    assertThat(status(SG).assertWinner()).hasValue(ip(2));

    reconfigure(config().hostAsserts(true));
    assertThat(status(SG).assertWinner()).isEmpty();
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
    meet(4, legacy(5));
    pim.assertLost(now, STAR_G, ip(4));
    assertThat(status(STAR_G).assertWinner()).hasValue(ip(4));
    pim.assertCleared(now, STAR_G);

    assertThat(status(STAR_G).assertWinner()).isEmpty();
  }

  @Test
  void longerRoundTripAppliesAtOnce() {
    own(config(), SG);
    reconfigure(config().roundTrip(Duration.ofMillis(500)));
    hear(4, legacy(1));
    hearAssert(4, SG, BETTER);
    pass(500 * MILLISECOND - 1);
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

  @Test
  void dataIsNoEvidenceOfALegacyOwnerWhileOneOfOursMayBeStopping() {
    own(config(), SG);
    meet(1, legacy(30));
    tell(3, releases(SG));

    assertDataCountsOnlyAfterTheTimeToStop(SG);
  }

  @Test
  void lossAsACoverEndsWhenOurRouteBeatsTheWinner() {
    own(config(), SG);
    hear(1, legacy(30));
    hear(0, legacy(1));
    hearAssert(0, SG, ROUTE);
    hearGoodbye(1);
    pass(SECOND);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void newcomersWinDoesNotCountOnceOneOfOursHasBeatenIt() {
    own(config(), SG);
    hear(4, legacy(1));
    hearAssert(4, SG, ROUTE);
    hearAssert(3, SG, BETTER);
    pass(SECOND);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void newSourcesOfOneGroupDoNotHideTheDataOfAnotherFlow() {
    Flow other = flow(2);
    own(config(), STAR_G, other);
    hear(1, legacy(30));
    pass(SECOND);
    pim.addFlow(now, source(9), null);
    pass(ROUND_TRIP);
    pim.dataArrived(now, other);

    assertThat(state(other)).isNotEqualTo(FORWARD);
  }

  @Test
  void ownerThatLosesItsGroupKeepsItUntilEachSourceHasMoved() {
    own(config(), STAR_G);
    hear(4, legacy(1));
    pass(SECOND);
    pim.setSending(now, source(1), true);
    pim.setSending(now, source(2), true);
    pim.dataArrived(now, source(1));
    hearAssert(4, STAR_G, shared(ROUTE));
    pim.dataArrived(now, source(1));
    assertThat(state(STAR_G)).as("the winner may hold the other back").isEqualTo(FORWARD);

    pim.dataArrived(now, source(2));
    assertThat(state(STAR_G)).isEqualTo(STANDBY);
  }

  @Test
  void duplicatesThatNoPeerClaimsWithinARoundTripAreAssertedOn() {
    own(config(), SG, flow(2));
    meet(4, legacy(5));
    pim.dataArrived(now, SG);
    pim.dataArrived(now, flow(2));
    pass(ROUND_TRIP - 1);
    tell(3, covers(flow(2)));
    assertThat(asserts).isEmpty();

    pass(1);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }
}
