package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.OTHER;
import static io.pimdr.codec.BfdState.ADMIN_DOWN;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdEvent.Cause;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ruling B5. */
class StallTest {
  @Test
  void whatHasArrivedIsReadBeforeATimerFires() {
    Rig rig = new Rig().withTail();
    rig.receive(Packet.head(UP));
    rig.time += 500 * MS;
    rig.receive(OTHER, 255, Packet.head(UP).bytes());
    rig.receive(Packet.head(UP));
    rig.engine.advance(rig.now() - MS);
    assertThat(rig.failedAt).isEmpty();
    assertThat(rig.stalls).isZero();
    rig.run(100 * MS);
    assertThat(rig.failedAt).containsExactly(530 * MS);
  }

  @ParameterizedTest
  @CsvSource({"29999999, 0", "30000000, 1", "5000000000, 1"})
  void aHeadNoticesThatItsTailsHaveGivenItUp(long pause, int stalls) {
    Rig rig = new Rig();
    rig.engine.startHead(rig.now());
    rig.run(30 * MS);
    for (int round = 1; round <= 2; round++) {
      rig.sent.clear();
      rig.time += pause;
      rig.receive(Packet.head(UP));
      assertThat(rig.stalls).isEqualTo(round * stalls);
      rig.run(0);
      assertThat(rig.stalls).isEqualTo(round * stalls);
      assertThat(rig.sent).hasSize(1);
    }
  }

  @Test
  void oneStallIsReportedOnceForAllSessions() {
    Link link = new Link(FAST, FAST, 1).withEverySession();
    link.run(100 * MS);
    for (int i = 0; i < 100; i++) {
      link.a.time += MS;
      link.a.receive(Packet.head(UP));
    }
    link.a.run(10 * MS);
    assertThat(link.a.stalls).isEqualTo(1);
  }

  @Test
  void aStallWithNothingUpIsNotReported() {
    Rig rig = new Rig().withPointToPoint(DOWN);
    rig.engine.startHead(rig.now());
    rig.time += 60_000 * MS;
    rig.run(100 * MS);
    assertThat(rig.stalls).isZero();
  }

  @Test
  void thePeersDownAfterOurStallIsNotItsFailure() {
    Link link = new Link(FAST, FAST, 1).withPointToPoint();
    link.run(100 * MS);
    link.b.run(200 * MS);
    link.a.time = link.b.time;
    link.run(10_000 * MS);
    assertThat(link.b.failedAt).hasSize(1);
    assertThat(link.a.failedAt).isEmpty();
    assertThat(link.a.causes()).contains(Cause.LOCAL_STALL);
    assertThat(link.a.stalls).isEqualTo(1);
    assertThat(link.a.status().state()).isEqualTo(UP);
  }

  private static Rig stalled() {
    Rig rig = new Rig().withPointToPoint(UP);
    rig.time += 100 * MS;
    rig.receive(rig.packet(UP));
    rig.run(0);
    return rig;
  }

  @ParameterizedTest
  @CsvSource({"2, LOCAL_STALL", "3, REMOTE_DOWN"})
  void theExcuseLastsOneDetectionTime(int packets, Cause cause) {
    Rig rig = stalled();
    rig.hear(rig.packet(UP), packets);
    rig.receive(rig.packet(DOWN));
    assertThat(rig.causes()).containsExactly(cause);
  }

  @Test
  void aPeerThatDiedDuringOurStallFailsAtTheDetectionTime() {
    Rig rig = stalled();
    rig.run(10_000 * MS);
    assertThat(rig.failedAt).containsExactly(130 * MS);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1000})
  void aPeerThatNeverComesBackFailsAfterAll(int furtherDowns) {
    Rig rig = stalled();
    rig.receive(rig.packet(DOWN));
    rig.hear(rig.packet(DOWN), furtherDowns);
    rig.run(10_000 * MS);
    assertThat(rig.failedAt).containsExactly(3100 * MS);
    assertThat(rig.causes()).contains(Cause.NOT_RECOVERED);
  }

  @Test
  void aPeerThatShutsBfdDownAfterOurStallHasNotFailed() {
    Rig rig = stalled();
    rig.receive(rig.packet(DOWN));
    rig.receive(rig.packet(ADMIN_DOWN));
    rig.run(10_000 * MS);
    assertThat(rig.failedAt).isEmpty();
  }
}
