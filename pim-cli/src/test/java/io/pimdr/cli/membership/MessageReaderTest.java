package io.pimdr.cli.membership;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.cli.membership.Message.GroupRecord;
import io.pimdr.cli.membership.Message.Other;
import io.pimdr.cli.membership.Message.RecordType;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scapy made every packet here. */
class MessageReaderTest {
  private static final String V2_REPORT =
      "46c00020000000000102720cc0000209ef010101940400001600f9fcef010101";
  private static final String V3_REPORT =
      "46c0004000000000010281d8c0000209e0000016940400002200ae790000000309000000ef01010205000002e8010101c6336407c633640804000000ef010101";
  private static final String V3_QUERY =
      "46c00028000000000102790cc0000201e8010101940400001189cfa5e80101010b920001c6336407";
  private static final String MLD2_REPORT =
      "6000000000340001fe800000000000000000000000000009ff0200000000000000000000000000163a000502000001008f0044140000000102000001ff1e000000000000000000000000000120010db8000000000000000000000007";

  @Test
  void olderReportsAndLeaves() {
    assertThat(read(V2_REPORT)).isEqualTo(report(record(RecordType.V2_REPORT, "239.1.1.1")));
    assertThat(read("46c00020000000000102820cc0000209e0000002940400001700f8fcef010101"))
        .isEqualTo(report(record(RecordType.LEAVE, "239.1.1.1")));
    assertThat(
            read(
                "6000000000200001fe800000000000000000000000000009ff1e00000000000000000000000000013a0005020000010083007fe300000000ff1e0000000000000000000000000001"))
        .isEqualTo(report(record(RecordType.V2_REPORT, "ff1e::1")));
    assertThat(
            read(
                "6000000000200001fe800000000000000000000000000009ff0200000000000000000000000000023a0005020000010084007efe00000000ff1e0000000000000000000000000001"))
        .isEqualTo(report(record(RecordType.LEAVE, "ff1e::1")));
  }

  @Test
  void recordsWithSourcesSkippingAnUnknownType() {
    assertThat(read(V3_REPORT))
        .isEqualTo(
            report(
                record(RecordType.ALLOW, "232.1.1.1", "198.51.100.7", "198.51.100.8"),
                record(RecordType.TO_EX, "239.1.1.1")));
    assertThat(read(MLD2_REPORT))
        .isEqualTo(report(record(RecordType.IS_EX, "ff1e::1", "2001:db8::7")));
  }

  /** Only an IGMPv2 query's code is never floating-point. */
  @Test
  void queriesAndTheirCodes() {
    assertThat(read("46c000200000000001028215c0000201e00000019404000011c8ee3700000000"))
        .isEqualTo(query("0.0.0.0", List.of(), 20, false, 0, 125));
    assertThat(read(V3_QUERY))
        .isEqualTo(query("232.1.1.1", List.of(Address.parse("198.51.100.7")), 20, true, 3, 288));
    assertThat(
            read(
                "6000000000240001fe800000000000000000000000000001ff0200000000000000000000000000013a000502000001008200fa1d8388000000000000000000000000000000000000027d0000"))
        .isEqualTo(query("::", List.of(), 40, false, 2, 125));
  }

  @Test
  void proxyQueriesComeFromAddressesThatWinNoElection() {
    assertThat(HexFormat.of().formatHex(ProxyQuery.of(AddressFamily.IPV4.zero())))
        .isEqualTo("46c00024000040000102041300000000e000000194040000110aeef50000000000000000");
    assertThat(HexFormat.of().formatHex(ProxyQuery.of(AddressFamily.IPV6.zero())))
        .isEqualTo(
            "6c00000000240001fe80000000000000ffffffffffffffffff0200000000000000000000000000013a0005020000010082007c3c03e800000000000000000000000000000000000000000000");
  }

  @Test
  void aStrangerOrADamagedPacketIsDropped() {
    assertThat(read(V2_REPORT.replace("c0000209", "c0000309"))).isEqualTo(Other.OFF_LINK);
    assertThat(read(V2_REPORT.replace("0102720c", "0202720c"))).isEqualTo(Other.OFF_LINK);
    assertThat(
            read(
                "600000000020000120010db8000000000000000000000009ff1e00000000000000000000000000013a00050200000100830050ab00000000ff1e0000000000000000000000000001"))
        .isEqualTo(Other.OFF_LINK);
    assertThat(read(V2_REPORT.replace("f9fc", "f9fd"))).isEqualTo(Other.BAD_CHECKSUM);
    assertThat(read(MLD2_REPORT.replace("4414", "4415"))).isEqualTo(Other.BAD_CHECKSUM);
    String oneRecordTooMany = V3_REPORT.replace("ae7900000003", "ae7800000004");
    assertThat(read(oneRecordTooMany)).isEqualTo(Other.MALFORMED);
  }

  @ParameterizedTest
  @ValueSource(strings = {V2_REPORT, V3_REPORT, V3_QUERY, MLD2_REPORT})
  void aPacketCutAnywhereIsMalformed(String hex) {
    for (int length = 2; length < hex.length(); length += 2) {
      assertThat(read(hex.substring(0, length))).isEqualTo(Other.MALFORMED);
    }
  }

  private static Message read(String hex) {
    byte[] packet = HexFormat.of().parseHex(hex);
    return MessageReader.read(
        hex.startsWith("4") ? AddressFamily.IPV4 : AddressFamily.IPV6,
        packet,
        packet.length,
        host -> host.sharesPrefix(Address.parse("192.0.2.0"), 24));
  }

  private static Message report(GroupRecord... records) {
    return new Message.Report(List.of(records));
  }

  private static GroupRecord record(RecordType type, String group, String... sources) {
    return new GroupRecord(
        type, Address.parse(group), Stream.of(sources).map(Address::parse).toList());
  }

  private static Message query(
      String group, List<Address> sources, int response, boolean suppress, int qrv, int interval) {
    return new Message.Query(
        Address.parse(group),
        sources,
        Duration.ofSeconds(response),
        suppress,
        qrv,
        Duration.ofSeconds(interval));
  }
}
