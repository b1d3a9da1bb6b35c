package io.pimdr.cli.capture;

import static io.pimdr.cli.capture.Captures.MACS;
import static io.pimdr.cli.capture.Captures.ethernet;
import static io.pimdr.cli.capture.Captures.hex;
import static io.pimdr.cli.capture.Captures.ip;
import static io.pimdr.cli.capture.Captures.udp;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.cli.capture.Content.Medium;
import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.capture.Content.Skipped;
import java.nio.ByteBuffer;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DissectorTest {
  private static final String PIM = "2000dfff";
  private static final String VNI_10 = "08000000 00000a00";
  private static final String V4 = ip("192.0.2.1", "224.0.0.13", 103, PIM);
  private static final String EXTENDED =
      ipv6(
          0,
          "3c00 000000000000 2c01"
              + "00".repeat(14)
              + "3300 0000 00000001 6701"
              + "00".repeat(10)
              + PIM);

  private static String ipv6(int next, String payload) {
    return ip("fe80::1", "ff02::d", next, payload);
  }

  private static Content dissect(int linkType, String frame) {
    return Dissector.dissect(new Frame(1, 0, 0, linkType, ByteBuffer.wrap(hex(frame))));
  }

  private static Packet assertPayload(int linkType, String frame, String payload) {
    Packet packet = (Packet) dissect(linkType, frame);
    assertThat(packet.payload()).isEqualTo(ByteBuffer.wrap(hex(payload)));
    return packet;
  }

  @Test
  void readsEveryLinkType() {
    assertPayload(1, MACS + "0020 aaaa03 000000 0800" + V4, PIM);
    assertPayload(113, "0002 0001 0006 0200000000010000 0800" + V4, PIM);
    assertPayload(276, "0800 0000 00000002 0001 02 06 0200000000010000" + V4, PIM);
    assertPayload(0, "02000000" + V4, PIM);
    assertPayload(228, V4, PIM);
    assertThat(assertPayload(101, ipv6(103, PIM), PIM).source()).hasToString("fe80::1");
    assertThat(dissect(105, V4)).isEqualTo(Skipped.LINK_TYPE);
  }

  @Test
  void readsSerialLinks() {
    assertThat(assertPayload(104, "0f00 0800" + V4, PIM).medium()).isEqualTo(Medium.POINT_TO_POINT);
    assertPayload(50, "8f00 86dd" + ipv6(103, PIM), PIM);
    assertPayload(9, "ff03 0021" + V4, PIM);
    assertPayload(9, "57" + ipv6(103, PIM), PIM);
    assertPayload(204, "01 0021" + V4, PIM);
    assertThat(dissect(9, "ff03 c021 01010004")).isEqualTo(Skipped.OTHER);
  }

  @Test
  void aJuniperInterfaceIsOneLinkWithOrWithoutItsLinkHeader() {
    String extensions = "0009 030101 040448010000";
    assertLink(178, "4d4743 80" + extensions + ethernet(V4, 10), "index328");
    assertLink(178, "4d4743 83" + extensions + "02000000" + V4, "index328");
    assertLink(178, "4d4743 00" + ethernet(V4, 10), "if0", 10);
    assertLink(179, "4d4743 00 ff03 0021" + V4, "if0");
    assertThat(dissect(178, ethernet(V4))).isEqualTo(Skipped.BAD_HEADER);
  }

  @Test
  void passesTheTagsOfSwitches() {
    assertLink(1, MACS + "8926 00000001 8100 000a 0800" + V4, "if0", 10);
    assertLink(1, MACS + "8100 000a 8909 0101 0001 0005 0800" + V4, "if0", 10);
    assertLink(1, MACS + "893f 000000010000 0800" + V4, "if0");
    String isl = "01000c0000 00 020000000001 0040 aaaa03 00000c 0014 0000 0000";
    assertLink(1, isl + ethernet(V4), "if0", 10);
  }

  @ParameterizedTest
  @CsvSource({
    "0000 6558, gre@203.0.113.1-203.0.113.2,",
    "b000 6558 00000000 00000007 00000001, gre7@203.0.113.1-203.0.113.2,",
    "0000 88be, erspan@203.0.113.2,",
    "1000 88be 00000001 100a 0405 00000000, erspan5@203.0.113.2, 10",
    "1000 22eb 00000001 2000 0005 00000000 0000 0000, erspan5@203.0.113.2,",
    "1000 22eb 00000001 200a 0005 00000000 0000 0001 0c00000000000000, erspan5@203.0.113.2, 10"
  })
  void opensGreAndErspan(String header, String link, Integer vlan) {
    Integer[] vlans = vlan == null ? new Integer[0] : new Integer[] {vlan};
    assertLink(1, carried(47, header + ethernet(V4)), link, vlans);
    assertLink(1, carried(47, header + ethernet(V4, 20)), link, 20);
  }

  @Test
  void opensVxlanTzspAndIpInGre() {
    assertLink(1, carried(17, udp(4789, "08000000 80000a00" + ethernet(V4))), "vni8388618");
    String tzsp = "01 00 0001 00 28040000000a 01";
    assertLink(1, carried(17, udp(37008, tzsp + ethernet(V4))), "tzsp@203.0.113.2");
    assertLink(1, carried(47, "0000 0800" + V4), "gre@203.0.113.1-203.0.113.2");
  }

  @Test
  void aLinkIsNamedByEverythingThatCarriedIt() {
    String vxlan = ip("203.0.113.2", "203.0.113.1", 17, udp(8472, VNI_10 + ethernet(V4)));
    byte[] cooked = hex("0800 0000 00000002 0001 02 06 0200000000010000" + vxlan);
    Packet packet = (Packet) Dissector.dissect(new Frame(1, 0, 3, 276, ByteBuffer.wrap(cooked)));
    assertThat(packet.link()).isEqualTo("if3/index2/vni10");
  }

  @Test
  void aPacketThatItsMirrorCutIsNotMadeWholeByPadding() {
    String cut = ethernet(V4.substring(0, V4.length() - 2));
    assertThat(assertPayload(1, carried(47, "00006558" + cut) + "ffff", "2000df").whole())
        .isFalse();
  }

  @Test
  void tunnelsNestOnlySoDeep() {
    String frame = ethernet(V4);
    for (int depth = 0; depth < 4; depth++) {
      frame = carried(17, udp(4789, VNI_10 + frame));
    }
    assertPayload(1, frame, PIM);
    assertThat(dissect(1, carried(47, "00006558" + frame))).isEqualTo(Skipped.TUNNEL);
  }

  /** Its VLAN is the carrier's, and says nothing of what is carried. */
  private static String carried(int protocol, String payload) {
    return ethernet(ip("203.0.113.2", "203.0.113.1", protocol, payload), 99);
  }

  private static void assertLink(int linkType, String frame, String link, Integer... vlans) {
    Packet packet = assertPayload(linkType, frame, PIM);
    assertThat(packet.link()).isEqualTo(link);
    assertThat(packet.vlans()).containsExactly(vlans);
    assertThat(packet.whole()).isTrue();
    byte[] bytes = hex(frame);
    for (int length = 0; length < bytes.length; length++) {
      Frame cut = new Frame(1, 0, 0, linkType, ByteBuffer.wrap(bytes, 0, length));
      assertThat(Dissector.dissect(cut) instanceof Packet part && part.whole()).isFalse();
    }
  }

  @Test
  void keepsVlanIdsButNotPriorityTags() {
    String frame = MACS + "88a8 e064 9100 00c8 8100 c000 0800" + V4;
    assertThat(assertPayload(1, frame, PIM).vlans()).containsExactly(100, 200);
  }

  @Test
  void leavesOutPaddingAndFcs() {
    assertThat(assertPayload(1, ethernet(V4) + "0000 deadbeef", PIM).whole()).isTrue();
    assertPayload(1, ethernet(ipv6(103, PIM)) + "deadbeef", PIM);
    assertPayload(101, ipv6(17, udp(4784, "0102") + "ffff"), "0102");
  }

  @Test
  void passesOptionsAndExtensionHeaders() {
    assertPayload(101, "4600 001c 0000 4000 0167 0000 c0000201 e000000d 94040000" + PIM, PIM);
    assertPayload(101, EXTENDED, PIM);
  }

  @Test
  void noticesTheSnapLength() {
    assertThat(assertPayload(101, V4.substring(0, V4.length() - 2), "2000df").whole()).isFalse();
  }

  @Test
  void skipsFragmentsTunnelsAndOthers() {
    assertThat(dissect(101, V4.replace("0000 0000", "0000 2000"))).isEqualTo(Skipped.FRAGMENT);
    assertThat(dissect(101, V4.replace("0000 0000", "0000 0001"))).isEqualTo(Skipped.FRAGMENT);
    assertThat(dissect(101, ipv6(44, "6700 0001 00000001" + PIM))).isEqualTo(Skipped.FRAGMENT);
    assertThat(dissect(101, ipv6(4, V4))).isEqualTo(Skipped.TUNNEL);
    assertThat(dissect(101, ipv6(17, udp(6081, V4)))).isEqualTo(Skipped.TUNNEL);
    assertThat(dissect(101, ipv6(17, udp(3785, "00")))).isEqualTo(Skipped.OTHER);
  }

  @Property(seed = "1", tries = 2000)
  void aDamagedOrCutFrameStaysWithinItsBytes(
      @ForAll boolean bfd,
      @ForAll @IntRange(max = 120) int length,
      @ForAll @IntRange(max = 120) int place,
      @ForAll byte value) {
    String packet = bfd ? ip("192.0.2.1", "192.0.2.2", 17, udp(3784, PIM)) : EXTENDED;
    byte[] bytes = Arrays.copyOf(hex(ethernet(packet, 5)), 121);
    bytes[place] = value;
    Frame frame = new Frame(1, 0, 0, 1, ByteBuffer.wrap(bytes, 0, length));
    if (Dissector.dissect(frame) instanceof Packet found) {
      assertThat(found.payload().arrayOffset() + found.payload().limit()).isBetween(34, length);
    }
  }
}
