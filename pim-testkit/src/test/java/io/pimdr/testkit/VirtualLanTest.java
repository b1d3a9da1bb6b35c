package io.pimdr.testkit;

import static io.pimdr.testkit.Lans.BFD;
import static io.pimdr.testkit.Lans.COLD;
import static io.pimdr.testkit.Lans.FLOW;
import static io.pimdr.testkit.Lans.FLOWS;
import static io.pimdr.testkit.Lans.found;
import static io.pimdr.testkit.Lans.isolate;
import static io.pimdr.testkit.Lans.ms;
import static io.pimdr.testkit.Lans.s;
import static io.pimdr.testkit.Lans.settled;
import static io.pimdr.testkit.Lans.three;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.bfd.BfdAuthentication;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimEvent;
import io.pimdr.core.Problem;
import io.pimdr.testkit.Action.Verb;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VirtualLanTest {
  private static final Expectation NO_GAP = new Expectation.MaxGap(Duration.ZERO);

  @Test
  void trafficFollowsTheJoin() {
    VirtualLan lan = VirtualLan.of(three(COLD.serveWhileWaiting(false)).build());
    lan.apply(Verb.START.of("A"));
    lan.runUntil(ms(10_500).minusNanos(1));
    assertThat(lan.installed("A", FLOW)).isEqualTo(FlowState.FORWARD);
    assertThat(lan.isRegistering("A")).isTrue();
    assertThat(lan.forwarders(FLOW)).isEmpty();
    lan.runUntil(ms(10_500));
    assertThat(lan.forwarders(FLOW)).containsExactly("A");
    assertThat(lan.driver("A").view().flowStatus(FLOW).orElseThrow().treeReady()).isTrue();
  }

  @Test
  void aTreeReachesAPausedRouterWhichLearnsOfItLater() {
    VirtualLan lan = VirtualLan.of(three(COLD.serveWhileWaiting(false)).build());
    lan.apply(Verb.START.of("A"));
    lan.runUntil(ms(10_100));
    lan.apply(new Action.Pause("A", s(1)));
    lan.runUntil(s(11));
    assertThat(lan.forwarders(FLOW)).containsExactly("A");
    assertThat(lan.driver("A").view().flowStatus(FLOW).orElseThrow().treeReady()).isFalse();
    lan.runUntil(ms(11_100));
    assertThat(lan.driver("A").view().flowStatus(FLOW).orElseThrow().treeReady()).isTrue();
  }

  @Test
  void aPausedRouterSendsNothingAndReadsItsQueueBeforeItsTimers() {
    VirtualLan lan = settled(BFD);
    List<Address> senders = new ArrayList<>();
    lan.tap(packet -> senders.add(packet.source()));
    lan.apply(new Action.Pause("B", s(1)));
    lan.runFor(ms(999));
    assertThat(senders).isNotEmpty().doesNotContain(Address.parse("192.0.2.2"));
    lan.runFor(s(1));
    assertThat(lan.result().log())
        .noneMatch(
            entry ->
                entry instanceof LogEntry.Reported r
                    && r.router().equals("B")
                    && r.event() instanceof PimEvent.NeighborDown);
  }

  @Test
  void aHandOverWithinOneInstantIsNoGap() {
    VirtualLan lan =
        VirtualLan.of(
            three(RouterSettings.EMPTY).lan(new LanSettings(s(0), ms(500), ms(1), 0)).build());
    lan.apply(Verb.START.of("A", "B"));
    lan.runUntil(s(20));
    found(lan);
    lan.apply(Verb.STOP.of("A"));
    lan.runFor(s(1));
    assertThat(found(lan, new Expectation.MaxGappedFlows(0))).isEmpty();
    assertThat(lan.forwarders(FLOW)).containsExactly("B");
  }

  @Test
  void eachPartWithARunningRouterIsMeasured() {
    VirtualLan lan = settled(COLD);
    lan.apply(Verb.CRASH.of("C"));
    lan.apply(isolate("C"));
    lan.runFor(s(5));
    assertThat(found(lan, NO_GAP)).isEmpty();
    lan.apply(isolate("B"));
    lan.runFor(s(2));
    lan.apply(new Action.Heal());
    lan.runFor(s(2));
    assertThat(found(lan, NO_GAP)).containsExactly("2s");
  }

  @Test
  void aGapRunsOnThroughAPartitionAndItsEnd() {
    VirtualLan lan = settled(COLD);
    lan.apply(Verb.CRASH.of("A"));
    lan.runFor(s(1));
    lan.apply(isolate("B"));
    lan.runFor(s(1));
    lan.apply(new Action.Heal());
    lan.runFor(s(1));
    assertThat(found(lan, NO_GAP)).containsExactly("3s");
  }

  @Test
  void duplicatesAreSeenOnePacketIntervalAndOneDelayAfterTheyBegin() {
    VirtualLan lan = settled(COLD);
    lan.apply(isolate("A"));
    lan.runUntil(s(130));
    List<Packet> sent = new ArrayList<>();
    lan.tap(sent::add);
    lan.apply(new Action.Heal());
    lan.runFor(ms(10));
    assertThat(sent.stream().filter(Packet::isAssert).map(Packet::at))
        .first()
        .isEqualTo(s(130).plusNanos(1_100_000));
  }

  @Test
  void aCutWorksOneWay() {
    VirtualLan lan = settled(COLD);
    lan.apply(new Action.Cut("C", "A"));
    lan.runFor(s(110));
    assertThat(
            found(
                lan, new Expectation.Neighbors(Map.of("A", List.of("B"), "C", List.of("A", "B")))))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0, 0, 1", "0.3, 0, 0.7", "1, 0, 0", "0, 0.5, 1.5"})
  void lossAndDuplicationTakeTheirShares(double loss, double duplicate, double received) {
    VirtualLan lan = settled(COLD.helloPeriod(ms(100)).holdtime(600));
    long before = lan.driver("A").snapshot().statistics().received().hello();
    lan.apply(new Action.Loss(loss));
    lan.apply(new Action.Duplicate(duplicate));
    lan.runFor(s(200));
    long heard = lan.driver("A").snapshot().statistics().received().hello() - before;
    assertThat((double) heard / 4000).isBetween(received - 0.03, received + 0.03);
  }

  @Test
  void reorderingDelaysPackets() {
    VirtualLan lan = settled(COLD);
    lan.apply(new Action.Reorder(s(2)));
    lan.apply(Verb.STOP.of("A"));
    lan.runFor(s(5));
    assertThat(lan.result().outages().get(1).longest()).isBetween(ms(501), ms(2501));
  }

  @ParameterizedTest
  @CsvSource({
    "FORWARDING_THROWS, FORWARDING_FAILED", "FORWARDING_FULL, FORWARDING_FAILED",
    "PACKETS_THROW, SEND_FAILED", "PACKETS_FULL, SEND_FAILED"
  })
  void aPortFailsForATime(Action.Fault fault, Problem problem) {
    VirtualLan lan = settled(COLD);
    lan.apply(new Action.Fail("B", fault, s(2)));
    lan.apply(Verb.STOP.of("A"));
    lan.runFor(s(60));
    assertThat(lan.driver("B").snapshot().statistics().problems()).containsOnlyKeys(problem);
    assertThat(found(lan, new Expectation.Converged())).isEmpty();
  }

  @Test
  void theSeedAloneDecidesTheBytesWhateverTheClockReads() {
    List<String> usual = packets(7, 0);
    assertThat(packets(7, 0)).isEqualTo(usual);
    assertThat(packets(7, Long.MAX_VALUE - s(15).toNanos())).isEqualTo(usual);
    assertThat(packets(7, -s(15).toNanos())).isEqualTo(usual);
    assertThat(packets(8, 0)).isNotEqualTo(usual);
  }

  private static List<String> packets(long seed, long origin) {
    List<String> sent = new ArrayList<>();
    three(BFD)
        .seed(seed)
        .lan(new LanSettings(ms(1), ms(500), ms(1), origin))
        .at(s(0), Verb.START.of("A", "B", "C"))
        .at(s(12), new Action.Loss(0.2))
        .at(s(16), Verb.CRASH.of("A"))
        .at(s(20), new Action.Heal())
        .build()
        .run(packet -> sent.add(packet.toString()));
    return sent;
  }

  @Property(seed = "2", tries = 15)
  void thinningOutDuplicateReportsChangesNoResult(
      @ForAll long seed, @ForAll @IntRange(min = 100, max = 3000) int cutMillis) {
    assertThat(afterACut(seed, cutMillis, true))
        .isEqualTo(afterACut(seed, cutMillis, false))
        .anyMatch(outage -> outage.kind() == Outage.Kind.OVERLAP);
  }

  private static List<Outage> afterACut(long seed, int cutMillis, boolean backOff) {
    VirtualLan lan = new VirtualLan(three(BFD).seed(seed).build(), Map.of(), backOff);
    lan.apply(Verb.START.of("A", "B", "C"));
    lan.runUntil(s(12));
    lan.apply(new Action.Cut("A", "B"));
    lan.runFor(ms(cutMillis));
    lan.apply(new Action.Heal());
    lan.runFor(s(2));
    lan.apply(new Action.Pause("A", ms(cutMillis)));
    lan.runFor(s(4));
    lan.apply(Verb.DRAIN.of("A"));
    lan.runFor(s(1));
    return lan.result().outages();
  }

  @Test
  void aCallersMistakeIsNamed() {
    VirtualLan lan = settled(COLD);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> lan.apply(Verb.STOP.of("D")))
        .withMessage("router is D; it must be one of [A, B, C]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> lan.runUntil(s(1)))
        .withMessageContaining("past");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> three(COLD).router("D", RouterSettings.at("fe80::1")).build())
        .withMessageContaining("IPv4");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> VirtualLan.of(three(COLD).flows(FLOWS).build()))
        .withMessageContaining("twice");
  }

  @Test
  void settingsDoNotPrintSecrets() {
    BfdKeys keys = new BfdKeys(BfdAuthentication.Type.KEYED_SHA1, Map.of(1, "sesame"), 1);
    assertThat(RouterSettings.EMPTY.bfd(BfdConfig.builder().build(), keys) + " " + keys)
        .contains("keyed-sha1")
        .doesNotContain("sesame");
  }
}
