package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.core.CountingLan.Counters;
import io.pimdr.core.CountingLan.Router;
import io.pimdr.core.CountingLan.Source;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the manual promises of hosts with counters. Times are in milliseconds. */
class WatchingTest {
  /** 200 packets a second. */
  private static final int BRISK = 5;

  private CountingLan lan;
  private Router dr;
  private Router backup;
  private Source source;

  enum Failure {
    BLACKHOLE,
    MUTE,
    CRASH;

    void set(Router router, boolean failed) {
      router.blackholed = failed && this == BLACKHOLE;
      router.mute = failed && this == MUTE;
      router.crashed = failed && this == CRASH;
    }
  }

  private void boot(int routers, PimConfig.Builder config) {
    lan = new CountingLan();
    IntStream.range(0, routers).forEach(unused -> lan.addRouter(config));
    dr = lan.routers.get(0);
    backup = lan.routers.get(1);
    lan.run(8_000);
  }

  private void boot() {
    boot(2, PimConfig.builder());
  }

  private void settle(int interval) {
    source = lan.addFlow(interval);
    lan.run(6_000);
    assertThat(lan.forwarders(source)).containsExactly(dr);
    lan.forget();
  }

  private void lull(int millis) {
    int interval = source.interval;
    source.interval = 0;
    lan.run(millis);
    source.interval = interval;
  }

  private void assertNoMove(String when) {
    assertThat(lan.routers).as("moves " + when).allMatch(router -> router.moves == 0);
    assertThat(source.duplicates).as("duplicates " + when).isZero();
    assertThat(lan.lost(source)).as("lost " + when).isZero();
  }

  private void assertRests() {
    assertThat(lan.forwarders(source)).hasSize(1);
    lan.forget();
    lan.run(15_000);
    assertNoMove("at rest");
  }

