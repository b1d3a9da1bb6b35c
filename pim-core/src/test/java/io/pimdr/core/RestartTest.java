package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Warm restart, and what the plane holds after any. */
class RestartTest extends ClaimsFixture {
  private static final long WALL = 1_800_000_000_000L;
  private static final Duration DOWNTIME = Duration.ofSeconds(30);

  /**
   * Format 1, as release 0.2.0 wrote it: 192.0.2.2 was DR, beside 192.0.2.3 of the same release and
   * priority 10, which had 81 s of its holdtime left. Every later release must read both formats.
   */
  private static final String FORMAT_1 =
      "50494d57000100038b3132b4000001a3185c500000007530b5dd429d00000001c0000203000051002020008ef5"
          + "000100020069001300040000000a00250004c0000202fe4e00029000111323a3";

  /** The same situation in format 2, with a neighbour that makes claims. */
  private static final String FORMAT_2 =
      "50494d57" // "PIMW"
          + "0002" // version
          + "0003" // settled, and DR
          + "8b3132b4" // CRC-32 of 192.0.2.2
          + "000001a3185c5000" // WALL
          + "00007530" // 30,000 ms
          + "b5dd429d" // generation ID
          + "0000000000000063" // highest claim number: 99
          + "b5dd42a0" // our last packet
          + "00000001" // neighbours
          + "c0000203" // 192.0.2.3
          + "02" // we exchanged claims, and had no BFD
          + "00001388" // its last packet: 5,000
          + "0051" // 81 s
          + "0020" // 32 bytes of Hello
          + "200006f6000100020069001300040000000a00250004c0000202fe4e00021800"
          + "74ed2286"; // CRC-32

  private byte[] suspendAsDr() {
    startAsDr(config());
    hear(3, naming(10, ip(2), CLAIMS));
    addReady(SG);
    pass(100 * SECOND);
    forget();
    return pim.suspend(now, WALL, DOWNTIME);
  }

  /** A new process, which knows what the plane holds. */
  private void boot(PimConfig.Builder config) {
    create(AddressFamily.IPV4, config, 2);
    forget();
    pim.adopt(now, plane);
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
    plane.keySet().forEach(flow -> pim.treeReady(now, flow, 110, 20));
  }

  @Test
  void suspendAsksToBeKeptAndLeavesThePlaneAlone() {
    suspendAsDr();
    pim.stop(now);
    pass(100 * SECOND);

    assertThat(order).containsOnly("hello", "event");
    assertThat(lastHello().holdtime()).hasValue(30);
    assertThat(lastHello().drAddress()).hasValue(ip(2));
  }

  @Test
  void nextProcessGoesOnWithTheSameRoleAndNoChangeToThePlane() {
    byte[] state = suspendAsDr();
    Hello before = lastHello();
    boot(config());

    assertThat(pim.startWarm(now, WALL + 29_999, state)).isEmpty();
    assertThat(pim.roles().bdr()).hasValue(ip(3));
    assertThat(lastHello().generationId()).isEqualTo(before.generationId());
    assertThat(lastHello().drAddress()).hasValue(ip(2));
    assertThat(lastHello().options()).contains(HELLO_REQUEST);

    pass(10 * SECOND);
    pim.addFlow(now, SG, null);
    pass(100 * SECOND);
    assertThat(order).doesNotContain("flow");
    assertThat(said()).as("an adopted entry is claimed anew").containsOnly(owns(SG));
    assertThat(registering).isTrue();
  }

