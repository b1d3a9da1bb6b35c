package io.pimdr.testkit;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static io.pimdr.testkit.Lans.FIRST_SOURCE;
import static io.pimdr.testkit.Lans.FLOW;
import static io.pimdr.testkit.Lans.GROUP;
import static io.pimdr.testkit.Lans.found;
import static io.pimdr.testkit.Lans.ms;
import static io.pimdr.testkit.Lans.s;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.pimdr.codec.Flow;
import io.pimdr.core.Problem;
import io.pimdr.testkit.Action.Verb;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counters, failures that nobody reports, and their audit, under routers that do as told. */
class SilentFailureTest {
  private static final HostSettings COUNTING = HostSettings.DEFAULT.counters(true);
  private static final Expectation NONE_ABANDONED = new Expectation.MaxAbandoned(0);

  private final Puppet a = new Puppet();
  private final Puppet b = new Puppet();

  /** At 1 s. Since 500 ms A has forwarded a packet a millisecond, and B has stood by. */
  private VirtualLan lan(HostSettings ofA, HostSettings ofB, FlowRange flows) {
    Scenario scenario =
        Scenario.builder()
            .lan(new LanSettings(ms(2), ms(500), ms(1), 0))
            .router("A", RouterSettings.at("192.0.2.1").host(ofA))
            .router("B", RouterSettings.at("192.0.2.2").host(ofB))
            .flows(flows)
            .at(s(0), Action.Expect.that(NONE_ABANDONED))
            .build();
    VirtualLan lan = new VirtualLan(scenario, Map.of("A", a.factory(), "B", b.factory()), true);
    lan.apply(Verb.START.of("A", "B"));
    a.register(true);
    a.set(flows.first(), FORWARD);
    b.set(flows.first(), STANDBY);
    lan.runFor(s(1));
    lan.apply(Action.Expect.that());
    return lan;
  }

  private VirtualLan lan(HostSettings ofA, HostSettings ofB) {
    return lan(ofA, ofB, FlowRange.ssm(FLOW.source(), FLOW.group(), 1));
  }

  private void readTwice(VirtualLan lan, Puppet router) {
    router.read(FLOW);
    lan.runFor(ms(10));
    router.read(FLOW);
  }

  @Test
  void countsPacketsFromUpstreamAndThoseOfOthersOnTheLan() {
    VirtualLan lan = lan(COUNTING, COUNTING);
    assertThat(a.read(FLOW)).containsExactly(500L, 0L);
    assertThat(b.read(FLOW)).containsExactly(500L, 498L);
    b.set(FLOW, FORWARD);
    lan.runFor(ms(100));
    assertThat(a.read(FLOW)).containsExactly(600L, 98L);
    lan.apply(Action.Unreachable.all("A"));
    lan.runFor(ms(100));
    assertThat(a.calls).containsExactly("add [" + FLOW + "]", "lost " + FLOW, "uplink false");
  }

  @Test
  void theLongerPathSeesALullLater() {
    VirtualLan lan = lan(COUNTING.pathDelay(ms(8)), COUNTING);
    lan.apply(new Action.Sending(false));
    lan.runFor(s(1));
    assertThat(b.read(FLOW)).containsExactly(500L, 508L);
    lan.apply(new Action.Sending(true));
    lan.runFor(ms(10));
    assertThat(b.read(FLOW)).containsExactly(510L, 508L);
    assertThat(found(lan, new Expectation.MaxMoves(0), new Expectation.MaxGap(s(0)))).isEmpty();
  }

  @Test
  void groupCountsTheSourcesThatHaveNoEntry() {
    VirtualLan lan = lan(COUNTING, COUNTING, GROUP);
    b.set(FIRST_SOURCE, STANDBY);
    lan.runFor(ms(100));
    assertThat(b.read(Flow.anySource(FIRST_SOURCE.group()))).containsExactly(1100L, 1096L);
    assertThat(b.read(FIRST_SOURCE)).containsExactly(100L, 100L);
  }

  @Test
  void mutePlaneCountsButDeliversNothing() {
    VirtualLan lan = lan(COUNTING, HostSettings.DEFAULT);
    lan.apply(new Action.Mute("A", true));
    lan.runFor(ms(30));
    b.set(FLOW, FORWARD);
    lan.runFor(ms(70));
    assertThat(a.read(FLOW)).containsExactly(600L, 68L);
    assertThat(b.calls).doesNotContain("data " + FLOW);
    assertThat(found(lan, new Expectation.MaxGap(s(0)), new Expectation.MaxMoves(1)))
        .containsExactly("30ms", "2");
  }

  @Test
  void blackholedHostWithoutCountersCallsTreeReadyAndHearsOthers() {
    VirtualLan lan = lan(COUNTING, HostSettings.DEFAULT);
    lan.apply(Action.Blackhole.all("B"));
    b.set(FLOW, IDLE);
    b.calls.clear();
    b.set(FLOW, FORWARD);
    lan.runFor(ms(503));
    assertThat(b.calls).containsExactly("sending false", "ready " + FLOW, "data " + FLOW);
    assertThat(lan.forwarders(FLOW)).containsExactly("A");
  }

