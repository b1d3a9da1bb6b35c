package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TailTest {
  private final Rig rig = new Rig().withTail();

  @ParameterizedTest
  @CsvSource({
    "DOWN, ADMIN_DOWN, DOWN, false",
    "DOWN, DOWN, DOWN, false",
    "DOWN, INIT, DOWN, false",
    "DOWN, UP, UP, false",
    "UP, ADMIN_DOWN, DOWN, false",
    "UP, DOWN, DOWN, true",
    "UP, INIT, UP, false",
    "UP, UP, UP, false"
  })
  void followsTheStateMachine(BfdState from, BfdState received, BfdState to, boolean failed) {
    rig.receive(Packet.head(from));
    rig.events.clear();
    rig.receive(Packet.head(received));
    assertThat(rig.status().state()).isEqualTo(to);
    assertThat(rig.events).hasSize(from == to ? 0 : 1);
    assertThat(rig.failedAt).hasSize(failed ? 1 : 0);
  }

  @Test
  void neverSends() {
    rig.hear(Packet.head(UP).flags(Packet.P), 10);
    rig.run(5000 * MS);
    rig.engine.closeAll(rig.now());
    assertThat(rig.causes())
        .containsExactly(Cause.PEER_HEARD, Cause.DETECTION_TIME_EXPIRED, Cause.CLOSED);
    assertThat(rig.sent).isEmpty();
  }

  @Test
  void takesItsDetectionTimeFromTheLastPacket() {
    rig.receive(Packet.head(UP).tx(0xffffffffL).mult(255));
    assertThat(rig.status().detectionTime()).isEqualTo(Duration.ofNanos(255_000L * 0xffffffffL));
    rig.run(Duration.ofDays(3).toNanos());
    rig.receive(Packet.head(UP).tx(1000).mult(5));
    long last = rig.time;
    rig.run(100 * MS);
    assertThat(rig.failedAt).containsExactly(last + 5 * MS);
    assertThat(rig.events.get(1).cause().description()).isEqualTo("BFD detection time expired");
  }

  @Test
  void staysOpenAndComesUpAgain() {
    rig.receive(Packet.head(UP));
    rig.hear(Packet.head(DOWN), 10);
    rig.run(60_000 * MS);
    rig.receive(Packet.head(UP));
    assertThat(rig.causes()).containsExactly(Cause.PEER_HEARD, Cause.REMOTE_DOWN, Cause.PEER_HEARD);
  }

  @Test
  void aTailThatWasNeverUpDoesNotFail() {
    rig.hear(Packet.head(DOWN), 2);
    rig.run(60_000 * MS);
    assertThat(rig.events).isEmpty();
  }

  @Test
  void anotherDiscriminatorReplacesTheTailWithoutAFailure() {
    rig.receive(Packet.head(UP));
    assertThat(rig.withTail().status().state()).isEqualTo(UP);
    rig.engine.openTail(rig.now(), PEER, 10);
    rig.run(1000 * MS);
    assertThat(rig.receive(Packet.head(UP))).contains(DiscardReason.BFD_NO_SESSION);
    assertThat(rig.receive(Packet.head(UP).my(10))).isEmpty();
    assertThat(rig.causes()).containsExactly(Cause.PEER_HEARD, Cause.CLOSED, Cause.PEER_HEARD);
    assertThat(rig.failedAt).isEmpty();
  }
}