  @Test
  void drainOutlastsAWarmRestart() {
    startAsDr(config());
    pim.drain(now);
    byte[] state = pim.suspend(now, WALL, DOWNTIME);
    boot(config());
    pim.startWarm(now, WALL, state);

    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.NO_SUCCESSOR);
  }

  @ParameterizedTest
  @ValueSource(strings = {FORMAT_1, FORMAT_2})
  void storedStateOfEachFormatRestartsWarm(String sample) {
    boot(config());

    assertThat(pim.startWarm(now, WALL, HexFormat.of().parseHex(sample))).isEmpty();
    assertThat(pim.roles().toString()).isEqualTo("DR 192.0.2.2, BDR 192.0.2.3 (sticky)");
    assertThat(snapshot().genId()).isEqualTo(0xb5dd429dL);
    assertThat(registering).isTrue();
    assertThat(packets.isEmpty()).as("0.2.0 makes no claims").isEqualTo(sample.equals(FORMAT_1));

    pass(81 * SECOND - 1);
    assertThat(pim.isNeighbor(ip(3))).isTrue();
    pass(1);
    assertThat(pim.isNeighbor(ip(3))).isFalse();
  }

  @Test
  void stateIsWrittenInFormat2() {
    startAsDr(config());
    hear(
        3,
        List.of(
            new Holdtime(105),
            new HelloOption.DrPriority(10),
            new HelloOption.DrAddress(ip(2), false),
            CLAIMS));
    pass(0);
    peer(3).lastPacket = 4_999;
    tell(3, numbered(99, owns(flow(9))));
    pass(25 * SECOND);
    int packet = lastPacket().number();

    ByteBuffer expected = ByteBuffer.wrap(HexFormat.of().parseHex(FORMAT_2));
    expected.putInt(24, (int) snapshot().genId()).putInt(36, packet);
    assertThat(pim.suspend(now, WALL, DOWNTIME)).isEqualTo(sealed(expected.array()));
  }

  /** Gives a state the checksum that fits it. */
  private static byte[] sealed(byte[] state) {
    CRC32 crc = new CRC32();
    crc.update(state, 0, state.length - Integer.BYTES);
    return ByteBuffer.wrap(state)
        .putInt(state.length - Integer.BYTES, (int) crc.getValue())
        .array();
  }

  @Test
  void numbersGoOnFromTheSavedOnes() {
    plane.put(SG, FORWARD);
    boot(config());
    pim.startWarm(now, WALL, HexFormat.of().parseHex(FORMAT_2));
    assertThat(packets.get(0).message().number()).isEqualTo(0xb5dd42a1);
    assertThat(numberOf(SG)).isGreaterThan(99);

    hear(3, naming(10, ip(2), CLAIMS));
    peer(3).lastPacket = 4_998;
    peer(3).send(peer(3).packet(owns(SG, BETTER)));
    assertThat(state(SG)).as("our last life has read packet 5,000").isEqualTo(FORWARD);
    tell(3, owns(SG, BETTER));
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void adoptedEntryIsNotGivenUpForAClaimThatOurLastLifeMayHaveBeaten() {
    byte[] state = suspendAsDr();
    create(AddressFamily.IPV4, config(), 2);
    pim.adopt(now, plane);
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
    pim.startWarm(now, WALL, state);
    tell(3, numbered(1, owns(SG)));
    assertThat(state(SG)).isEqualTo(FORWARD);

    tell(3, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void lastLifesClaimsAreVoidedOnlyOnceWeHaveLearntOurReceiversAgain() {
    byte[] state = suspendAsDr();
    boot(config());
    pim.startWarm(now, WALL, state);
    pim.addFlow(now, SG, null);
    pass(12 * SECOND - 1);
    assertThat(packets).flatExtracting(sent -> sent.message().acks()).noneMatch(Ack::resync);

    forget();
    pass(1);
    assertThat(lastPacket().acks()).anyMatch(Ack::resync);
    assertThat(said()).containsExactly(owns(SG));
  }

  @Test
  void routerThatHasNotSpokenYetSuspendsWithAGoodbye() {
    boot(config());
    pim.start(now);
    pim.suspend(now, WALL, DOWNTIME);

    assertThat(hellos).hasSize(1);
    assertThat(lastHello().holdtime()).hasValue(0);
  }

  private void assertRefused(
      PimConfig.Builder config, long wall, byte[] state, RestartRefusal why) {
    boot(config);
    assertThat(pim.startWarm(now, wall, state)).hasValue(why);
    assertThat(snapshot().waiting()).as("it has started cold").isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {FORMAT_1, FORMAT_2})
  void everyCutAndEveryFlippedByteIsRefused(String sample) {
    byte[] good = HexFormat.of().parseHex(sample);
    for (int i = 0; i < good.length; i++) {
      byte[] flipped = good.clone();
      flipped[i] ^= 1;
      assertRefused(config(), WALL, flipped, RestartRefusal.DAMAGED);
      assertRefused(config(), WALL, Arrays.copyOf(good, i), RestartRefusal.DAMAGED);
    }
  }

  @Test
  void stateThatIsStaleAnothersOrOfALaterReleaseIsRefused() {
    byte[] state = HexFormat.of().parseHex(FORMAT_2);
    assertRefused(config(), WALL + 30_000, state, RestartRefusal.STALE);
    assertRefused(config(), WALL - 2_000, state, RestartRefusal.STALE);
    assertRefused(
        config().interfaceId(new InterfaceId(0, 7)), WALL, state, RestartRefusal.OTHER_INTERFACE);

    state[5] = 3;
    assertRefused(config(), WALL, sealed(state), RestartRefusal.UNKNOWN_VERSION);
  }

  @Test
  void interfaceThatWasNotRunningStartsCold() {
    start(config());
    pim.stop(now);

    assertRefused(config(), WALL, pim.suspend(now, WALL, DOWNTIME), RestartRefusal.STALE);
  }

  @Test
  void callsOutOfTurnAreRefused() {
    create(AddressFamily.IPV4, config(), 1);

    assertThat(pim.startWarm(now, WALL, HexFormat.of().parseHex(FORMAT_2)))
        .as("it has no address")
        .hasValue(RestartRefusal.OTHER_INTERFACE);

    start(config());
    assertThatThrownBy(() -> pim.startWarm(now, WALL, new byte[0]))
        .hasMessageContaining("is running");
  }

  @Test
  void afterAColdStartAnEntryStaysUntilAnotherRouterDeliversIt() {
    plane.put(SG, FORWARD);
    boot(config());
    pim.addFlow(now, SG, null);
    pim.start(now);
    hear(1, naming(30, ip(1), CLAIMS));
    pass(20 * SECOND);
    assertThat(order).doesNotContain("flow");

    tell(1, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void entryThatNobodyAsksForIsClearedAfterTwelveSeconds() {
    plane.put(SG, FORWARD);
    plane.put(flow(2), STANDBY);
    boot(config());
    pass(100 * SECOND);
    pim.start(now);
    pass(12 * SECOND - 1);
    assertThat(plane.values()).doesNotContain(IDLE);

    pass(1);
    assertThat(plane.values()).containsOnly(IDLE);
    assertThat(pim.flowStatus(SG)).isEmpty();
  }

  @Test
  void sourceThatWasOnlyHeldBackIsNotAdoptedAsWanted() {
    plane.put(STAR_G, FlowState.FORWARD);
    plane.put(SG, FlowState.STANDBY);
    boot(config());
    pim.start(now);
    pass(SECOND);

    assertThat(state(STAR_G)).isEqualTo(FlowState.FORWARD);
    assertThat(state(SG)).isEqualTo(FlowState.IDLE);
  }

  @Test
  void entryThatIsClearedIsOfferedToTheOthers() {
    byte[] state = suspendAsDr();
    boot(config());
    pim.startWarm(now, WALL, state);
    pass(12 * SECOND - 1);
    forget();
    pass(1);

    assertThat(said()).containsExactly(withdraws(SG));
  }

  @Test
  void entryWhoseTreeNeverCameIsNotForwardedForAnotherPastTheHold() {
    startAsBdr(config(), CLAIMS);
    plane.put(SG, FlowState.FORWARD);
    pim.adopt(now, Map.of(SG, FlowState.FORWARD));
    pim.addFlow(now, SG, null);
    pass(12 * SECOND - 1);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(1);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void adoptedEntryGoesAtOnceWhenItsReceiversLeave() {
    startAsDr(config());
    plane.put(SG, FlowState.FORWARD);
    pim.adopt(now, Map.of(SG, FlowState.FORWARD));
    assertThat(state(SG)).isEqualTo(FORWARD);

    pim.addFlow(now, SG, null);
    pim.removeFlow(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void stateWithAGoodChecksumButTheWrongLengthIsRefused() {
    byte[] state = suspendAsDr();
    int body = state.length - Integer.BYTES;
    for (int length = 32; length <= body + 1; length++) {
      boot(config());
      assertThat(pim.startWarm(now, WALL, sealed(Arrays.copyOf(state, length + Integer.BYTES))))
          .as("%s bytes", length)
          .isEqualTo(length == body ? Optional.empty() : Optional.of(RestartRefusal.DAMAGED));
    }
  }

  @Test
  void restoredNeighborsAreAnnouncedToTheHost() {
    byte[] state = suspendAsDr();
    boot(config());
    pim.startWarm(now, WALL, state);

    assertThat(events).contains(new PimEvent.NeighborUp(new Reason(ip(3), Cause.APPEARED)));
  }
}
