package io.pimdr.bfd;

import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.OTHER;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.bfd.Rig.PEERS;
import static io.pimdr.codec.BfdState.ADMIN_DOWN;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.INIT;
import static io.pimdr.codec.BfdState.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ReceptionTest {
  private final Rig rig = new Rig().withTail();

  /** Starts with every fault, and mends them one at a time. */
  @Test
  void checksInTheOrderOfTheRfc() {
    Packet packet = Packet.head(INIT).auth(1, 4, 1).set(0, 0x40).set(3, 25);
    packet.mult(0).my(0).your(1).tx(0);
    refused(packet, 254, DiscardReason.BAD_VERSION);
    refused(packet.set(0, 0x20), 254, DiscardReason.BFD_BAD_LENGTH);
    refused(packet.set(3, 29), 254, DiscardReason.BFD_BAD_LENGTH);
    refused(packet.set(3, 28), 254, DiscardReason.BFD_ZERO_DETECT_MULT);
    refused(packet.mult(3), 254, DiscardReason.BFD_ZERO_DISCRIMINATOR);
    refused(packet.my(8), 254, DiscardReason.BFD_BAD_YOUR_DISCRIMINATOR);
    refused(packet.your(0), 254, DiscardReason.BFD_NO_SESSION);
    refused(packet.my(PEERS), 254, DiscardReason.BFD_MULTIPOINT_INIT);
    refused(packet.flags(0xc0), 254, DiscardReason.BFD_BAD_TTL);
    refused(packet, 255, DiscardReason.BFD_ZERO_INTERVAL);
    refused(packet.tx(1000), 255, DiscardReason.BFD_AUTH_UNEXPECTED);
    assertThat(rig.receive(packet.set(1, 0xc3))).isEmpty();
    assertThat(rig.status().state()).isEqualTo(UP);
  }

  private void refused(Packet packet, int ttl, DiscardReason reason) {
    BfdSessionStatus before = rig.status();
    assertThat(rig.receive(PEER, ttl, packet.bytes())).contains(reason);
    assertThat(rig.status()).isEqualTo(before);
  }

  @Test
  void aDiscardedPacketKeepsNothingAlive() {
    rig.receive(Packet.head(UP));
    rig.hear(Packet.head(INIT), 5);
    assertThat(rig.failedAt).containsExactly(30 * MS);
  }

  @Test
  void findsATailBySourceAndDiscriminator() {
    assertThat(rig.receive(OTHER, 255, Packet.head(UP).bytes()))
        .contains(DiscardReason.BFD_NO_SESSION);
    assertThat(rig.engine.sessions()).hasSize(1);
    rig.engine.openTail(rig.now(), OTHER, PEERS);
    rig.receive(OTHER, 255, Packet.head(UP).bytes());
    assertThat(rig.engine.sessions()).extracting(BfdSessionStatus::state).containsExactly(DOWN, UP);
  }

  @Test
  void keepsTheTypesOfSessionApart() {
    long tail = rig.status().session().localDiscriminator();
    long head = rig.engine.startHead(rig.now());
    for (long your : new long[] {0, tail, head}) {
      assertThat(rig.receive(Packet.of(DOWN, your))).contains(DiscardReason.BFD_NO_SESSION);
    }
    assertThat(new Rig().withPointToPoint(UP).receive(Packet.head(UP)))
        .contains(DiscardReason.BFD_NO_SESSION);
  }

  @Test
  void findsAPointToPointSessionByDiscriminatorElseBySource() {
    Rig rig = new Rig().withPointToPoint(DOWN);
    assertThat(rig.receive(Packet.of(UP, 0))).contains(DiscardReason.BFD_BAD_YOUR_DISCRIMINATOR);
    assertThat(rig.receive(Packet.of(INIT, 0))).contains(DiscardReason.BFD_BAD_YOUR_DISCRIMINATOR);
    assertThat(rig.receive(Packet.of(DOWN, 5))).contains(DiscardReason.BFD_NO_SESSION);
    assertThat(rig.receive(OTHER, 255, Packet.of(DOWN, 0).bytes()))
        .contains(DiscardReason.BFD_NO_SESSION);
    assertThat(rig.receive(PEER, 1, Packet.of(DOWN, 0).bytes()))
        .contains(DiscardReason.BFD_BAD_TTL);
    assertThat(rig.receive(Packet.of(ADMIN_DOWN, 0))).isEmpty();
    assertThat(rig.receive(Packet.of(DOWN, 0))).isEmpty();
    assertThat(rig.receive(OTHER, 255, rig.packet(UP).bytes())).isEmpty();
    assertThat(rig.status().state()).isEqualTo(UP);
    assertThat(rig.sent).extracting(Rig.Sent::to).containsOnly(PEER);
  }

  @Property(seed = "8562", tries = 200)
  void noDamagedPacketThrowsOrStopsTheClock(@ForAll long seed, @ForAll boolean signed) {
    Random random = new Random(seed);
    Rig rig = new Rig(signed ? AuthenticationTest.METICULOUS : FAST).withPointToPoint(DOWN);
    long ours = rig.status().session().localDiscriminator();
    rig.withTail();
    for (int i = 0; i < 100; i++) {
      BfdState state = List.of(ADMIN_DOWN, DOWN, INIT, UP).get(random.nextInt(4));
      Packet packet = random.nextBoolean() ? Packet.head(state) : Packet.of(state, ours);
      packet.set(random.nextInt(24), random.nextInt(256));
      byte[] bytes = (signed ? packet.sha1(5, 7, "secret", i) : packet).bytes();
      bytes[random.nextInt(bytes.length)] ^= (byte) (i % 2 * random.nextInt(256));
      rig.receive(PEER, 255, Arrays.copyOf(bytes, i % 5 == 0 ? random.nextInt(60) : bytes.length));
      rig.run(random.nextLong(20 * MS));
    }
    assertThat(rig.engine.sessions()).hasSize(2);
    assertThat(rig.stalls).isZero();
  }
}
