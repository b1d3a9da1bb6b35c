package io.pimdr.bfd;

import static com.google.common.base.Preconditions.checkState;
import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.OTHER;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.bfd.Rig.PEERS;
import static io.pimdr.bfd.Rig.timers;
import static io.pimdr.codec.BfdState.ADMIN_DOWN;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.internal.Timer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class BfdEngineTest {
  private static Address peer(int index) {
    return Address.ipv4(0x0a000001 + index);
  }

  @Test
  void limitsTailsAndPointToPointSessionsTogether() {
    Rig rig = new Rig(FAST.toBuilder().maxSessions(2).build()).withTail();
    assertThat(rig.engine.openPointToPoint(rig.now(), PEER)).isTrue();
    assertThat(rig.engine.openTail(rig.now(), OTHER, 1)).isFalse();
    assertThat(rig.engine.openPointToPoint(rig.now(), OTHER)).isFalse();
    rig.engine.reconfigure(rig.now(), FAST.toBuilder().maxSessions(1).build());
    assertThat(rig.engine.openTail(rig.now(), PEER, 1)).isTrue();
    assertThat(rig.engine.openPointToPoint(rig.now(), PEER)).isTrue();
    for (int i = 0; i < 100; i++) {
      rig.engine.close(rig.now(), i == 0 ? PEER : peer(i - 1));
      assertThat(rig.engine.openPointToPoint(rig.now(), peer(i))).isTrue();
    }
    assertThat(rig.engine.sessions())
        .extracting(BfdSessionStatus::state)
        .containsExactly(ADMIN_DOWN, DOWN);
  }

  @Test
  void eachOfAFullTableOfTailsFailsOnTime() {
    Rig rig = new Rig();
    Random random = new Random(1);
    List<Long> expected = new ArrayList<>();
    for (int i = 0; i < 1024; i++) {
      rig.engine.openTail(rig.now(), peer(i), PEERS);
      rig.receive(peer(i), 255, Packet.head(UP).tx(random.nextInt(1000, 99_000)).bytes());
    }
    assertThat(rig.engine.openTail(rig.now(), PEER, PEERS)).isFalse();
    for (int i = 0; i < 1024; i++) {
      long micros = random.nextInt(1000, 99_000);
      rig.receive(peer(i), 255, Packet.head(UP).tx(micros).bytes());
      if (i % 3 == 0) {
        rig.engine.close(rig.now(), peer(i));
      } else {
        expected.add(3000 * micros);
      }
    }
    rig.run(300 * MS);
    assertThat(rig.failedAt).isEqualTo(expected.stream().sorted().toList());
  }

  @Test
  void closeAllSaysAdminDownOnceAndFreesEverything() {
    Rig rig = new Rig(FAST, () -> 0).withPointToPoint(UP).withTail();
    BfdSession first = rig.engine.sessions().get(1).session();
    rig.engine.startHead(rig.now());
    rig.sent.clear();
    rig.engine.closeAll(rig.now());
    assertThat(rig.deadline()).isEqualTo(Timer.IDLE);
    rig.run(5000 * MS);
    assertThat(rig.packets()).hasSize(2).allMatch(p -> p.state() == ADMIN_DOWN);
    assertThat(rig.failedAt).isEmpty();
    assertThat(rig.stalls).isZero();
    assertThat(rig.withPointToPoint(DOWN).status().session()).isEqualTo(first);
  }

  @Test
  void discriminatorsAndPortsAreUniqueAcrossInterfacesAndThreads() {
    List<BfdSession> sessions = new ArrayList<>();
    for (int thread : new int[] {0, 1, 1023}) {
      BfdDiscriminators shared = BfdDiscriminators.partition(thread, 1024);
      for (int i = 0; i < 32; i++) {
        Rig rig = new Rig(AddressFamily.IPV4, FAST, shared, new Random(1));
        sessions.add(rig.withPointToPoint(DOWN).status().session());
      }
    }
    assertThat(sessions)
        .extracting(BfdSession::localDiscriminator)
        .doesNotHaveDuplicates()
        .allMatch(d -> d > 0 && d < 1L << 32);
    // A partition has 16 ports for its 32 sessions.
    Map<Integer, Long> uses =
        sessions.stream()
            .collect(Collectors.groupingBy(BfdSession::sourcePort, Collectors.counting()));
    assertThat(uses.values()).containsOnly(2L);
    assertThat(uses).containsKeys(49_152, 65_535).hasSize(48);
  }

  @Test
  void aSinkThatCallsBackOrThrowsLeavesTheEngineWhole() {
    Rig rig =
        new Rig() {
          @Override
          public void sessionChanged(BfdEvent event) {
            super.sessionChanged(event);
            if (event.peerFailed()) {
              engine.closeAll(now());
            }
          }
        };
    rig.withPointToPoint(UP).withTail().receive(Packet.head(UP));
    assertThatIllegalStateException()
        .isThrownBy(() -> rig.run(30 * MS))
        .withMessageContaining("called from its own sink");
    assertThat(rig.failedAt).containsExactly(30 * MS, 30 * MS);
    assertThat(rig.last().state()).isEqualTo(DOWN);
    assertThat(rig.receive(Packet.head(UP))).isEmpty();
  }

  @Test
  void aSendThatThrowsCountsAsALostPacket() {
    Rig rig =
        new Rig() {
          @Override
          public void send(Address destination, int sourcePort, byte[] packet, int length) {
            checkState(time > 0, "link down");
            super.send(destination, sourcePort, packet, length);
          }
        };
    assertThatThrownBy(() -> rig.engine.startHead(rig.now())).hasMessage("link down");
    rig.run(10 * MS);
    assertThat(rig.last().myDiscriminator()).isEqualTo(rig.engine.startHead(rig.now()));
  }

  @Test
  void refusesACallersMistakes() {
    BfdEngine engine = new Rig().engine;
    assertThatThrownBy(() -> engine.openTail(0, PEER, 0))
        .hasMessage("discriminator is 0; it must be from 1 to 4294967295");
    assertThatThrownBy(() -> engine.openPointToPoint(0, Address.parse("fe80::1")))
        .hasMessage("peer is fe80::1; it must be IPv4");
    assertThatThrownBy(() -> engine.openPointToPoint(0, Address.parse("224.0.0.13")))
        .hasMessageContaining("unicast");
    assertThatThrownBy(() -> timers(0, 3))
        .hasMessage("interval is 0s; it must be from 1ms to 3600s");
    assertThatThrownBy(() -> timers(1, 256))
        .hasMessage("multiplier is 256; it must be from 1 to 255");
    assertThatThrownBy(() -> FAST.toBuilder().interval(Duration.ofNanos(MS + 1)).build())
        .hasMessageContaining("whole number of microseconds");
    assertThatThrownBy(() -> BfdDiscriminators.partition(2, 2))
        .hasMessage("index is 2; it must be from 0 to 1");
  }

  @Test
  void hasTheDocumentedDefaults() {
    assertThat(BfdConfig.builder().build())
        .hasToString(
            "BfdConfig{MULTIPOINT, 100ms x 3, maxSessions=1024, authentication=none, offloaded=false}");
  }
}
