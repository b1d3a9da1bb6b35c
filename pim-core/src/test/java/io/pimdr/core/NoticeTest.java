package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.HelloOption;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What lasts is reported, with what to mend, and only while it lasts (P5). */
class NoticeTest extends ClaimsFixture {
  @Test
  void treesThatAreAskedForLaterAreWatchedAndCounted() {
    startAsBdr(config().standby(PimConfig.Standby.NONE), CLAIMS);
    for (int n = 1; n <= 3; n++) {
      pim.addFlow(now, flow(n), null);
      tell(1, owns(flow(n)));
    }
    pass(100 * SECOND);
    reconfigure(config());
    pass(10 * SECOND - 1);
    assertThat(notices(Problem.STANDBY_NOT_READY)).isEmpty();

    pass(1);
    assertThat(notices(Problem.STANDBY_NOT_READY))
        .singleElement()
        .asString()
        .contains(flow(1) + " and 2 more; no upstream tree has come");
  }

  @Test
  void lostStandbyTreeIsReportedAtOnceAndUntilItIsBack() {
    back(SG);
    pim.treeLost(now, SG);
    pass(TICK);
    assertThat(notices(Problem.STANDBY_NOT_READY))
        .singleElement()
        .asString()
        .contains(SG + "; no upstream tree");

    pim.treeReady(now, SG, 110, 20);
    tell(1, withdraws(SG));
    pass(5 * SECOND);
    assertThat(notices(Problem.COVERING)).as("a new cover is no trouble yet").isEmpty();
    pass(200 * SECOND);
    assertThat(notices(Problem.STANDBY_NOT_READY)).hasSize(1);
    assertThat(notices(Problem.MISSING_CALL)).isEmpty();
  }

  @Test
  void hostThatHasCalledTreeReadyIsNotBlamedForAMissingTree() {
    back(SG);
    pim.addFlow(now, flow(2), null);
    pass(20 * SECOND);

    assertThat(notices(Problem.STANDBY_NOT_READY)).hasSize(1);
    assertThat(notices(Problem.MISSING_CALL)).isEmpty();
  }

  @Test
  void missingTreeIsReportedThoughEachQuestionStartsItsAgeAgain() {
    back();
    reconfigure(config().helloPeriod(Duration.ofSeconds(4)));
    meet(3, naming(5, ip(1)));
    pim.addFlow(now, SG, null);
    for (int i = 0; i < 20; i++) {
      hearAssert(3, SG, RELEASING);
      pass(SECOND);
    }

    assertThat(notices(Problem.STANDBY_NOT_READY)).hasSize(1);
  }

  @Test
  void duplicatesLastAfterFiveSecondsWithNoPauseOfMoreThanFour() {
    for (long pause : List.of(4 * SECOND, 4 * SECOND + 1)) {
      own(config(), SG, flow(2));
      pim.dataArrived(now, flow(2));
      pass(3500 * MILLISECOND);
      pim.dataArrived(now, SG);
      pass(pause);
      pim.dataArrived(now, SG);
      pass(SECOND);
      pim.dataArrived(now, SG);
      assertThat(notices(Problem.DUPLICATES)).hasSize(pause == 4 * SECOND ? 1 : 0);
    }
  }

  @Test
  void duplicatesThatLastAreReportedThoughAPeerKeepsClaiming() {
    own(config(), SG);
    for (int seconds = 0; seconds <= 15; seconds += 3) {
      assertThat(notices(Problem.DUPLICATES)).as("a handover may explain them").isEmpty();
      pim.dataArrived(now, SG);
      tell(3, covers(SG));
      pass(3 * SECOND);
    }
    assertThat(notices(Problem.DUPLICATES)).hasSize(1);
  }

  @Test
  void uplinkIsReportedOnlyWhileItIsDown() {
    own(config());
    pim.setUplink(now, false);
    assertThat(notices(Problem.UPLINK_DOWN)).hasSize(1);

    pim.setUplink(now, true);
    pass(200 * SECOND);
    assertThat(notices(Problem.UPLINK_DOWN)).hasSize(1);
  }

  @Test
  void unconfirmedFlowsAreCountedForEachDrain() {
    startAsDr(config());
    addReady(SG);
    meet(3, legacy(5));
    pim.drain(now);
    pass(100 * SECOND);
    pim.drain(now);
    pim.resume(now);
    assertThat(snapshot().flows().unconfirmed()).isEqualTo(1);

    pim.drain(now);
    assertThat(snapshot().flows().unconfirmed()).isZero();
  }

  @Test
  void drainNamesTheRouterWhoseUplinkIsDown() {
    startAsDr(config());
    meet(0, naming(0, ip(2), CLAIMS));
    meet(1, naming(0, ip(2), new HelloOption.Opaque(65102, new byte[] {0x38, 0})));
    pim.drain(now);
    pass(20 * SECOND);

    assertThat(notices(Problem.DRAIN_BLOCKED))
        .first()
        .asString()
        .contains("the uplink of " + ip(1) + " is down");
  }

  @Test
  void drainSaysThatAStopWouldCutFlows() {
    own(config(), SG);
    pim.drain(now);
    pass(20 * SECOND);

    assertThat(notices(Problem.DRAIN_BLOCKED)).first().asString().contains("a stop would cut them");
  }
}
