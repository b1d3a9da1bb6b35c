package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.bfd.Rig.PEERS;
import static io.pimdr.codec.BfdState.ADMIN_DOWN;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.Timer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OffloadTest {
  private static final BfdConfig OFFLOADED = FAST.toBuilder().offloaded(true).build();

  private final Rig rig = new Rig(OFFLOADED);

  @Test
  void tellsTheHostWhatToOpenAndCloseAndDoesNothingElse() {
    long head = rig.engine.startHead(rig.now());
    rig.withTail().engine.openPointToPoint(rig.now(), PEER);
    assertThat(rig.opened).extracting(BfdSession::type).containsExactly(BfdSession.Type.values());
    assertThat(rig.opened.get(0).localDiscriminator()).isEqualTo(head);
    assertThat(rig.opened.get(1).remoteDiscriminator()).isEqualTo(PEERS);
    assertThat(rig.deadline()).isEqualTo(Timer.IDLE);
    assertThat(rig.receive(Packet.head(UP))).contains(DiscardReason.BFD_OFFLOADED);
    rig.engine.stopHead(rig.now());
    rig.engine.close(rig.now(), PEER);
    assertThat(rig.closed).isEqualTo(rig.opened);
    assertThat(rig.engine.sessions()).isEmpty();
    assertThat(rig.sent).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"UP, DOWN, 1", "UP, INIT, 1", "UP, ADMIN_DOWN, 0", "INIT, DOWN, 0", "UP, UP, 0"})
  void onlyAFallFromUpIsAFailure(BfdState first, BfdState second, int failures) {
    rig.engine.startHead(rig.now());
    rig.engine.openPointToPoint(rig.now(), PEER);
    for (BfdSession session : rig.opened) {
      rig.engine.stateChanged(rig.now(), session, first);
      rig.engine.stateChanged(rig.now(), session, second);
    }
    assertThat(rig.failedAt).hasSize(failures);
    assertThat(rig.engine.sessions()).extracting(BfdSessionStatus::state).containsOnly(second);
  }

  @Test
  void ignoresAReportAboutAnEarlierSession() {
    rig.withTail().engine.close(rig.now(), PEER);
    rig.withTail().engine.stateChanged(rig.now(), rig.opened.get(1), UP);
    rig.engine.stateChanged(rig.now(), rig.opened.get(0), DOWN);
    assertThat(rig.status().state()).isEqualTo(UP);
  }

  @Test
  void opensAgainForNewTimersOrKeys() {
    rig.engine.openPointToPoint(rig.now(), PEER);
    BfdConfig.Builder config = OFFLOADED.toBuilder();
    rig.engine.reconfigure(rig.now(), config.maxSessions(5).build());
    rig.engine.reconfigure(rig.now(), config.multiplier(5).build());
    BfdAuthentication keys = AuthenticationTest.METICULOUS.authentication().orElseThrow();
    rig.engine.reconfigure(rig.now(), config.authentication(keys).build());
    keys = keys.toBuilder().key(8, "next").build();
    rig.engine.reconfigure(rig.now(), config.authentication(keys).build());
    assertThat(rig.opened).extracting(BfdSession::multiplier).containsExactly(3, 5, 5, 5);
    rig.engine.stateChanged(rig.now(), rig.opened.get(0), UP);
    assertThat(rig.status().state()).isEqualTo(UP);
  }

  @Test
  void movesSessionsToTheHostAndBackWithoutAFailure() {
    Link link = new Link(FAST, FAST, 1).withEverySession();
    link.run(100 * MS);
    List<BfdSession> before =
        link.a.engine.sessions().stream().map(BfdSessionStatus::session).toList();
    link.a.engine.reconfigure(link.a.now(), OFFLOADED);
    link.run(100 * MS);
    assertThat(link.a.opened).containsExactlyInAnyOrderElementsOf(before);
    int sent = link.a.sent.size();
    link.a.engine.reconfigure(link.a.now(), FAST);
    assertThat(link.a.packets().subList(sent, sent + 4))
        .extracting(BfdControlPacket::state)
        .containsExactly(ADMIN_DOWN, DOWN, ADMIN_DOWN, DOWN);
    link.run(100 * MS);
    assertThat(link.a.closed).isEqualTo(link.a.opened);
    link.assertUpWithNoFailure();
  }

  @Test
  void ourOwnHeadGoingDownIsNobodysFailure() {
    rig.engine.startHead(rig.now());
    rig.engine.stateChanged(rig.now(), rig.opened.get(0), UP);
    rig.engine.stateChanged(rig.now(), rig.opened.get(0), DOWN);

    assertThat(rig.failedAt).isEmpty();
    assertThat(rig.events.get(1).toString()).startsWith("BFD head is down: ");
  }

  @Test
  void aSessionThatIsClosingIsNotHandedOver() {
    Rig closing = new Rig().withPointToPoint(ADMIN_DOWN);
    closing.engine.reconfigure(closing.now(), OFFLOADED);

    assertThat(closing.opened).isEmpty();
    assertThat(closing.engine.sessions()).isEmpty();
  }
}
