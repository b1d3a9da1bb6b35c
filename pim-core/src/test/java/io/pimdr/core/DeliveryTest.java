package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Assert;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.internal.Claim.Role;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Handing flows over among routers that make claims. */
class DeliveryTest extends ClaimsFixture {
  private static final HelloOption HOST_ASSERTS =
      new HelloOption.Opaque(65102, new byte[] {0x58, 0});

  @Test
  void steadyStateSendsOneHelloAPeriodAndNothingElse() {
    own(config(), SG);
    tell(3, asks(SG));
    pim.dataArrived(now, SG);
    passPeriodicHello();
    pass(600 * SECOND);

    assertThat(order).hasSize(20).containsOnly("hello");
  }

  @Test
  void drainEndsOnTheSuccessorsReportWithNoData() {
    own(config(), SG);
    pim.drain(now);
    assertThat(said()).containsExactly(drains(SG));

    tell(3, owns(SG));
    hearDuty(3, Role.OWNER, ++highest);
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  @Test
  void drainGoesOnPastTheFailsafeForASuccessorThatHasNotConfirmedAndSaysWhy() {
    own(config(), SG);
    pim.drain(now);
    tell(3, withdraws(SG));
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
  void successorClaimsOnlyOnceItDelivers() {
    startAsBdr(config().standby(PimConfig.Standby.NONE), CLAIMS);
    pim.addFlow(now, SG, null);
    hear(1, naming(0, ip(2), CLAIMS, GracefulHandoff.DEFAULT));
    tell(1, covers(SG));
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(said()).isEmpty();

    addReady(SG);
    assertThat(said()).containsExactly(owns(SG));
  }

  @Test
  void ownerThatLosesATreeSaysSoUntilItIsBack() {
    own(config(), SG, flow(2));
    pim.treeLost(now, SG);
    assertThat(notices(Problem.CANNOT_DELIVER)).hasSize(1);
    pass(100 * SECOND);
    assertThat(said()).as("once, as it is acknowledged").containsExactly(withdraws(SG));

    forget();
    tell(3, asks(SG));
    assertThat(said()).containsExactly(withdraws(SG));
    forget();
    hear(4, naming(5, ip(2), CLAIMS));
    assertThat(said()).containsExactlyInAnyOrder(withdraws(SG), owns(flow(2)));

    forget();
    addReady(SG);
    assertThat(said()).containsExactly(owns(SG));
  }

  @Test
  void backupCoversAtOnceForAnOwnerThatCannotAndStopsOnItsWord() {
    back(SG, flow(2));
    tell(1, withdraws(SG));
    assertThat(plane).containsOnly(Map.entry(SG, FORWARD), Map.entry(flow(2), STANDBY));
    assertThat(said()).containsExactly(covers(SG));

    pass(SECOND);
    tell(1, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void anotherRoutersQuestionIsNoReasonToCover() {
    back(SG);
    hear(3, naming(5, ip(1), CLAIMS));
    tell(3, asks(SG));
    pass(10 * SECOND);

    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(said()).isEmpty();
  }

  @Test
  void backupAsksAndThenCoversForAnOwnerThatSaysNothing() {
    back();
    addReady(SG);
    pass(2 * SECOND - 1);
    assertThat(said()).containsExactly(asks(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);

    pass(1);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(queries).as("the owner may not know the receivers").isOne();
  }

  @Test
  void backupWaitsForItsOwnTreeBeforeItCoversAndReportsOneThatNeverComes() {
    back();
    pim.addFlow(now, SG, null);
    pass(10 * SECOND);

    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(notices(Problem.STANDBY_NOT_READY)).hasSize(1);
    assertThat(notices(Problem.MISSING_CALL)).as("the source may be silent").isEmpty();

    tell(1, owns(SG));
    pass(30 * SECOND);
    assertThat(notices(Problem.MISSING_CALL)).singleElement().asString().contains("treeReady");
  }

  @Test
  void routerWithNoStandbyBuildsTheTreeBeforeItCovers() {
    startAsBdr(config().standby(PimConfig.Standby.NONE), CLAIMS);
    pim.addFlow(now, SG, null);
    tell(1, withdraws(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);

    addReady(SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void ownerSaysWhenItHasDroppedAFlow() {
    own(config(), SG);
    pim.removeFlow(now, SG);
    assertThat(said()).containsExactly(releases(SG));
  }

  @Test
  void newReceiversCostOneClaimEachAndChangeNoHello() {
    own(config());
    passPeriodicHello();
    IntStream.range(1, 100).forEach(n -> addReady(flow(n)));
    pass(10 * SECOND);

    assertThat(order).containsOnly("flow", "commit", "claims");
    assertThat(said()).hasSize(99).doesNotHaveDuplicates().allMatch(s -> s.equals(owns(s.flow())));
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
  void flowThatItsOwnerClaimsInTimeIsNotAskedAbout() {
    back();
    addReady(SG);
    pass(TICK - 1);
    tell(1, owns(SG));
    pass(100 * SECOND);

    assertThat(said()).isEmpty();
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void ownerWhoseTreeDoesNotComeLeavesTheFlowToItsCover() {
    own(config());
    pim.addFlow(now, SG, null);
    tell(3, asks(SG));
    tell(3, covers(SG));
    pass(100 * SECOND);
    assertThat(said()).noneMatch(statement -> statement.claim() != null);

    addReady(SG);
    assertThat(said()).endsWith(owns(SG));
  }

  @Test
  void ownerThatCannotDeliverDoesNotAnswerItsCover() {
    own(config(), STAR_G, SG);
    pim.treeLost(now, SG);
    pim.treeLost(now, STAR_G);
    forget();
    tell(3, covers(SG));
    tell(3, covers(STAR_G));

    assertThat(said()).as("a claim would stop the cover").noneMatch(s -> s.claim() != null);
    forget();
    tell(3, covers(SG), covers(STAR_G));
    assertThat(said()).as("each would answer the other for ever").isEmpty();
  }

  // Downstream routers.

  @Test
  void joinedFlowIsForwardedAndClaimedWhoeverOwnsIt() {
    back(SG);
    hear(9, naming(0, ip(1)));
    pim.joinReceived(now, SG, null);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(said()).containsExactly(joined(owns(SG)));

    pim.joinEnded(now, SG);
    assertThat(said()).endsWith(covers(SG));
    assertThat(asserts).as("it has joined through the right router").isEmpty();
  }

  @Test
  void loserSaysThatAFlowWasJoinedThroughIt() {
    back(SG);
    pim.joinReceived(now, SG, null);
    tell(1, owns(SG, BETTER));

    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(said()).endsWith(joined(releases(SG)));
  }

  @Test
  void winnerAssertsSoThatTheLosersJoinsFollowIt() {
    own(config(), SG, flow(2));
    meet(9, naming(0, ip(2)));
    tell(3, joined(owns(SG, WORSE)));
    assertThat(asserts).isEmpty();

    tell(3, joined(releases(SG)), releases(flow(2)));
    pass(177 * SECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE), Assert.of(SG, ROUTE));
  }

  @Test
  void ownerThatIsOutrankedForwardsAgainWhenTheWinnerBeginsToRelease() {
    own(config(), SG);
    tell(3, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(status(SG).assertWinner()).hasValue(ip(3));

    forget();
    tell(3, covers(SG));
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(said()).containsExactly(owns(SG));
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
    tell(3, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
    pim.joinReceived(now, SG, null);

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  // Hosts with their own Assert machines.

  @Test
  void hostWithItsOwnAssertMachineHandsOverByClaimsAlone() {
    startAsBdr(config().hostAsserts(true), HOST_ASSERTS);
    addReady(SG);
    tell(1, withdraws(SG));
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(said()).containsExactly(covers(SG));
    assertThat(status(SG).dataAssertSuppressed()).isTrue();

    pim.assertLost(now, SG, ip(1));
    pim.dataArrived(now, SG);
    assertThat(state(SG)).as("only claims decide between ours").isEqualTo(FORWARD);
    tell(1, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(asserts).isEmpty();
    assertThat(events).as("a claim is no change of a Hello").isEmpty();
  }

  @Test
  void assertAndDataOfAPeerStopNothing() {
    for (HelloOption option : List.of(CLAIMS, HOST_ASSERTS)) {
      own(config(), SG);
      meet(3, naming(10, ip(2), option));
      pim.drain(now);
      hearAssert(3, SG, BETTER);
      pass(SECOND);
      pim.dataArrived(now, SG);
      pass(SECOND);

      assertThat(state(SG)).isEqualTo(FORWARD);
      assertThat(asserts).isEmpty();
    }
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
}
