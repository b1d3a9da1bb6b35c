package io.pimdr.linux.internal;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected packets are the Linux kernel's own, read from a tun device. */
class IpPacketTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final String PAYLOAD = "20c303180000002a00000000000186a0000000000000000007";
  private static final String UDP4 =
      "45c00035e24b0000ff11369dc0000201e000000dc0000ec80021dd2d" + PAYLOAD;
  private static final String UDP6 =
      "6c000000002111fffe800000000000000000000000000001ff02000000000000000000000000000d"
          + "c0000ec8002181ab"
          + PAYLOAD;

  @Test
  void buildsUdpOverIpv6() {
    assertThat(hex(udp(IPV6, "fe80::1"))).isEqualTo(UDP6);
  }

  @Test
  void buildsUdpOverIpv4LeavingTheIdentificationToTheKernel() {
    // Without the identification, e24b, the checksum is that much greater.
    assertThat(hex(udp(IPV4, "192.0.2.1")))
        .isEqualTo(UDP4.replace("e24b", "0000").replace("369d", "18e9"));
  }

  @Test
  void buildsPimWithTtlOne() {
    IpPacket packet = new IpPacket(IPV4);
    byte[] hello = HEX.parseHex("2000df93000100020069");
    packet.buildPim(Address.parse("192.0.2.1"), IPV4.allPimRouters(), hello, hello.length);
    assertThat(hex(packet))
        .isEqualTo("45c0001e00000000016716abc0000201e000000d2000df93000100020069");
  }

  @Test
  void finishesAChecksumThatTheSenderLeftUndone() {
    IpPacket packet = new IpPacket(IPV4);
    assertThat(accept(packet, UDP4.replace("dd2d", "a241"))).isTrue();
    packet.setUdpChecksum();
    assertThat(hex(packet)).isEqualTo(UDP4);
  }

  @Test
  void aHopLowersTheTtlAndDropsThePadding() {
    IpPacket packet = new IpPacket(IPV4);
    assertThat(accept(packet, UDP4 + "000000")).isTrue();
    assertThat(packet.hop()).isTrue();
    assertThat(hex(packet)).isEqualTo(UDP4.replace("ff11369d", "fe11379d"));
  }

  @Test
  void aTtlOfOneGoesNoFurther() {
    IpPacket packet = new IpPacket(IPV6);
    assertThat(accept(packet, UDP6.replace("2111ff", "211101"))).isTrue();
    assertThat(packet.hop()).isFalse();
  }

  /** RFC 791 section 3.1: Router Alert (148) is copied, and Record Route (7) is not. */
  @Test
  void laterFragmentsKeepOnlyTheOptionsThatAreCopied() {
    IpPacket whole = new IpPacket(IPV4);
    String addresses = "c0000201e8010101";
    String options = "94040000" + "07030400";
    assertThat(accept(whole, "4700002800070000081166b3" + addresses + options + "00".repeat(12)))
        .isTrue();
    IpPacket part = new IpPacket(IPV4);
    assertThat(part.cutFragment(whole, 36, 0)).isTrue();
    assertThat(hex(part)).matches("47000024000720000811...." + addresses + options + "0{16}");
    assertThat(part.cutFragment(whole, 36, 1)).isTrue();
    assertThat(hex(part)).matches("47000020000700010811...." + addresses + "94040000010101000{8}");
    assertThat(part.accept(part.length())).isTrue();
    assertThat(part.cutFragment(whole, 36, 2)).isFalse();
  }

  @Test
  void refusesDamagedPackets() {
    IpPacket packet = new IpPacket(IPV4);
    assertThat(accept(packet, UDP4.substring(0, UDP4.length() - 2))).isFalse();
    assertThat(accept(packet, UDP4.replace("369d", "369e"))).isFalse();
    assertThat(accept(packet, "44" + UDP4.substring(2))).isFalse();
    assertThat(accept(packet, "4f" + UDP4.substring(2))).isFalse();
    assertThat(accept(packet, UDP6)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"239.255.1.2, 01005e7f0102", "232.1.1.1, 01005e010101", "ff3e::8000:1, 333380000001"})
  void mapsAGroupToItsEthernetAddress(String text, String mac) {
    Address group = Address.parse(text);
    IpPacket packet = new IpPacket(group.family());
    packet.buildPim(group.family().zero(), group, new byte[0], 0);
    ByteBuffer into = ByteBuffer.allocate(6);
    packet.putMulticastMac(into, 0);
    assertThat(HEX.formatHex(into.array())).isEqualTo(mac);
  }

  private static IpPacket udp(AddressFamily family, String source) {
    IpPacket packet = new IpPacket(family);
    byte[] payload = HEX.parseHex(PAYLOAD);
    packet.buildUdp(
        Address.parse(source), 49152, family.allPimRouters(), 3784, 255, payload, payload.length);
    return packet;
  }

  private static boolean accept(IpPacket packet, String hex) {
    byte[] bytes = HEX.parseHex(hex);
    System.arraycopy(bytes, 0, packet.bytes(), 0, bytes.length);
    return packet.accept(bytes.length);
  }

  private static String hex(IpPacket packet) {
    return HEX.formatHex(packet.bytes(), 0, packet.length());
  }
}
