package io.pimdr.codec;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.codec.BfdControlPacket.Flag;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BfdCodecTest {
  private static final String FIELDS = " 80000001 fffffffe 000f4240 00002710 0000c350 ";
  private static final String SIXTEEN = "000102030405060708090a0b0c0d0e0f";

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text.replace(" ", ""));
  }

  private static BfdMessage decode(byte[] bytes) {
    return BfdCodec.decode(bytes, 0, bytes.length);
  }

  private static BfdControlPacket both(String text) {
    BfdControlPacket packet = (BfdControlPacket) decode(hex(text));
    assertThat(BfdCodec.encode(packet)).isEqualTo(hex(text));
    return packet;
  }

  @Test
  void readsEveryFieldUnsigned() {
    assertThat(both("3f e3 ff 18" + FIELDS))
        .isEqualTo(
            new BfdControlPacket(
                31,
                BfdState.UP,
                Set.of(Flag.POLL, Flag.DEMAND, Flag.MULTIPOINT),
                255,
                0x80000001L,
                0xfffffffeL,
                1_000_000,
                10_000,
                50_000,
                Optional.empty()));
  }

  @ParameterizedTest
  @CsvSource({
    "20, ADMIN_DOWN, POLL",
    "50, DOWN, FINAL",
    "88, INIT, CONTROL_PLANE_INDEPENDENT",
    "c2, UP, DEMAND",
    "01, ADMIN_DOWN, MULTIPOINT"
  })
  void readsStateAndFlags(String second, BfdState state, Flag flag) {
    BfdControlPacket packet = both("20" + second + "03 18" + FIELDS);
    assertThat(packet.state()).isEqualTo(state);
    assertThat(packet.flags()).containsExactly(flag);
    assertThat(Flag.values()).filteredOn(packet::has).containsExactly(flag);
  }

  @Test
  void leavesZerosForTheEngineToRefuse() {
    BfdControlPacket packet = both("20 40 00 18" + "00".repeat(20));
    assertThat(packet.detectMult()).isZero();
    assertThat(packet.myDiscriminator()).isZero();
  }

  @Test
  void readsAPasswordAndNeverPrintsIt() {
    BfdControlPacket packet = both("20 44 03 21" + FIELDS + "01 09 02 736563726574");
    BfdAuthSection section = packet.authentication().orElseThrow();
    assertThat(section).isEqualTo(BfdAuthSection.of(1, 2, "secret".getBytes(US_ASCII)));
    assertThat(section).isNotEqualTo(BfdAuthSection.of(1, 2, "secreT".getBytes(US_ASCII)));
    assertThat(section.type()).isEqualTo(1);
    assertThat(section.keyId()).isEqualTo(2);
    assertThat(section.sequenceNumber()).isEmpty();
    assertThat(section).hasToString("simple password, key 2");
    assertThat(packet.toString()).doesNotContain("secret", "736563", "115, 101");
  }

  @ParameterizedTest
  @CsvSource({
    "30, 02 18, '', keyed MD5",
    "30, 03 18, '', meticulous keyed MD5",
    "34, 04 1c, 10111213, keyed SHA-1",
    "34, 05 1c, 10111213, meticulous keyed SHA-1"
  })
  void readsDigests(String length, String header, String more, String name) {
    BfdAuthSection section =
        both("20 44 03" + length + FIELDS + header + "ff 00 fffffffd" + SIXTEEN + more)
            .authentication()
            .orElseThrow();
    assertThat(section.value()).isEqualTo(hex(SIXTEEN + more));
    assertThat(section).hasToString(name + ", key 255, sequence 4294967293");
  }

  @Test
  void keepsAnUnknownAuthenticationType() {
    assertThat(both("20 44 03 1d" + FIELDS + "09 05 01 aabb").authentication())
        .contains(BfdAuthSection.of(9, 1, hex("aabb")));
  }

  @ParameterizedTest
  @CsvSource({
    "00 40 03 18, '', BAD_VERSION",
    "40 40 03 00, '', BAD_VERSION",
    "20 40 03, '', TRUNCATED",
    "20 40 03 17, '', BFD_BAD_LENGTH",
    "20 40 03 19, '', BFD_BAD_LENGTH",
    "20 44 03 19, 01 04 01 61, BFD_BAD_LENGTH",
    "20 44 03 1a, 09 02, BFD_AUTH_LENGTH",
    "20 44 03 1b, 01 03 01, BFD_AUTH_LENGTH",
    "20 44 03 1b, 01 04 01 61, BFD_AUTH_LENGTH",
    "20 44 03 30, 04 18 01 00 00000001" + SIXTEEN + ", BFD_AUTH_LENGTH"
  })
  void refusesWrongVersionsAndLengths(String first, String rest, DiscardReason reason) {
    assertThat(decode(hex(first + FIELDS + rest))).isEqualTo(new BfdMessage.Malformed(reason));
  }

  @Test
  void refusesACallersMistakes() {
    assertThatThrownBy(() -> BfdCodec.decode(new byte[24], 1, 24))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> BfdAuthSection.of(4, 1, 0, new byte[16]))
        .hasMessage("the length of value is 16; it must be from 20 to 20");
    assertThatThrownBy(() -> BfdAuthSection.of(4, 1, new byte[20]))
        .hasMessageContaining("needs a sequence number");
  }

  @Property(seed = "5880")
  void everyPacketSurvivesEncodeAndDecode(
      @ForAll BfdState state,
      @ForAll @Size(max = 5) Set<Flag> flags,
      @ForAll @IntRange(min = -1, max = 7) int authType,
      @ForAll @IntRange(max = 9) int padding,
      @ForAll long seed) {
    Random random = new Random(seed);
    long[] u32 = random.longs(6, 0, 1L << 32).toArray();
    boolean sequenced = authType >= 2 && authType <= 5;
    byte[] value = new byte[sequenced ? 12 + authType / 2 * 4 : random.nextInt(1, 17)];
    random.nextBytes(value);
    int keyId = random.nextInt(256);
    Optional<BfdAuthSection> section = Optional.empty();
    if (authType >= 0) {
      section =
          Optional.of(
              sequenced
                  ? BfdAuthSection.of(authType, keyId, u32[5], value)
                  : BfdAuthSection.of(authType, keyId, value));
    }
    BfdControlPacket packet =
        new BfdControlPacket(
            random.nextInt(32),
            state,
            flags,
            random.nextInt(256),
            u32[0],
            u32[1],
            u32[2],
            u32[3],
            u32[4],
            section);
    byte[] padded = new byte[packet.length() + 2 * padding];
    System.arraycopy(BfdCodec.encode(packet), 0, padded, padding, packet.length());
    assertThat(BfdCodec.decode(padded, padding, packet.length() + padding)).isEqualTo(packet);
  }

  @Property(seed = "5881", tries = 3000)
  void noByteStringThrows(@ForAll @Size(max = 70) byte[] bytes, @ForAll boolean plausible) {
    if (plausible && bytes.length > 25) {
      // Random bytes seldom get as far as the authentication section.
      bytes[0] = 0x20;
      bytes[3] = (byte) bytes.length;
      bytes[24] &= 7;
      bytes[25] &= 31;
    }
    if (decode(bytes) instanceof BfdControlPacket packet) {
      assertThat(decode(BfdCodec.encode(packet))).isEqualTo(packet);
    }
  }
}
