package io.pimdr.codec;

import static io.pimdr.codec.AddressFamily.IPV4;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.HelloOption.PackedAssertCapability;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The vectors follow the figures of RFC 9466. Their checksums were computed apart. */
class PackedAssertTest {
  private static final String V4 = "192.0.2.1";
  private static final Address SENDER = Address.parse(V4);
  private static final AssertMetric SPT = new AssertMetric(false, 110, 20);
  private static final AssertMetric RPT = new AssertMetric(true, 120, 3);
  private static final String S1 = "198.51.100.7";
  private static final String S2 = "198.51.100.8";

  private static final String SIMPLE =
      "2501527f 00000000"
          + "01000020e8010101 0100c6336407 0000006e 00000014"
          + "01000020ef010102 010000000000 80000078 00000003";
  private static final String BY_SOURCE =
      "2503daf6 00000000"
          + "0000006e 00000014 0100c6336407 00020000 01000020e8010101 01000020e8010102";
  private static final String BY_RP =
      "250321bf 00000000 80000078 00000003 00020000"
          + "01000020ef010101 00000000"
          + "01000020ef010102 00020000 0100c6336407 0100c6336408";

  private static Assert record(String source, String group, AssertMetric metric) {
    Address address = Address.parse(group);
    return new Assert(address, 8 * address.family().addressLength(), Address.parse(source), metric);
  }

  private static void assertBothWays(String sender, String hex, Assert... asserts) {
    assertThat(Wire.decode(sender, hex)).isEqualTo(new PackedAssert(List.of(asserts)));
    assertThat(PimCodec.encodePacked(List.of(asserts), Address.parse(sender), 1480))
        .containsExactly(Wire.bytes(hex));
  }

  @Test
  void recordsWithNothingInCommonGoInTheSimpleFormat() {
    assertBothWays(V4, SIMPLE, record(S1, "232.1.1.1", SPT), record("0.0.0.0", "239.1.1.2", RPT));
  }

  @Test
  void groupsOfOneSourceShareASourceAggregatedRecord() {
    assertBothWays(V4, BY_SOURCE, record(S1, "232.1.1.1", SPT), record(S1, "232.1.1.2", SPT));
  }

  @Test
  void sharedTreeRecordsShareAnRpAggregatedRecordAndKeepTheirSources() {
    assertBothWays(
        V4,
        BY_RP,
        record("0.0.0.0", "239.1.1.1", RPT),
        record(S1, "239.1.1.2", RPT),
        record(S2, "239.1.1.2", RPT));
  }

  @Test
  void ipv6CancelsShareAnRpAggregatedRecord() {
    assertBothWays(
        "fe80::1",
        "2503d99c 00000000 ffffffff ffffffff 00020000"
            + "02000080ff0e0000000000000000000000000001 00000000"
            + "02000080ff0e0000000000000000000000000002 00000000",
        record("::", "ff0e::1", AssertMetric.INFINITE),
        record("::", "ff0e::2", AssertMetric.INFINITE));
  }

  @Test
  void zeroMayBeOneOfAGroupsSourcesAndReservedBitsAreIgnored() {
    String hex =
        "25ff0000 00ffffff 80000078 00000003 0001ffff"
            + "01000020ef010102 0002ffff 010000000000 0100c6336407";

    assertThat(((PackedAssert) Wire.parse(IPV4, hex)).asserts())
        .containsExactly(record("0.0.0.0", "239.1.1.2", RPT), record(S1, "239.1.1.2", RPT));
  }

  @Test
  void aggregatedFlagMeansNothingWithoutThePackedFlag() {
    assertThat(Wire.parse(IPV4, "25020000 01000020e8010101 0100c6336407 0000006e 00000014"))
        .isEqualTo(record(S1, "232.1.1.1", SPT));
  }

