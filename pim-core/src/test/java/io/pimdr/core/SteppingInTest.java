package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Assert;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When a router asks who delivers a flow, says that it cannot, or forwards in another's place. */
class SteppingInTest extends ReportingFixture {
  @Test
  void newOwnerIsAskedAtOnceAndCoveredForAfterASecond() {
    back(SG);
    reconfigure(config().standby(PimConfig.Standby.ALL));
    hear(3, legacy(40, REPORTS));
    pass(TICK);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));

    pass(TICK - 1);
    assertThat(state(SG)).isEqualTo(STANDBY);
    pass(1);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void ownerThatKeepsItsFlowThroughAChangeOfRolesIsNotAskedAgain() {
    back(SG);
    pim.drain(now);
    pim.resume(now);
    reconfigure(
        config()
            .releaseTimeout(Duration.ofSeconds(9))
            .ssmRange(List.of(new Prefix(SG.group(), 32))));
    hearAssert(1, SG, ROUTE);
    forget();
    reconfigure(config());
    pass(10 * SECOND);

    assertThat(asserts).isEmpty();
  }

  @Test
  void routerWithNoStandbyBuildsTheTreeWhenACoverIsGone() {
    startAsBdr(config().standby(PimConfig.Standby.NONE), REPORTS);
    meet(3, naming(5, ip(1), REPORTS));
    pim.addFlow(now, SG, null);
    hearAssert(3, SG, RELEASING);
    assertThat(state(SG)).isEqualTo(IDLE);

    hearGoodbye(3);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void routerThatIsNotTheBackupForwardsItsReadyTreeWhenACoverIsGone() {
    back(SG);
    reconfigure(config().standby(PimConfig.Standby.ALL));
    meet(4, legacy(25, REPORTS));
    meet(3, legacy(5, REPORTS));
    hearAssert(3, SG, RELEASING);
    hearGoodbye(3);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void ownerWithNoTreeSaysSoWhenItsCoverIsGone() {
    own(config());
    meet(4, naming(5, ip(2), REPORTS));
    pim.addFlow(now, SG, null);
    hearAssert(3, SG, RELEASING);
    assertThat(asserts).isEmpty();

    hearGoodbye(3);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void treeThatTheHostKnowsWillNotComeIsReportedAtOnce() {
    own(config());
    pim.addFlow(now, SG, null);
    pim.treeLost(now, SG);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void coverThatLosesItsTreeSaysSo() {
    back(SG);
    hearAssert(1, SG, CANCEL);
    forget();
    pim.treeLost(now, SG);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void newcomerOfOursIsToldWhatWeForwardThatIsNotOurs() {
    back(flow(1), flow(2), flow(3));
    hearAssert(1, flow(1), CANCEL);
    pim.joinReceived(now, flow(2), null);
    forget();
    hear(4, legacy(5));
    assertThat(asserts).isEmpty();

    hear(3, naming(5, ip(1), REPORTS));
    assertThat(sentAsserts())
        .containsExactlyInAnyOrder(Assert.of(flow(1), RELEASING), Assert.of(flow(2), ROUTE));
  }

  @Test
  void joinOfAFlowThatWeOwnIsAssertedForTheDownstreamRouter() {
    own(config(), SG);
    assertThat(pim.joinReceived(now, SG, null)).isTrue();

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void coverIsAnnouncedAgainToANewOwner() {
    own(config(), SG);
    pim.drain(now);
    pass(20 * SECOND);
    forget();
    hear(4, legacy(50));

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));
  }

  @Test
  void newFlowIsReportedWhileAnotherRouterMayBeWaitingForIt() {
    for (Runnable sign :
        List.<Runnable>of(
            () -> pim.addFlow(now, STAR_G, ip(99)), () -> hearAssert(3, flow(2), RELEASING))) {
      own(config(), STAR_G);
      sign.run();
      addReady(flow(2));
      assertThat(sentAsserts()).containsExactly(Assert.of(flow(2), ROUTE));
    }
  }

  @Test
  void flowsThatHaveLeftShareAFewPromptRounds() {
    own(config());
    for (int n = 0; n < 20; n++) {
      addReady(flow(n));
      pim.removeFlow(now, flow(n));
      pass(SECOND);
    }

    assertThat(asserts.stream().map(Sent::at).distinct()).hasSize(3);
  }

  @Test
  void flowThatHasLeftAndReturnedIsNotReported() {
    own(config(), SG);
    pim.removeFlow(now, SG);
    addReady(SG);
    pass(10 * SECOND);

    assertThat(asserts).isEmpty();
  }

  @Test
  void coverRemindsAtDoublingIntervalsAndAsksForAQueryEachPeriod() {
    own(config(), SG);
    pim.drain(now);
    long start = now;
    forget();
    pass(61 * SECOND);

    assertThat(asserts)
        .extracting(sent -> (sent.at() - start) / TICK)
        .containsExactly(1L, 2L, 4L, 8L, 16L, 61L, 121L);
    assertThat(queries).isEqualTo(2);
  }

  @Test
  void queryFollowsANewDrOnlyIfItSendsNoReports() {
    back(SG);
    hear(3, legacy(40, REPORTS));
    assertThat(queries).isZero();

    hear(4, legacy(50));
    assertThat(queries).isEqualTo(1);
  }

  @Test
  void plainRouterAsksForNoQuery() {
    back(SG);
    reconfigure(config().releaseTimeout(Duration.ZERO));
    hearGoodbye(1);

    assertThat(queries).isZero();
  }

  @Test
  void whatAFormerOwnerCouldNotDeliverSaysNothingOfTheNext() {
    back(SG);
    reconfigure(config().standby(PimConfig.Standby.ALL));
    hearAssert(1, SG, CANCEL);
    hear(3, legacy(40, REPORTS));
    hearGoodbye(1);
    pass(20 * SECOND);
    pim.dataArrived(now, SG);
    pass(TICK);
    pim.dataArrived(now, SG);

    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void coverWaitsOnlyForThoseOfLowerAddress() {
    back();
    meet(3, naming(5, ip(1), REPORTS));
    addReady(SG);
    pass(20 * SECOND);
    pim.dataArrived(now, SG);
    pass(TICK);
    pim.dataArrived(now, SG);

    assertThat(state(SG)).isEqualTo(STANDBY);
  }
}