  @ParameterizedTest
  @EnumSource
  void aFailureThatNobodyReportsCostsAtMost50MsAtAnyPhase(Failure failure) {
    for (int phase = 0; phase < 20; phase++) {
      boot(2 + phase / 10, PimConfig.builder());
      lan.run(phase % 7);
      settle(BRISK);
      lan.run(phase);
      failure.set(dr, true);
      lan.run(1_000);

      assertThat(source.longestGap).as("phase %d", phase).isLessThanOrEqualTo(50);
      assertThat(lan.forwarders(source)).filteredOn(router -> router != dr).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 5", "19, 0, 5", "0, 19, 5", "19, 0, 1", "0, 19, 1", "7, 0, 33"})
  void lullsAndUnequalPathsCauseNoMoveAndNoNotice(int drDelay, int backupDelay, int interval) {
    boot();
    dr.pathDelay = drDelay;
    backup.pathDelay = backupDelay;
    settle(interval);
    for (int millis : new int[] {7, 12, 19, 23, 31, 44, 101, 502, 2_003, 3_004, 20_005}) {
      for (int burst : new int[] {6, 41, 1_000}) {
        lull(millis);
        lan.run(burst);
        assertNoMove("after a lull of " + millis);
      }
    }
    assertThat(lan.routers).allMatch(router -> router.notices.isEmpty());
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "15, 0", "0, 15"})
  void onePacketASecondDoesNotFlapAndIsRescuedInThreePackets(int drDelay, int backupDelay) {
    boot();
    dr.pathDelay = drDelay;
    backup.pathDelay = backupDelay;
    settle(1_000);
    assertRests();
    assertThat(lan.routers).allMatch(router -> router.notices.isEmpty());
    dr.blackholed = true;
    lan.run(15_000);

    assertThat(lan.lost(source)).isBetween(1, 3);
    assertThat(lan.forwarders(source)).contains(backup);
    lan.forget();
    lan.run(30_000);
    assertNoMove("after the rescue");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWrongGuessEndsWithOneForwarder(boolean neitherSees) {
    boot();
    settle(BRISK);
    backup.blind = true;
    dr.blind = neitherSees;
    lan.run(8_000);

    assertThat(backup.moves).isPositive();
    assertThat(lan.lost(source)).isZero();
    assertThat(source.duplicates * BRISK).isLessThanOrEqualTo(neitherSees ? 5_000 : 100);
    assertRests();
  }

  @ParameterizedTest
  @ValueSource(ints = {40, 45, 50, 60, 75, 100, 1_000, 10_000})
  void goingBackCostsNoGap(int outage) {
    for (int phase = 0; phase < 10; phase += 3) {
      boot();
      settle(BRISK);
      lan.run(phase);
      dr.blackholed = true;
      lan.run(outage);
      dr.blackholed = false;
      lan.run(10);
      assertThat(source.longestGap).isLessThanOrEqualTo(50);
      lan.forget();
      lan.run(10_000);

      assertThat(lan.lost(source)).as("phase %d", phase).isZero();
      assertThat(source.duplicates * BRISK).as("phase %d", phase).isLessThanOrEqualTo(100);
      assertThat(lan.forwarders(source)).as("phase %d", phase).containsExactly(dr);
    }
    assertRests();
  }

  @ParameterizedTest
  @CsvSource({
    "BLACKHOLE, 0, false",
    "BLACKHOLE, 20, false",
    "BLACKHOLE, 50, false",
    "BLACKHOLE, 5000, false",
    "BLACKHOLE, 0, true",
    "BLACKHOLE, 20, true",
    "BLACKHOLE, 5000, true",
    "MUTE, 0, true",
    "MUTE, 5000, true"
  })
  void aDrainToARouterThatDeliversNothingWaitsAndSaysWhy(
      Failure failure, int before, boolean hasSeenItsPackets) {
    boot();
    settle(BRISK);
    // The manual excuses a mute successor where the switch has never shown us another's packets.
    if (hasSeenItsPackets) {
      assertDrains(dr, backup);
      assertDrains(backup, dr);
    }
    failure.set(backup, true);
    lan.run(before);
    dr.pim.drain(lan.now());
    for (int i = 0; i < 3_000; i++) {
      lan.run(10);
      assertThat(dr.pim.drainStatus()).as("at %d", i * 10).isNotEqualTo(DrainStatus.DRAINED);
    }
    assertThat(lan.lost(source)).isZero();
    assertThat(dr.problems()).contains(Problem.DRAIN_BLOCKED);

    failure.set(backup, false);
    lan.run(15_000);
    assertThat(lan.lost(source)).isZero();
    assertThat(lan.forwarders(source)).hasSize(1);
    if (failure == Failure.BLACKHOLE) { // A mute router cannot know that it is mended.
      assertThat(dr.pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
    }
  }

  static Stream<Arguments> poorCounters() {
    return Stream.of(Counters.values())
        .flatMap(kind -> Stream.of("dr", "backup", "both").map(who -> Arguments.of(kind, who)));
  }

  @ParameterizedTest
  @MethodSource("poorCounters")
  void poorCountersCauseNoFalseMove(Counters kind, String who) {
    for (int[] phases : new int[][] {{0, 0}, {130, 610}, {870, 340}}) {
      boot();
      dr.counters = who.equals("backup") ? Counters.EXACT : kind;
      backup.counters = who.equals("dr") ? Counters.EXACT : kind;
      dr.upstreamPhase = backup.lanPhase = phases[0];
      dr.lanPhase = backup.upstreamPhase = phases[1];
      settle(BRISK);
      for (int millis : new int[] {300, 1_400, 4_100}) {
        lull(millis);
        lan.run(4_000);
        assertNoMove("after a lull of " + millis);
      }
      assertDrains(dr, backup);
      assertDrains(backup, dr);
    }
  }

  private void assertDrains(Router from, Router to) {
    from.pim.drain(lan.now());
    lan.run(10_000);
    assertThat(lan.lost(source)).as("lost in the drain of %s", from).isZero();
    assertThat(lan.forwarders(source)).as("after the drain of %s", from).containsExactly(to);
    assertThat(from.pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
    assertThat(lan.routers).as("one move each").allMatch(router -> router.moves == 1);
    lan.forget();
    from.pim.resume(lan.now());
    lan.run(8_000);
    assertNoMove("after the resume of " + from);
  }

  @ParameterizedTest
  @CsvSource({
    "EXACT, false",
    "WRAP_AT_8_BITS, false",
    "RESET_OFTEN, false",
    "A_SECOND_OLD, false",
    "THROW, true",
    "LEFT_OUT, true",
    "REFRESHED_EACH_SECOND, true"
  })
  void countersThatCannotBeReadOrAreSeldomRefreshedRaiseANotice(Counters kind, boolean slow) {
    boot();
    settle(BRISK);
    lan.routers.forEach(router -> router.counters = kind);
    lan.run(15_000);

    assertNoMove("as the counters turn poor");
    for (Router router : lan.routers) {
      assertThat(router.problems()).isEqualTo(slow ? List.of(Problem.SLOW_COUNTERS) : List.of());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "WRAP_AT_8_BITS, 50",
    "RESET_OFTEN, 100",
    "THROW_AT_TIMES, 400",
    "LEFT_OUT_AT_TIMES, 400",
    "A_SECOND_OLD, 1050",
    "REFRESHED_EACH_SECOND, 5000"
  })
  void poorCountersOnlyMakeARescueSlower(Counters kind, int longestGap) {
    boot();
    lan.routers.forEach(router -> router.counters = kind);
    settle(BRISK);
    dr.blackholed = true;
    lan.run(10_000);

    assertThat(source.longestGap).isLessThanOrEqualTo(longestGap);
  }

  @ParameterizedTest
  @EnumSource
  void aNewFlowDuringTheOwnersFailureIsRescued(Failure failure) {
    boot();
    settle(BRISK);
    failure.set(dr, true);
    lan.run(1_000);
    Source added = lan.addFlow(BRISK);
    lan.run(20_000);

    assertThat(added.longestGap).isLessThanOrEqualTo(3_050);
    assertThat(lan.forwarders(added)).contains(backup);
  }

  /** Returns how often the backup reads each of 60 flows in 4 s. The 21st has the top rank. */
  private List<Integer> readsOverBudget(int budget) {
    boot(2, PimConfig.builder().counterReadsPerSecond(budget));
    IntStream.range(0, 60).forEach(unused -> lan.addFlow(BRISK));
    backup.pim.setRank(lan.now(), lan.sources.get(20).flow, 7);
    lan.run(6_000);
    assertThat(backup.problems()).contains(Problem.SLOW_COUNTERS);
    lan.forget();
    lan.run(4_000);
    return lan.sources.stream().map(each -> backup.entry(each.flow).reads).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1_000, 3_000})
  void overTheBudgetFlowsTakeTurnsAndAllAreRescued(int budget) {
    List<Integer> reads = readsOverBudget(budget);
    assertThat(reads.stream().mapToInt(n -> n).sum()).isLessThanOrEqualTo(4 * budget);
    assertThat(reads).allMatch(n -> n > 0);
    assertThat(backup.moves).isZero();
    dr.blackholed = true;
    lan.run(6_000);
    assertThat(lan.sources).allMatch(each -> lan.forwarders(each).contains(backup));
  }

  @ParameterizedTest
  @ValueSource(ints = {1_000, 3_000})
  void overTheBudgetAHigherRankIsReadMoreOften(int budget) {
    List<Integer> reads = readsOverBudget(budget);
    assertThat(reads.get(20)).isGreaterThan(2 * reads.get(21));
  }

  @Test
  void aSourceThatNeverSendsRaisesNoNoticeAndHoldsUpNoDrain() {
    boot();
    source = lan.addFlow(0);
    lan.run(120_000);
    assertThat(lan.routers).allMatch(router -> router.notices.isEmpty());
    lan.forget();
    assertDrains(dr, backup);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPlaneWithNoFlowsIsLeftAlone(boolean hadOne) {
    boot();
    if (hadOne) {
      settle(BRISK);
      lan.routers.forEach(router -> router.pim.removeFlow(lan.now(), source.flow));
    }
    lan.run(30_000);
    lan.forget();
    lan.run(90_000);

    assertIsLeftAlone(dr);
    assertIsLeftAlone(backup);
  }

  /** Over the last 90 s, it was woken as a router with no flows and no counters is. */
  private void assertIsLeftAlone(Router router) {
    CountingLan plain = new CountingLan();
    plain.hasCounters = false;
    lan.routers.forEach(unused -> plain.addRouter(PimConfig.builder()));
    plain.run(40_000);
    plain.forget();
    plain.run(90_000);
    assertThat(router.callsToRead).isZero();
    assertThat(router.wakeUps).isLessThanOrEqualTo(plain.routers.get(0).wakeUps + 1);
  }

  @Test
  void aRouterThatHoldsNoneOfItsFlowsIsLeftAlone() {
    boot(3, PimConfig.builder());
    settle(BRISK);
    lan.run(30_000);
    lan.forget();
    lan.run(90_000);

    Router third = lan.routers.get(2);
    assertThat(third.entry(source.flow).state).isEqualTo(FlowState.IDLE);
    assertIsLeftAlone(third);
  }
}
