package io.pimdr.codec;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The checksums in these vectors were computed apart from this library. */
class PimCodecTest {
  private static final String V4 = "192.0.2.1";
  private static final String V6 = "fe80::1";
  private static final String ASSERT = "2500c51f 01000020e8010101 0100c6336407 0000006e 00000014";
  private static final Flow FLOW =
      Flow.of(Address.parse("198.51.100.7"), Address.parse("232.1.1.1"));

  private static void assertBothWays(String source, String hex, Hello hello) {
    byte[] buffer = Wire.bytes("ff".repeat(hello.length() + 2));

    assertThat(Wire.decode(source, hex)).isEqualTo(hello);
    assertThat(PimCodec.encode(hello, Address.parse(source))).isEqualTo(Wire.bytes(hex));
    assertThat(PimCodec.encode(hello, Address.parse(source), buffer, 1)).isEqualTo(hello.length());
    assertThat(buffer).isEqualTo(Wire.bytes("ff" + hex + "ff"));
  }

  @Test
  void helloWithOnlyAHoldtime() {
    assertBothWays(V4, "2000df93000100020069", Hello.of(IPV4, List.of(new Holdtime(105))));
  }

  @Test
  void checksumWhoseCarryNeedsFoldingTwice() {
    assertBothWays(
        V4,
        "2000fffe 000100020069 0002000401f409c4 0013000400000064 00140004ebd9e769",
        Hello.of(
            IPV4,
            List.of(
                new Holdtime(105),
                LanPruneDelay.DEFAULT,
                new DrPriority(100),
                new GenerationId(0xebd9e769L))));
  }

  @Test
  void checksumOfAnOddLength() {
    assertBothWays(
        V4,
        "2000db11 fdec000107",
        Hello.of(IPV4, List.of(new HelloOption.Opaque(65004, new byte[] {7}))));
  }

  @Test
  void ipv6ChecksumCoversThePseudoHeader() {
    String hex = "2000e170 000100020069 0013000400000001";

    assertBothWays(V6, hex, Hello.of(IPV6, List.of(new Holdtime(105), new DrPriority(1))));
    assertThat(Wire.decode("fe80::2", hex)).isEqualTo(Wire.malformed(DiscardReason.BAD_CHECKSUM));
  }

  @Test
  void assertBothWays() {
    Assert message = Assert.of(FLOW, new AssertMetric(false, 110, 20));

    assertThat(Wire.decode(V4, ASSERT)).isEqualTo(message);
    assertThat(PimCodec.encode(message, Address.parse(V4))).isEqualTo(Wire.bytes(ASSERT));
    assertThat(message.flow()).hasValue(FLOW);
  }

  @Test
  void ipv6AssertCancelBothWays() {
    String hex = "2500d914 02000080ff3e" + "00".repeat(13) + "01 0200" + "00".repeat(16);
    Flow flow = Flow.anySource(Address.parse("ff3e::1"));
    Assert cancel = Assert.of(flow, AssertMetric.INFINITE);

    assertThat(Wire.decode(V6, hex + "ff".repeat(8))).isEqualTo(cancel);
    assertThat(PimCodec.encode(cancel, Address.parse(V6)))
        .isEqualTo(Wire.bytes(hex + "ff".repeat(8)));
    assertThat(cancel.flow()).hasValue(flow);
  }

  @Test
  void assertTwoBytesTooLongIsAccepted() {
    assertThat(Wire.decode(V4, ASSERT + "0000")).isEqualTo(Wire.decode(V4, ASSERT));
  }

  @Test
  void assertThatIsTooShortIsRefused() {
    String whole = ASSERT.replace(" ", "");
    for (int length = 0; length < whole.length(); length += 2) {
      assertThat(Wire.parse(IPV4, whole.substring(0, length)))
          .isEqualTo(Wire.malformed(DiscardReason.TRUNCATED));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2000df, TRUNCATED",
    "1000df93000100020069, BAD_VERSION",
    "2000df94000100020069, BAD_CHECKSUM",
    "20000000, BAD_CHECKSUM",
    "2500c51f 01000020e8010101 0100c6336407 0000006e 00000015, BAD_CHECKSUM",
    "2501c51e 01000020e8010101 0100c6336407 0000006e 00000014, PACKED_ASSERT",
    "2500c31f 03000020e8010101 0100c6336407 0000006e 00000014, BAD_ADDRESS",
    "2500c51e 01000020e8010101 0101c6336407 0000006e 00000014, BAD_ADDRESS"
  })
  void badMessageIsATypedDiscard(String hex, DiscardReason reason) {
    assertThat(Wire.decode(V4, hex)).isEqualTo(Wire.malformed(reason));
    assertThat(reason.description()).isNotBlank();
  }

  @Test
  void otherMessagesAreLeftToTheHostUnchecked() {
    assertThat(Wire.decode(V4, "23000000")).isEqualTo(new PimMessage.Other(3));
  }

  @ParameterizedTest
  @CsvSource({
    "232.1.1.1, 24, 192.0.2.1",
    "192.0.2.9, 32, 192.0.2.1",
    "232.1.1.1, 32, 232.1.1.2",
    "232.1.1.1, 32, 2001:db8::1"
  })
  void assertMayNameNoFlow(String group, int maskLength, String source) {
    Assert message =
        new Assert(Address.parse(group), maskLength, Address.parse(source), AssertMetric.INFINITE);

    assertThat(message.flow()).isEmpty();
  }

  @Test
  void metricsOrderByRptBitThenPreferenceThenMetric() {
    List<AssertMetric> bestFirst =
        List.of(
            new AssertMetric(false, 1, 0x80000000L),
            new AssertMetric(false, 1, 0xffffffffL),
            new AssertMetric(false, 2, 0xfffffffeL),
            AssertMetric.releasing(false),
            new AssertMetric(true, 0, 0),
            AssertMetric.INFINITE);

    for (int i = 1; i < bestFirst.size(); i++) {
      assertThat(bestFirst.get(i - 1)).isLessThan(bestFirst.get(i));
    }
    assertThat(bestFirst)
        .filteredOn(AssertMetric::isReleasing)
        .containsExactly(new AssertMetric(false, 0x7fffffff, 0xfffffffeL));
    assertThat(bestFirst)
        .filteredOn(AssertMetric::isInfinite)
        .containsExactly(AssertMetric.INFINITE);
  }
}
