package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Assert;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Reports that cross, and data whose sender is unknown: two routers must not both stop (F4). */
class DoubtfulEvidenceTest extends ReportingFixture {

  @Test
  void ofTwoThatCoverTheLowerAddressStopsKeepsItsTreeAndStepsInAgain() {
    for (Runnable end :
        List.<Runnable>of(
            () -> hearAssert(3, SG, CANCEL), () -> hearGoodbye(3), () -> pass(32 * SECOND))) {
      back(SG);
      hear(0, naming(5, ip(1), REPORTS));
      hear(3, naming(5, ip(1), REPORTS));
      pass(SECOND);
      hearAssert(1, SG, CANCEL);
      hearAssert(0, SG, RELEASING);
      assertThat(state(SG)).isEqualTo(FORWARD);
      hearAssert(3, SG, RELEASING);
      assertThat(state(SG)).isEqualTo(STANDBY);

      end.run();
      assertThat(state(SG)).isEqualTo(FORWARD);
    }
  }

  @Test
  void reportThatCrossedOursAsOwnerIsNotObeyedUntilWeHaveAskedAgain() {
    own(config(), SG);
    hearAssert(3, SG, CANCEL);
    pim.drain(now);
    forget();
    hearAssert(3, SG, ROUTE);
    pass(3 * MILLISECOND);
    assertThat(state(SG)).as("router 3 may have stopped for ours").isEqualTo(FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));

    hearAssert(3, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void dataThatGoesOnUnansweredIsFromARouterThatCannotHearUs() {
    back();
    addReady(SG);
    pass(20 * SECOND);
    pim.dataArrived(now, SG);
    pass(499 * MILLISECOND);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(MILLISECOND);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void dataIsNotTakenForThatOfAnOwnerWhoseLastWordWasThatItCannotDeliver() {
    back(SG);
    hearAssert(1, SG, CANCEL);
    for (int i = 0; i < 20; i++) {
      pass(1300 * MILLISECOND);
      pim.dataArrived(now, SG);
    }

    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(notices(Problem.DUPLICATES)).isNotEmpty();
  }

  @Test
  void ofTwoDeafCoversTheHigherAddressWaitsForTheLowerToStop() {
    back();
    hear(0, naming(5, ip(1), REPORTS));
    addReady(SG);
    pass(20 * SECOND);
    for (int i = 0; i < 2; i++) {
      pim.dataArrived(now, SG);
      assertThat(state(SG)).isEqualTo(FORWARD);
      pass(3 * SECOND);
    }

    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void sourceIsNotHeldBackWhileItsCoverMayBeStoppingForOurGroup() {
    own(config(), STAR_G);
    hearAssert(3, SG, RELEASING);
    pim.addFlow(now, SG, ip(100));
    hearAssert(3, SG, RELEASING);
    pass(3 * MILLISECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).endsWith(Assert.of(SG, CANCEL));

    hearAssert(3, SG, RELEASING);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  /** We cover SG, as its owner has not answered. */
  private void coverUnasked() {
    addReady(SG);
    pass(20 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  private void seeDuplicates(Flow packet, int seconds) {
    for (int i = 0; i < 4 * seconds; i++) {
      pass(250 * MILLISECOND);
      pim.dataArrived(now, packet);
    }
  }

  @Test
  void dataIsNotTakenForThatOfAnOwnerWhoseHelloIsOverdue() {
    back();
    List<HelloOption> hello = naming(30, ip(1), new HelloOption.Holdtime(105), REPORTS);
    hear(1, hello);
    coverUnasked();
    pass(15 * SECOND);
    seeDuplicates(SG, 10);
    assertThat(state(SG)).isEqualTo(FORWARD);

    hear(1, hello);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).as("the time without Hellos does not count").isEqualTo(FORWARD);
    seeDuplicates(SG, 1);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void sourceIsNotTakenForThatOfAnOwnerThatCannotDeliverItsGroup() {
    back(STAR_G, SG);
    hearAssert(1, STAR_G, CANCEL);
    seeDuplicates(SG, 10);

    assertThat(plane.values()).containsOnly(FORWARD);
  }

  @Test
  void dataJustAfterOurReminderMayBeFromARouterThatIsStoppingForIt() {
    back(SG);
    hear(3, naming(5, ip(1), REPORTS));
    hearAssert(3, SG, ROUTE);
    hearGoodbye(3);
    pim.dataArrived(now, SG);
    pass(600 * MILLISECOND);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(3 * MILLISECOND);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void loserDoesNotStepInForAnotherLoserWhileTheWinnersAnswerIsOnItsWay() {
    own(config(), SG);
    hear(4, naming(5, ip(2), REPORTS));
    pass(SECOND);
    hearAssert(4, SG, BETTER);
    forget();

    hearAssert(3, SG, ROUTE);
    hearAssert(3, SG, CANCEL);
    hearAssert(4, SG, BETTER);
    pass(SECOND);

    assertThat(order).as("or the two losers would take turns for ever").isEmpty();
  }

  @Test
  void loserStepsInARoundTripLaterIfNoWinnerAnswers() {
    own(config(), SG);
    hear(4, naming(5, ip(2), REPORTS));
    pass(SECOND);
    hearAssert(4, SG, BETTER);
    hearAssert(3, SG, BETTER);
    hearAssert(3, SG, CANCEL);

    pass(ROUND_TRIP - 1);
    assertThat(state(SG)).isEqualTo(STANDBY);
    pass(1);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void newcomersReportIsNotObeyedUntilItHasHeardTheOthers() {
    own(config(), SG);
    hear(4, naming(5, ip(2), REPORTS));
    hearAssert(4, SG, BETTER);
    pass(ROUND_TRIP);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));

    hearAssert(4, SG, BETTER);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void groupVouchesForASourceOnlyOnceNobodyHasContestedIt() {
    back(STAR_G);
    hear(3, naming(5, ip(1), REPORTS));
    pass(SECOND);
    pim.joinReceived(now, STAR_G, null);
    forget();

    hearAssert(3, SG, RELEASING);
    pass(ROUND_TRIP - 1);
    assertThat(asserts).isEmpty();
    pass(1);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, shared(ROUTE)));
  }

  @Test
  void dataIsNoEvidenceOfALegacyOwnerWhileOneOfOursMayBeStopping() {
    own(config(), SG);
    hear(1, legacy(30));
    pass(SECOND);
    hearAssert(3, SG, CANCEL);
    pass(100 * MILLISECOND + ROUND_TRIP - 1);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(1);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isNotEqualTo(FORWARD);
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
  void coverThatYieldsFreesALegacyOwnerThatLostToIt() {
    own(config(), SG);
    hear(1, legacy(30));
    pass(SECOND);
    forget();
    hearAssert(3, SG, RELEASING);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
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
  void ownerYieldsItsGroupThoughASourceHasNoTreeOfItsOwn() {
    own(config(), STAR_G);
    hear(4, legacy(1));
    pass(SECOND);
    pim.setSending(now, source(1), true);
    pim.setSending(now, source(2), true);
    pim.dataArrived(now, source(1));
    hearAssert(4, STAR_G, shared(ROUTE));

    assertThat(state(STAR_G)).isEqualTo(STANDBY);
  }
}
