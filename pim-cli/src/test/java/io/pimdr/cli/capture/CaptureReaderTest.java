package io.pimdr.cli.capture;

import static com.google.common.primitives.Bytes.concat;
import static io.pimdr.cli.capture.Captures.block;
import static io.pimdr.cli.capture.Captures.enhancedPacket;
import static io.pimdr.cli.capture.Captures.gzip;
import static io.pimdr.cli.capture.Captures.halves;
import static io.pimdr.cli.capture.Captures.hex;
import static io.pimdr.cli.capture.Captures.interfaceBlock;
import static io.pimdr.cli.capture.Captures.pcapHeader;
import static io.pimdr.cli.capture.Captures.pcapRecord;
import static io.pimdr.cli.capture.Captures.section;
import static io.pimdr.cli.capture.Captures.words;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CaptureReaderTest {
  private static final byte[] PCAP =
      concat(
          pcapHeader(BIG_ENDIAN, 0xa1b2c3d4, 1),
          pcapRecord(BIG_ENDIAN, 1, 0, hex("aabbcc")),
          pcapRecord(BIG_ENDIAN, 2, 0, hex("dd")));

  private static final byte[] PCAPNG =
      concat(
          section(LITTLE_ENDIAN),
          interfaceBlock(LITTLE_ENDIAN, 1, 2),
          interfaceBlock(
              LITTLE_ENDIAN,
              101,
              0,
              halves(LITTLE_ENDIAN, 2, 3),
              hex("65746800"),
              halves(LITTLE_ENDIAN, 9, 1),
              hex("09000000")),
          enhancedPacket(LITTLE_ENDIAN, 1, 5_000_000_001L, hex("01")),
          block(LITTLE_ENDIAN, 5, new byte[12]),
          enhancedPacket(LITTLE_ENDIAN, 0, 7, hex("02")),
          block(LITTLE_ENDIAN, 3, words(LITTLE_ENDIAN, 9), hex("0303")),
          block(LITTLE_ENDIAN, 0xbad, new byte[8]),
          section(BIG_ENDIAN),
          interfaceBlock(BIG_ENDIAN, 113, 0, hex("0009 0001 8a000000 000e 0008 0000000000000064")),
          block(BIG_ENDIAN, 2, hex("0000 0007"), words(BIG_ENDIAN, 0, 1536, 1, 1), hex("05")));

  /** Each frame as "number time linkType bytes". */
  private static List<String> frames(CaptureReader reader) throws IOException {
    List<String> frames = new ArrayList<>();
    for (Frame f = reader.next(); f != null; f = reader.next()) {
      Dissector.dissect(f);
      String bytes = HexFormat.of().formatHex(f.data().array(), 0, f.data().limit());
      frames.add(f.number() + " " + f.time() + " " + f.linkType() + " " + bytes);
    }
    return frames;
  }

  private static List<String> frames(byte[] file) throws IOException {
    return frames(new CaptureReader(new ByteArrayInputStream(file)));
  }

  @ParameterizedTest
  @CsvSource({
    "true, a1b2c3d4, 4294967295000007000",
    "false, a1b2c3d4, 4294967295000007000",
    "true, a1b23c4d, 4294967295000000007",
    "false, a1b23c4d, 4294967295000000007"
  })
  void readsPcapInEitherOrderAndResolution(boolean big, String magic, long time)
      throws IOException {
    ByteOrder order = big ? BIG_ENDIAN : LITTLE_ENDIAN;
    byte[] header = pcapHeader(order, Integer.parseUnsignedInt(magic, 16), 0x24000001);
    assertThat(frames(concat(header, pcapRecord(order, -1, 7, hex("0102")))))
        .containsExactly("1 " + time + " 1 0102");
  }

  @Test
  void readsEveryKindOfPcapngPacketAcrossSections() throws IOException {
    assertThat(frames(PCAPNG))
        .containsExactly(
            "1 5000000001 101 01",
            "2 7000 1 02",
            "3 -1 1 0303",
            "4 -1 -1 ",
            "5 101500000000 113 05");
  }

  @Test
  void readsGzipMembersThatArriveSeparately() throws IOException {
    InputStream pipe =
        new SequenceInputStream(
            new ByteArrayInputStream(gzip(Arrays.copyOf(PCAP, 43))),
            new ByteArrayInputStream(gzip(Arrays.copyOfRange(PCAP, 43, PCAP.length))));
    assertThat(frames(new CaptureReader(pipe)))
        .containsExactly("1 1000000000 1 aabbcc", "2 2000000000 1 dd");
  }

  @Test
  void aCutFileGivesItsWholeFrames() throws IOException {
    for (int length = 4; length < PCAP.length; length++) {
      CaptureReader reader = new CaptureReader(new ByteArrayInputStream(PCAP, 0, length));
      assertThat(frames(reader)).hasSize(length < 43 ? 0 : 1);
      assertThat(reader.wasCutShort()).isEqualTo(length != 24 && length != 43);
    }
    for (byte[] file : List.of(PCAPNG, gzip(PCAPNG))) {
      CaptureReader reader = new CaptureReader(new ByteArrayInputStream(file, 0, file.length - 1));
      assertThat(frames(reader)).hasSizeGreaterThanOrEqualTo(4);
      assertThat(reader.wasCutShort()).isTrue();
    }
  }

  @Test
  void refusesAnAbsurdLengthWithoutReadingOn() {
    assertRefused(
        concat(PCAP, words(BIG_ENDIAN, 0, 0, -1, -1)),
        "frame 3 (byte 60): a packet of 4294967295 bytes");
    assertRefused(concat(PCAPNG, words(BIG_ENDIAN, 6, 1 << 30)), "a block of 1073741824 bytes");
    assertRefused(concat(PCAPNG, words(BIG_ENDIAN, 6, 0)), "a block of 0 bytes");
  }

  @Test
  void namesWhatIsWrong() {
    assertRefused(new byte[0], "empty");
    assertRefused(hex("28b52ffd00"), "zstd -dc");
    assertRefused(hex("68656c6c6f"), "not a pcap or pcapng capture");
    assertRefused(hex("1f8b08000000000000ffffffff"), "damaged gzip");
    assertRefused(concat(PCAPNG, enhancedPacket(BIG_ENDIAN, 1, 0, hex(""))), "interface 1");
    assertRefused(concat(PCAPNG, words(BIG_ENDIAN, 5, 12, 16)), "as 12 and as 16");
    assertRefused(concat(PCAPNG, words(BIG_ENDIAN, 6, 32, 0, 0, 0, 4, 4, 32)), "past its block");
  }

  private static void assertRefused(byte[] file, String message) {
    assertThatThrownBy(() -> frames(file))
        .isInstanceOf(CaptureException.class)
        .hasMessageContaining(message);
  }

  @Property(seed = "1", tries = 500)
  void damageGivesFramesOrOurOwnError(
      @ForAll @Size(min = 1, max = 4) List<@IntRange(max = 999) Integer> places, @ForAll byte value)
      throws IOException {
    byte[] file = PCAPNG.clone();
    places.forEach(place -> file[place % file.length] = value);
    try {
      assertThat(frames(file)).hasSizeLessThanOrEqualTo(file.length / 12);
    } catch (CaptureException e) {
      assertThat(e.getMessage()).contains("; ");
    }
  }
}
