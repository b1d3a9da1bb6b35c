package io.pimdr.bfd;

import static io.pimdr.bfd.BfdAuthentication.Type.KEYED_SHA1;
import static io.pimdr.bfd.BfdAuthentication.Type.METICULOUS_KEYED_SHA1;
import static io.pimdr.bfd.Rig.FAST;
import static io.pimdr.bfd.Rig.MS;
import static io.pimdr.bfd.Rig.PEER;
import static io.pimdr.codec.BfdState.DOWN;
import static io.pimdr.codec.BfdState.UP;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.pimdr.bfd.BfdAuthentication.Stage;
import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.DiscardReason;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The hashes in the hexadecimal packets were computed with Python's hashlib. */
class AuthenticationTest {
  static final BfdConfig METICULOUS = with(keys(METICULOUS_KEYED_SHA1));

  private final Rig rig = new Rig(METICULOUS).withTail();

  private static BfdAuthentication.Builder keys(BfdAuthentication.Type type) {
    return BfdAuthentication.builder(type).key(7, "secret");
  }

  private static BfdConfig with(BfdAuthentication.Builder keys) {
    return FAST.toBuilder().authentication(keys.build()).build();
  }

  private static Packet signed(long sequence) {
    return Packet.head(UP).sha1(5, 7, "secret", sequence);
  }

  private static BfdConfig at(Stage stage) {
    return with(keys(METICULOUS_KEYED_SHA1).stage(stage));
  }

  @Test
  void stagesTurnItOnAndOffWithEverySessionUp() {
    Link link = new Link(FAST, FAST, 1).withEverySession();
    link.run(200 * MS);
    link.a.events.clear();
    link.b.events.clear();

    for (BfdConfig step :
        List.of(
            at(Stage.ACCEPT), at(Stage.SIGN), METICULOUS, at(Stage.SIGN), at(Stage.ACCEPT), FAST)) {
      for (Rig router : List.of(link.a, link.b)) {
        router.engine.reconfigure(router.now(), step);
        link.run(200 * MS);
      }
    }

    link.assertUpWithNoFailure();
    assertThat(link.a.events).isEmpty();
    assertThat(link.b.events).isEmpty();
  }

  @Test
  void changeInOneStepFailsNobodyThoughTwoFarewellsAreLost() {
    Link link = new Link(FAST, FAST, 1).withEverySession();
    link.run(200 * MS);
    BfdConfig rekeyed = with(keys(METICULOUS_KEYED_SHA1).key(7, "another"));

    for (BfdConfig step : List.of(METICULOUS, rekeyed, with(keys(KEYED_SHA1)), FAST)) {
      int[] toLose = {4}; // Two of the head's, and two of the point-to-point session's.
      link.a.engine.reconfigure(link.a.now(), step);
      link.losesPacketFrom = sender -> sender == link.a && toLose[0]-- > 0;
      link.run(10_000 * MS);
      assertThat(link.b.engine.sessions()).filteredOn(session -> session.state() == UP).hasSize(1);
      link.b.engine.reconfigure(link.b.now(), step);
      link.run(2000 * MS);

      link.assertUpWithNoFailure();
    }
  }

  @ParameterizedTest
  @EnumSource(Stage.class)
  void forgeryIsRefusedAtEveryStageAndAPlainPacketAtTheLast(Stage stage) {
    Rig tail = new Rig(at(stage)).withTail();

    assertThat(tail.receive(Packet.head(UP).sha1(5, 7, "guess", 1)))
        .contains(DiscardReason.BFD_AUTH_DIGEST);
    assertThat(tail.receive(Packet.head(UP)).isPresent()).isEqualTo(stage == Stage.REQUIRE);
  }

  @ParameterizedTest
  @CsvSource({
    "KEYED_SHA1, 041c070000000000c178b7f92ec8a7b5517692e2d83371c6d62f50d4",
    "METICULOUS_KEYED_SHA1, 051c070000000000daf854659fa437a41c22c39575225bc42a9c915c"
  })
  void signs(BfdAuthentication.Type type, String section) {
    Rig head = new Rig(with(keys(type)), () -> 0);
    head.engine.startHead(head.now());
    assertThat(head.sent.get(0).hex())
        .isEqualTo("204703340000000100000000000027100000000000000000" + section);
    head.run(10 * MS);
    assertThat(head.last().authentication().orElseThrow().sequenceNumber()).hasValue(1);
  }

