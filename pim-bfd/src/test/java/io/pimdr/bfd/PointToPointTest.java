package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.bfd.Rig.timers;
import static io.pimdr.codec.BfdControlPacket.Flag.FINAL;
import static io.pimdr.codec.BfdControlPacket.Flag.POLL;
import static io.pimdr.codec.BfdState.ADMIN_DOWN;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.INIT;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PointToPointTest {
  @ParameterizedTest
  @CsvSource({
    "DOWN, ADMIN_DOWN, DOWN, 0, false",
    "DOWN, DOWN, INIT, 0, false",
    "DOWN, INIT, UP, 0, false",
    "DOWN, UP, DOWN, 0, false",
    "INIT, ADMIN_DOWN, DOWN, 3, false",
    "INIT, DOWN, INIT, 0, false",
    "INIT, INIT, UP, 0, false",
    "INIT, UP, UP, 0, false",
    "UP, ADMIN_DOWN, DOWN, 3, false",
    "UP, DOWN, DOWN, 3, true",
    "UP, INIT, UP, 0, false",
    "UP, UP, UP, 0, false"
  })
  void followsTheStateMachine(
      BfdState from, BfdState received, BfdState to, int diagnostic, boolean failed) {
    Rig rig = new Rig().withPointToPoint(from);
    assertThat(rig.receive(rig.packet(received))).isEmpty();
    assertThat(rig.status().state()).isEqualTo(to);
    assertThat(rig.status().remoteState()).isEqualTo(received);
    assertThat(rig.failedAt).hasSize(failed ? 1 : 0);
    assertThat(rig.packets())
        .hasSize(from == to ? 0 : 1)
        .allMatch(p -> p.state() == to && p.diagnostic() == diagnostic);
  }

  @Test
  void sendsTheFieldsOfAnAsynchronousSession() {
    Rig rig = new Rig(FAST, () -> 0);
    rig.engine.openPointToPoint(rig.now(), PEER);
    rig.engine.openPointToPoint(rig.now(), PEER);
    rig.receive(rig.packet(INIT));
    rig.engine.close(rig.now(), PEER);
    assertThat(rig.sent)
        .extracting(Rig.Sent::hex)
        .containsExactly(
            "204003180000000100000000000f42400000271000000000",
            "20e003180000000100000009000027100000271000000000",
            "270003180000000100000009000f42400000271000000000");
  }

  @ParameterizedTest
  @CsvSource({"INIT, false", "UP, true"})
  void timesOutAndSlowsDown(BfdState from, boolean failed) {
    Rig rig = new Rig().withPointToPoint(from);
    rig.run(30 * MS - 1);
    assertThat(rig.status().state()).isEqualTo(from);
    rig.sent.clear();
    rig.run(1);
    assertThat(rig.sent).hasSize(1);
    rig.run(20_000 * MS);
    assertThat(rig.packets())
        .allMatch(p -> p.state() == DOWN && p.diagnostic() == 1 && p.yourDiscriminator() == 0);
    assertThat(rig.gaps()).isNotEmpty().allMatch(gap -> gap >= 750 * MS && gap <= 1000 * MS);
    assertThat(rig.failedAt).hasSize(failed ? 1 : 0);
    rig.receive(rig.packet(INIT));
    assertThat(rig.status().state()).isEqualTo(UP);
  }

  @Test
  void theSlowerEndSetsEachRate() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.hear(rig.packet(UP).rx(50_000).tx(1000).mult(7), 100);
    assertThat(rig.status().negotiatedInterval()).isEqualTo(Duration.ofMillis(50));
    assertThat(rig.status().detectionTime()).isEqualTo(Duration.ofMillis(70));
    assertThat(rig.gaps()).isNotEmpty().allMatch(gap -> gap >= 37.5 * MS && gap <= 50 * MS);
    rig.receive(rig.packet(UP).tx(20_000));
    assertThat(rig.status().detectionTime()).isEqualTo(Duration.ofMillis(60));
    assertThat(rig.stalls).isZero();
  }

  @Test
  void honoursAShorterRequiredIntervalAtOnce() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.receive(rig.packet(UP).rx(1_000_000));
    rig.hear(rig.packet(UP).rx(1_000_000), 20);
    assertThat(rig.sent).isEmpty();
    rig.receive(rig.packet(UP));
    rig.run(0);
    assertThat(rig.sent).hasSize(1);
    assertThat(rig.stalls).isZero();
  }

  @Test
  void answersAPollAtOnceWithFinalAlone() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.engine.reconfigure(rig.now(), timers(20, 3));
    rig.receive(rig.packet(UP).flags(Packet.P));
    assertThat(rig.sent).hasSize(1);
    assertThat(rig.last().flags()).containsExactly(FINAL);
  }

  @Test
  void slowsDownOnlyAfterTheFinal() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.engine.reconfigure(rig.now(), timers(100, 3));
    assertThat(rig.sent).isEmpty();
    assertThat(rig.status().detectionTime()).isEqualTo(Duration.ofMillis(300));
    rig.receive(rig.packet(UP).flags(Packet.F)); // Too early to be an answer.
    rig.hear(rig.packet(UP), 10);
    assertThat(rig.packets())
        .hasSizeGreaterThan(9)
        .allMatch(p -> p.has(POLL) && p.desiredMinTxInterval() == 100_000);
    rig.receive(rig.packet(UP).flags(Packet.F));
    rig.sent.clear();
    rig.hear(rig.packet(UP), 50);
    assertThat(rig.packets()).noneMatch(p -> p.has(POLL));
    assertThat(rig.gaps()).isNotEmpty().allMatch(gap -> gap >= 75 * MS);
  }

  @Test
  void shortensTheDetectionTimeOnlyAfterTheFinal() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.engine.reconfigure(rig.now(), timers(1, 3));
    rig.hear(rig.packet(UP).tx(1000).rx(1000), 2);
    assertThat(rig.status().negotiatedInterval()).isEqualTo(Duration.ofMillis(1));
    assertThat(rig.status().detectionTime()).isEqualTo(Duration.ofMillis(30));
    rig.receive(rig.packet(UP).tx(1000).flags(Packet.F));
    assertThat(rig.status().detectionTime()).isEqualTo(Duration.ofMillis(3));
  }

  @Test
  void aSecondChangeWaitsUntilNoFinalCanBeInFlight() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.engine.reconfigure(rig.now(), timers(20, 3));
    rig.run(10 * MS);
    rig.engine.reconfigure(rig.now(), timers(30, 3));
    rig.hear(rig.packet(UP).flags(Packet.F), 5);
    assertThat(rig.packets()).allMatch(p -> p.desiredMinTxInterval() == 20_000);
    rig.hear(rig.packet(UP), 4);
    assertThat(rig.last().desiredMinTxInterval()).isEqualTo(30_000);
    assertThat(rig.last().has(POLL)).isTrue();
  }

  @Test
  void sendsANewMultiplierAtOnce() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.engine.reconfigure(rig.now(), timers(10, 5));
    assertThat(rig.last().detectMult()).isEqualTo(5);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void sendsNothingPeriodicToAPeerThatWantsNone(boolean demand) {
    Rig rig = new Rig().withPointToPoint(UP);
    Packet quiet = demand ? rig.packet(UP).flags(Packet.D) : rig.packet(UP).rx(0);
    rig.receive(quiet);
    rig.hear(quiet, 50);
    assertThat(rig.sent).isEmpty();
    rig.receive(quiet.flags(Packet.P));
    assertThat(rig.last().flags()).containsExactly(FINAL);
    rig.engine.reconfigure(rig.now(), timers(5, 3));
    rig.run(5 * MS);
    assertThat(rig.last().flags()).containsExactly(POLL);
    rig.sent.clear();
    rig.hear(rig.packet(UP), 10);
    assertThat(rig.sent).hasSizeGreaterThan(8);
    assertThat(rig.stalls).isZero();
  }

  @Test
  void aSilentPeersWishForSilenceLapses() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.receive(rig.packet(UP).rx(0));
    rig.run(5000 * MS);
    assertThat(rig.sent).hasSizeGreaterThan(4);
  }

  @Test
  void aStormDoesNotMakeUsSendWithoutLimit() {
    Rig rig = new Rig().withPointToPoint(UP);
    List<Packet> storm = List.of(rig.packet(DOWN).flags(Packet.P), rig.packet(INIT));
    for (int i = 0; i < 10_000; i++) {
      rig.receive(storm.get(i % 2));
      rig.run(MS / 10);
    }
    // In that second: a burst of 8, one more each interval, and the periodic packets.
    assertThat(rig.sent).hasSizeBetween(100, 8 + 100 + 134);
    rig.receive(rig.packet(ADMIN_DOWN));
    rig.run(20 * MS);
    assertThat(rig.last().state()).isEqualTo(DOWN);
  }

  @Test
  void closesWithAdminDownForADetectionTime() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.engine.close(rig.now(), PEER);
    assertThat(rig.receive(rig.packet(DOWN).flags(Packet.P)))
        .contains(DiscardReason.BFD_ADMIN_DOWN);
    assertThat(rig.sent).hasSize(1);
    rig.run(3000 * MS - 1);
    assertThat(rig.status().state()).isEqualTo(ADMIN_DOWN);
    rig.run(1);
    assertThat(rig.engine.sessions()).isEmpty();
    assertThat(rig.packets()).hasSizeBetween(3, 4).allMatch(p -> p.state() == ADMIN_DOWN);
    assertThat(rig.causes()).containsExactly(Cause.CLOSED);
  }

  @Test
  void losingTheFirstAdminDownIsNoFailure() {
    Link link = new Link(FAST, FAST, 1).withPointToPoint();
    link.run(100 * MS);
    link.a.engine.close(link.a.now(), PEER);
    link.losesPacketFrom = sender -> true;
    link.deliver();
    link.losesPacketFrom = sender -> false;
    link.run(10_000 * MS);
    assertThat(link.b.causes()).endsWith(Cause.REMOTE_ADMIN_DOWN);
    assertThat(link.b.failedAt).isEmpty();
  }

  @Test
  void reopensWhileSayingAdminDown() {
    Link link = new Link(FAST, FAST, 1).withPointToPoint();
    link.run(100 * MS);
    link.a.engine.close(link.a.now(), PEER);
    link.withPointToPoint().run(MS);
    link.assertUpWithNoFailure();
    link.run(5000 * MS);
    link.assertUpWithNoFailure();
  }

  @Test
  void sessionThatIsDownAnnouncesANewIntervalAtOnce() {
    Rig rig = new Rig().withPointToPoint(DOWN);
    rig.engine.reconfigure(rig.now(), FAST);
    assertThat(rig.sent).isEmpty();

    rig.engine.reconfigure(rig.now(), Rig.timers(2000, 3));
    assertThat(rig.packets())
        .extracting(BfdControlPacket::desiredMinTxInterval)
        .containsExactly(2_000_000L);
  }

  @Test
  void closingSessionAnswersAPeerThatIsStillUpAndSaysAtOnceThatItIsReopened() {
    Rig rig = new Rig().withPointToPoint(ADMIN_DOWN);

    assertThat(rig.receive(Packet.of(DOWN, 0))).contains(DiscardReason.BFD_ADMIN_DOWN);
    rig.receive(rig.packet(UP));
    rig.engine.openPointToPoint(rig.now(), PEER);
    assertThat(rig.packets()).extracting(BfdControlPacket::state).containsExactly(ADMIN_DOWN, DOWN);
  }

  @Test
  void openingSaysWhetherThereWasRoom() {
    Rig rig = new Rig(FAST.toBuilder().maxSessions(1).build());

    assertThat(rig.engine.openPointToPoint(rig.now(), PEER)).isTrue();
    assertThat(rig.engine.openPointToPoint(rig.now(), Rig.OTHER)).isFalse();
  }
}