  @Test
  void recordThatStandsAloneIsAPlainAssert() {
    List<Assert> one = List.of(record(S1, "232.1.1.1", SPT));

    assertThat(PimCodec.encodePacked(one, SENDER, 26))
        .containsExactly(Wire.bytes("2500c51f 01000020e8010101 0100c6336407 0000006e 00000014"));
    assertThat(PimCodec.encodePacked(List.of(), SENDER, 26)).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PimCodec.encodePacked(one, SENDER, 25))
        .withMessage("maxLength is 25; one Assert takes 26");
  }

  @Test
  void zeroSourceIsNeverSourceAggregated() {
    List<Assert> asserts =
        List.of(record("0.0.0.0", "232.1.1.1", SPT), record("0.0.0.0", "232.1.1.2", SPT));

    assertThat(PimCodec.encodePacked(asserts, SENDER, 1480).get(0)).startsWith(0x25, 0x01);
  }

  @Test
  void messageCutInsideARecordIsRefusedWhole() {
    for (String hex : List.of(SIMPLE, BY_SOURCE, BY_RP)) {
      byte[] bytes = Wire.bytes(hex);
      for (int length = 0; length < bytes.length; length++) {
        if (length != 8 && !(hex.equals(SIMPLE) && length == 8 + 22)) {
          assertThat(PimCodec.decodeIgnoringChecksum(IPV4, bytes, 0, length))
              .isEqualTo(Wire.malformed(DiscardReason.TRUNCATED));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "25010000 00000000 03000020e8010101 0100c6336407 0000006e 00000014, BAD_ADDRESS",
    "25030000 00000000 0000006e 00000014 0100c6336407 00010000 01010020e8010101, BAD_ADDRESS",
    "25030000 00000000 80000078 00000003 ffff0000 01000020ef010101 ffff0000, TRUNCATED",
    "25030000 01000000, PACKED_ASSERT"
  })
  void badRecordIsATypedDiscard(String hex, DiscardReason reason) {
    assertThat(Wire.parse(IPV4, hex)).isEqualTo(Wire.malformed(reason));
  }

  @Test
  void interleavedSourcesAreBroughtTogetherAndMessagesAreFilled() {
    List<Assert> asserts = new ArrayList<>();
    for (int group = 0; group < 181; group++) {
      asserts.add(record(S1, "232.1.1." + group, SPT));
      asserts.add(record(S2, "232.1.1." + group, SPT));
    }

    // 8 bytes of header and 18 of the record leave room for 181 groups of 8.
    assertThat(PimCodec.encodePacked(asserts, SENDER, 1474))
        .extracting(message -> message.length)
        .containsExactly(1474, 1474);
  }

  @Test
  void noMessageOutgrowsAnIpPacketOrItsCounts() {
    List<Assert> asserts = new ArrayList<>();
    for (int i = 0; i < 70_000; i++) {
      asserts.add(new Assert(Address.ipv4(0xe8000000 + i), 32, SENDER, SPT));
    }

    assertThat(unpacked(asserts, Integer.MAX_VALUE).equals(asserts)).isTrue();
  }

  @Test
  void everyRecordSurvivesAndEachGroupKeepsItsOrder() {
    Random random = new Random(9466);
    List<String> sources = List.of("0.0.0.0", S1, S2, "::", "2001:db8::1");
    List<String> groups = List.of("232.1.1.1", "232.1.1.2", "239.1.1.1", "ff3e::1");
    List<AssertMetric> metrics = List.of(SPT, RPT, AssertMetric.INFINITE);
    for (int trial = 0; trial < 2000; trial++) {
      List<Assert> asserts = new ArrayList<>();
      int kinds = 1 + random.nextInt(metrics.size());
      for (int i = random.nextInt(40); i > 0; i--) {
        asserts.add(
            new Assert(
                Address.parse(groups.get(random.nextInt(groups.size()))),
                random.nextInt(8) == 0 ? 24 : 32,
                Address.parse(sources.get(random.nextInt(sources.size()))),
                metrics.get((trial + random.nextInt(kinds)) % metrics.size())));
      }

      List<Assert> received = unpacked(asserts, 50 + random.nextInt(400));

      assertThat(received.stream().collect(groupingBy(Assert::group)))
          .isEqualTo(asserts.stream().collect(groupingBy(Assert::group)));
    }
  }

  private static List<Assert> unpacked(List<Assert> asserts, int maxLength) {
    List<Assert> received = new ArrayList<>();
    for (byte[] bytes : PimCodec.encodePacked(asserts, SENDER, maxLength)) {
      assertThat(bytes.length).isLessThanOrEqualTo(Math.min(maxLength, 0xffff));
      PimMessage message = PimCodec.decode(SENDER, IPV4.allPimRouters(), bytes, 0, bytes.length);
      received.addAll(
          message instanceof PackedAssert packed ? packed.asserts() : List.of((Assert) message));
    }
    return received;
  }

  @Test
  void capabilityIsOption40WithNoValue() {
    assertThat(Hello.of(IPV4, List.of(new PackedAssertCapability())))
        .isEqualTo(Wire.hello("00280000"));
    assertThat(Wire.hello("00280000").packsAsserts()).isTrue();
    assertThat(Wire.hello("0028000100").packsAsserts()).isFalse();
    assertThat(Wire.hello("000100020069").packsAsserts()).isFalse();
  }

  @Test
  void hostMayStillSendAndReadOption40AsItsOwn() {
    Opaque own = new Opaque(40, new byte[0]);
    Hello hello = Hello.of(IPV4, List.of(own));

    assertThat(own.hasKnownType()).isFalse();
    assertThat(hello.options()).containsExactly(own);
    assertThat(hello.packsAsserts()).isTrue();
  }
}