  @Test
  void switchGoesBlindAtOnce() {
    VirtualLan lan = lan(HostSettings.DEFAULT.seesLan(false), COUNTING);
    lan.apply(new Action.Configure("B", RouterSettings.EMPTY.host(COUNTING.seesLan(false))));
    b.set(FLOW, FORWARD);
    lan.runFor(s(1));
    assertThat(b.read(FLOW)).containsExactly(1500L, 498L);
    assertThat(a.calls).doesNotContain("data " + FLOW);
  }

  @Test
  void countersWrapAreClearedAndFail() {
    VirtualLan lan = lan(COUNTING, COUNTING.counterBits(32));
    assertThat(b.read(FLOW)).containsExactly((1L << 32) - 500, (1L << 32) - 502);
    lan.runFor(ms(600));
    assertThat(b.read(FLOW)).containsExactly(100L, 98L);
    lan.apply(new Action.ClearCounters("B"));
    lan.apply(new Action.Fail("B", Action.Fault.COUNTERS_MISSING, ms(5)));
    lan.apply(new Action.Fail("A", Action.Fault.COUNTERS_THROW, ms(5)));
    assertThat(b.read(FLOW)).isEmpty();
    assertThatIllegalStateException().isThrownBy(() -> a.read(FLOW));
    lan.runFor(ms(5));
    assertThat(b.read(FLOW)).containsExactly(5L, 5L);
  }

  @Test
  void laggingCountersAreEachRefreshedAtTheirOwnTime() {
    VirtualLan lan = lan(COUNTING, COUNTING.counterRefresh(s(1)));
    lan.runFor(s(1));
    List<List<Long>> reads = new ArrayList<>();
    for (int i = 0; i <= 1000; i++) {
      reads.add(b.read(FLOW));
      lan.runFor(ms(1));
    }
    assertThat(reads.stream().distinct()).hasSize(3);
    assertThat(reads.get(1000)).isEqualTo(reads.get(0).stream().map(n -> n + 1000).toList());
  }

  @ParameterizedTest
  @CsvSource({
    "true, true, true, 2",
    "false, true, true, 0",
    "true, false, true, 0",
    "true, true, false, 0"
  })
  void gapIsOwedOnlyByAStandbyThatGetsTheFlowAndHasSeenIt(
      boolean counters, boolean seesLan, boolean sending, int blamed) {
    VirtualLan lan = lan(COUNTING, COUNTING.counters(counters).seesLan(seesLan));
    readTwice(lan, b);
    lan.apply(new Action.Sending(sending));
    lan.apply(Action.Blackhole.all("A"));
    lan.runFor(s(1));
    assertThat(
            found(
                lan,
                new Expectation.MaxWatchedGap(ms(999)),
                new Expectation.MaxNeedlessGap(ms(999))))
        .hasSize(blamed);
  }

  @ParameterizedTest
  @CsvSource({
    "true, true, true, 1",
    "true, false, true, 0",
    "true, false, false, 1",
    "false, true, false, 0"
  })
  void stopForASilentFailureIsBlamedIfCountersCouldShowIt(
      boolean counters, boolean hasSeen, boolean mute, int blamed) {
    VirtualLan lan = lan(COUNTING.counters(counters).seesLan(hasSeen), COUNTING);
    b.set(FLOW, FORWARD);
    readTwice(lan, a);
    lan.apply(mute ? new Action.Mute("B", true) : Action.Blackhole.all("B"));
    lan.runFor(s(1));
    a.set(FLOW, IDLE);
    assertThat(found(lan, NONE_ABANDONED)).hasSize(blamed);
  }

  @Test
  void muteAndBlindRouterIsOwedOneRescue() {
    VirtualLan lan = lan(COUNTING.seesLan(false), COUNTING);
    Expectation noGap = new Expectation.MaxWatchedGap(s(0));
    readTwice(lan, b);
    lan.apply(new Action.Mute("A", true));
    lan.runFor(s(1));
    b.set(FLOW, FORWARD);
    assertThat(found(lan, noGap)).hasSize(1);
    readTwice(lan, b);
    b.set(FLOW, STANDBY);
    lan.runFor(s(1));
    assertThat(found(lan, noGap, NONE_ABANDONED)).isEmpty();
  }

  @Test
  void theOnlyForwarderIsNotDrained() {
    VirtualLan lan = lan(COUNTING, COUNTING);
    a.drained = true;
    lan.apply(Verb.DRAIN.of("A"));
    assertThat(found(lan, NONE_ABANDONED)).containsExactly("1, the first " + FLOW + " by A at 1s");
  }

  @Test
  void deadPathAndHiddenLanEachNeedANotice() {
    VirtualLan lan = lan(COUNTING, COUNTING);
    lan.runFor(s(9));
    assertThat(found(lan, new Expectation.MaxUnnoticed(s(9))))
        .containsExactly("9.5s for no watch on " + FLOW + " at B from 500ms");
    lan.apply(Action.Blackhole.all("B"));
    lan.runFor(s(1));
    b.notice(Problem.STANDBY_NOT_READY);
    lan.runFor(s(20));
    assertThat(found(lan, new Expectation.MaxUnnoticed(s(10))))
        .containsExactly("20s for " + FLOW + " at B from 11s");
  }
}
