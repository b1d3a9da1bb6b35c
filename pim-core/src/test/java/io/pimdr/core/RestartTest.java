package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;

/** Warm restart, and what the plane holds after any. */
class RestartTest extends Fixture {
  private static final long WALL = 1_800_000_000_000L;
  private static final Duration DOWNTIME = Duration.ofSeconds(30);

  /**
   * Version 1, which every later release must read: 192.0.2.2 was DR under generation ID
   * 0x01020304, beside 192.0.2.3 of priority 10, which had 80 s of its holdtime left.
   */
  private static final String SAMPLE =
      "50494d57000100038b3132b4000001a3185c5000000075300102030400000001"
          + "c0000203000050001a20001d47000100020069001300040000000a00250004c0000202"
          + "bc5e5e10";

  private byte[] suspendAsDr() {
    startAsDr(config());
    hear(3, naming(10, ip(2), REPORTS));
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
    assertThat(sentAsserts()).doesNotContain(Assert.of(SG, CANCEL));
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

  @Test
  void storedStateOfVersion1IsRead() {
    boot(config());

    assertThat(pim.startWarm(now, WALL, HexFormat.of().parseHex(SAMPLE))).isEmpty();
    assertThat(pim.roles().toString()).isEqualTo("DR 192.0.2.2, BDR 192.0.2.3 (sticky)");
    assertThat(snapshot().genId()).isEqualTo(0x01020304);

    pass(80 * SECOND - 1);
    assertThat(pim.isNeighbor(ip(3))).isTrue();
    pass(1);
    assertThat(pim.isNeighbor(ip(3))).isFalse();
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

  @Test
  void everyCutAndEveryFlippedByteIsRefused() {
    byte[] good = HexFormat.of().parseHex(SAMPLE);
    for (int i = 0; i < good.length; i++) {
      byte[] flipped = good.clone();
      flipped[i] ^= 1;
      assertRefused(config(), WALL, flipped, RestartRefusal.DAMAGED);
      assertRefused(config(), WALL, Arrays.copyOf(good, i), RestartRefusal.DAMAGED);
    }
  }

  @Test
  void stateThatIsStaleAnothersOrOfALaterReleaseIsRefused() {
    byte[] state = HexFormat.of().parseHex(SAMPLE);
    assertRefused(config(), WALL + 30_000, state, RestartRefusal.STALE);
    assertRefused(config(), WALL - 2_000, state, RestartRefusal.STALE);
    assertRefused(
        config().interfaceId(new InterfaceId(0, 7)), WALL, state, RestartRefusal.OTHER_INTERFACE);

    state[5] = 2;
    CRC32 crc = new CRC32();
    crc.update(state, 0, state.length - 4);
    ByteBuffer.wrap(state).putInt(state.length - 4, (int) crc.getValue());
    assertRefused(config(), WALL, state, RestartRefusal.UNKNOWN_VERSION);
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

    assertThat(pim.startWarm(now, WALL, HexFormat.of().parseHex(SAMPLE)))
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
    hear(1, naming(30, ip(1), REPORTS));
    pass(20 * SECOND);
    assertThat(order).doesNotContain("flow");

    hearAssert(1, SG, ROUTE);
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

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void entryWhoseTreeNeverCameIsNotForwardedForAnotherPastTheHold() {
    startAsBdr(config(), REPORTS);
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
      ByteBuffer sealed = ByteBuffer.allocate(length + Integer.BYTES).put(state, 0, length);
      CRC32 crc = new CRC32();
      crc.update(state, 0, length);
      boot(config());
      assertThat(pim.startWarm(now, WALL, sealed.putInt((int) crc.getValue()).array()))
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