  @Test
  void verifiesAcrossTheWrapOfTheSequenceNumber() {
    rig.engine.openTail(rig.now(), PEER, 0x80000009L);
    String header = "20c703348000000900000000000027100000000000000000051c0700";
    byte[] last = hex(header + "ffffffffc2e107a1092bcd9a5f4c54cf89d12e9279467962");
    byte[] first = hex(header + "00000000d26b9d472e56e7ad5975de1813b04e9712b7f38e");
    assertThat(rig.receive(PEER, 255, last)).isEmpty();
    assertThat(rig.receive(PEER, 255, first)).isEmpty();
    assertThat(rig.receive(PEER, 255, last)).contains(DiscardReason.BFD_AUTH_SEQUENCE);
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text);
  }

  @Test
  void refusesAPacketWithNoAuthentication() {
    assertThat(rig.receive(Packet.head(UP))).contains(DiscardReason.BFD_AUTH_MISSING);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 9, 7, BFD_AUTH_PASSWORD",
    "2, 24, 7, BFD_AUTH_MD5",
    "3, 24, 7, BFD_AUTH_MD5",
    "4, 28, 7, BFD_AUTH_TYPE",
    "6, 28, 7, BFD_AUTH_TYPE",
    "5, 28, 6, BFD_AUTH_KEY_ID",
    "5, 28, 8, BFD_AUTH_KEY_ID",
    "5, 28, 255, BFD_AUTH_KEY_ID",
    "5, 2, 7, BFD_AUTH_LENGTH",
    "5, 29, 7, BFD_AUTH_LENGTH",
    "5, 28, 7, BFD_AUTH_DIGEST"
  })
  void refusesEachFaultByName(int type, int length, int keyId, DiscardReason reason) {
    assertThat(rig.receive(Packet.head(UP).auth(type, length, keyId))).contains(reason);
    assertThat(rig.status().state()).isEqualTo(DOWN);
  }

  @Test
  void everyBitIsProtected() {
    for (int bit = 0; bit < 52 * 8; bit++) {
      byte[] bytes = signed(1).bytes();
      bytes[bit / 8] ^= (byte) (1 << (bit % 8));
      assertThat(rig.receive(PEER, 255, bytes)).isPresent();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "4, -1, false", "4, 0, true", "4, 9, true", "4, 10, false",
    "5, 0, false", "5, 1, true", "5, 9, true", "5, 10, false"
  })
  void acceptsSequenceNumbersInTheWindow(int type, int ahead, boolean accepted) {
    Rig tail = new Rig(type == 4 ? with(keys(KEYED_SHA1)) : METICULOUS).withTail();
    tail.receive(Packet.head(UP).sha1(type, 7, "secret", 0x7ffffffeL));
    assertThat(tail.receive(Packet.head(UP).sha1(type, 7, "secret", 0x7ffffffeL + ahead)))
        .isEqualTo(accepted ? Optional.empty() : Optional.of(DiscardReason.BFD_AUTH_SEQUENCE));
  }

  @Test
  void storesASequenceNumberOnlyOnceTheDigestIsRight() {
    assertThat(rig.receive(Packet.head(UP).sha1(5, 7, "forged", 5000))).isPresent();
    assertThat(rig.receive(signed(1))).isEmpty();
    assertThat(rig.receive(Packet.head(UP).sha1(5, 7, "forged", 9))).isPresent();
    assertThat(rig.receive(signed(2))).isEmpty();
  }

  @Test
  void forgetsTheSequenceNumberAfterTwoDetectionTimes() {
    rig.receive(signed(5000));
    rig.run(60 * MS - 1);
    assertThat(rig.receive(signed(1))).contains(DiscardReason.BFD_AUTH_SEQUENCE);
    rig.run(1);
    assertThat(rig.receive(signed(1))).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(BfdAuthentication.Type.class)
  void rollsKeysOverWithoutAFlap(BfdAuthentication.Type type) {
    BfdAuthentication.Builder keys = keys(type).sendKeyId(7);
    Link link = new Link(with(keys), with(keys), 1).withEverySession();
    link.run(100 * MS);
    for (BfdConfig step :
        List.of(
            with(keys.key(200, "twenty characters ok")),
            with(keys.sendKeyId(200)),
            with(keys.removeKey(7)))) {
      for (Rig end : List.of(link.a, link.b)) {
        end.engine.reconfigure(end.now(), step);
        link.run(100 * MS);
      }
    }
    link.assertUpWithNoFailure();
    assertThat(link.a.last().authentication().orElseThrow().keyId()).isEqualTo(200);
  }

  @Test
  void aWrongKeyNeverComesUp() {
    BfdConfig wrong = with(keys(METICULOUS_KEYED_SHA1).key(7, "Secret"));
    Link link = new Link(METICULOUS, wrong, 1).withEverySession();
    link.run(3000 * MS);
    assertThat(link.a.causes()).containsExactly(Cause.HEAD_STARTED);
  }

  @Test
  void keysAreCopiedComparedAndNeverShown() {
    byte[] key = "secret".getBytes(StandardCharsets.US_ASCII);
    BfdConfig config = with(keys(METICULOUS_KEYED_SHA1).key(7, key));
    key[0] = 0;
    assertThat(config).isEqualTo(METICULOUS).hasSameHashCodeAs(METICULOUS);
    assertThat(config).isNotEqualTo(with(keys(METICULOUS_KEYED_SHA1).key(7, key)));
    rig.receive(signed(1));
    assertThat(List.of(config, rig.events, rig.engine.sessions()).toString())
        .contains("METICULOUS_KEYED_SHA1 with keys [7], sending with 7")
        .doesNotContain("secret", "736563", "115, 101");
  }

  @Test
  void refusesUnusableKeys() {
    assertThatThrownBy(() -> keys(KEYED_SHA1).key(1, "x".repeat(21)))
        .hasMessage("the length of key 1 is 21; it must be from 1 to 20");
    assertThatThrownBy(() -> keys(KEYED_SHA1).key(1, "clé"))
        .hasMessage("key 1 is not ASCII; give it as bytes");
    assertThatThrownBy(() -> keys(KEYED_SHA1).key(1, "x").build())
        .hasMessage("sendKeyId is not set; it must be one of [1, 7]");
    assertThatThrownBy(() -> keys(KEYED_SHA1).sendKeyId(1).build())
        .hasMessage("sendKeyId is 1; it must be one of [7]");
    assertThatThrownBy(() -> keys(KEYED_SHA1).removeKey(7).build())
        .hasMessageContaining("there is no key");
  }

  @Test
  void bytesAfterTheSectionAreProtectedToo() {
    byte[] bytes = Arrays.copyOf(signed(1).bytes(), 53);
    bytes[3] = 53;
    ByteBuffer.wrap(bytes).put(32, Arrays.copyOf("secret".getBytes(US_ASCII), 20));
    ByteBuffer.wrap(bytes)
        .put(32, assertDoesNotThrow(() -> MessageDigest.getInstance("SHA-1")).digest(bytes));
    byte[] altered = bytes.clone();
    altered[52] = 1;

    assertThat(rig.receive(PEER, 255, altered)).contains(DiscardReason.BFD_AUTH_DIGEST);
    assertThat(rig.receive(PEER, 255, bytes)).isEmpty();
  }

  @Test
  void pointToPointRefusesAReplay() {
    Rig session = new Rig(METICULOUS).withPointToPoint(DOWN);
    Packet packet = session.packet(DOWN).sha1(5, 7, "secret", 1);

    assertThat(session.receive(packet)).isEmpty();
    assertThat(session.receive(packet)).contains(DiscardReason.BFD_AUTH_SEQUENCE);
  }
}
