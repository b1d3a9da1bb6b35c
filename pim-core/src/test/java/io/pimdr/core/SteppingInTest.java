package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.internal.ClaimsPacket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When a router asks who delivers a flow, says that it cannot, or forwards in another's place. */
class SteppingInTest extends ClaimsFixture {
  @Test
  void newOwnerIsAskedAtOnceAndCoveredForAfterASecond() {
    back(SG);
    reconfigure(config().standby(PimConfig.Standby.ALL));
    hear(3, legacy(40, CLAIMS));
    hear(1, legacy(30));
    pass(TICK);
    assertThat(said()).containsExactly(asks(SG));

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
    reconfigure(config());
    pass(10 * SECOND);

    assertThat(said()).isEmpty();
  }

  @Test
  void routerWithNoStandbyBuildsTheTreeWhenACoverIsGone() {
    startAsBdr(config().standby(PimConfig.Standby.NONE), CLAIMS);
    meet(3, naming(5, ip(1), CLAIMS));
    pim.addFlow(now, SG, null);
    tell(3, covers(SG));
    assertThat(state(SG)).isEqualTo(IDLE);

    hearGoodbye(3);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void routerThatIsNotTheBackupForwardsItsReadyTreeWhenACoverIsGone() {
    back(SG);
    reconfigure(config().standby(PimConfig.Standby.ALL));
    meet(4, legacy(25, CLAIMS));
    meet(3, legacy(5, CLAIMS));
    tell(3, covers(SG));
    hearGoodbye(3);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void treeThatTheHostKnowsWillNotComeIsReportedAtOnce() {
    own(config());
    pim.addFlow(now, SG, null);
    pim.treeLost(now, SG);

    assertThat(said()).containsExactly(withdraws(SG));
  }

  @Test
  void coverThatLosesItsTreeSaysSo() {
    back(SG);
    tell(1, withdraws(SG));
    forget();
    pim.treeLost(now, SG);

    assertThat(said()).containsExactly(withdraws(SG));
  }

  @Test
  void newcomerOfOursIsToldWhatWeForwardThatIsNotOurs() {
    back(flow(1), flow(2), flow(3));
    tell(1, withdraws(flow(1)));
    pim.joinReceived(now, flow(2), null);
    pass(SECOND);
    forget();
    hear(4, legacy(5));
    assertThat(said()).isEmpty();

    hear(3, naming(5, ip(1), CLAIMS));
    assertThat(said()).containsExactlyInAnyOrder(covers(flow(1)), joined(owns(flow(2))));
  }

  @Test
  void coverNeedsNoRemindersButAsksForAQueryEachPeriod() {
    own(config(), SG);
    pim.drain(now);
    pass(0);
    forget();
    pass(61 * SECOND);

    assertThat(said()).isEmpty();
    assertThat(queries).isEqualTo(2);
  }

  @Test
  void queryFollowsANewDrOnlyIfItMakesNoClaims() {
    back(SG);
    hear(3, legacy(40, CLAIMS));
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
  void releaseIsAskedAboutBeforeWeCoverAsAnotherMayHaveTakenTheFlow() {
    back(SG);
    tell(1, releases(SG));
    pass(2 * SECOND - 1);
    assertThat(said()).containsExactly(asks(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);

    pass(1);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void ownerStartsAtOnceWhateverEndsTheClaimThatItStoppedFor() {
    for (Runnable end :
        List.<Runnable>of(
            () -> tell(3, releases(SG)),
            () -> tell(3, asks(SG)),
            () -> tell(3, withdraws(SG)),
            () -> hear(3, naming(10, ip(2), CLAIMS, new GenerationId(2))),
            () -> hearGoodbye(3))) {
      own(config(), SG);
      tell(3, owns(SG, BETTER));
      pass(300 * SECOND);
      assertThat(state(SG)).as("a claim does not expire").isEqualTo(STANDBY);

      end.run();
      assertThat(state(SG)).isEqualTo(FORWARD);
    }
  }

  @Test
  void withdrawalOfARouterThatWeDoNotRelyOnStartsNothing() {
    back(SG);
    meet(3, naming(5, ip(1), CLAIMS));
    addReady(flow(2));
    tell(3, withdraws(SG), withdraws(flow(2)));

    assertThat(plane.values()).containsOnly(STANDBY);
  }

  @Test
  void forwarderAnswersAQuestionOrAWithdrawalButNotARelease() {
    own(config(), SG);
    tell(3, releases(SG), asks(flow(2)));
    assertThat(said()).isEmpty();

    tell(3, asks(SG));
    tell(3, withdraws(SG));
    assertThat(said()).containsExactly(owns(SG), owns(SG));
  }

  @Test
  void ownerIsNotCoveredForWhileItHasMoreToSay() {
    back();
    addReady(SG);
    for (int i = 0; i < 200; i++) {
      peer(1).send(new ClaimsPacket(++peer(1).lastPacket, true, true, null, List.of(), List.of()));
      pass(50 * MILLISECOND);
    }
    assertThat(state(SG)).isEqualTo(STANDBY);

    pass(2 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void ownerThatHasNeverHeardUsIsCoveredForUntilWeSeeItsData() {
    start(config());
    hear(1, naming(30, ip(1), CLAIMS));
    peer(1).mute = true;
    addReady(SG);
    pass(10 * SECOND);
    assertThat(state(SG)).as("the LAN may have been cut").isEqualTo(FORWARD);

    hear(1, naming(30, ip(1), CLAIMS));
    pim.dataArrived(now, SG);
    pass(200 * SECOND);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void dataIsTakenForThatOfADeafOwnerOnlyIfItsHellosGoOn() {
    back();
    peer(1).mute = true;
    addReady(SG);
    pass(20 * SECOND);
    pim.dataArrived(now, SG);
    assertThat(state(SG)).as("it may be dead, and the data another's").isEqualTo(FORWARD);

    hear(1, naming(30, ip(1), CLAIMS));
    pim.dataArrived(now, SG);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void dataIsNotTakenForThatOfAnOwnerWhoseLastWordWasThatItCannotDeliver() {
    back(SG);
    tell(1, withdraws(SG));
    for (int i = 0; i < 20; i++) {
      pass(1300 * MILLISECOND);
      pim.dataArrived(now, SG);
    }

    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(notices(Problem.DUPLICATES)).isNotEmpty();
  }
}
