package io.pimdr.cli.capture;

import static io.pimdr.cli.capture.Captures.MACS;
import static io.pimdr.cli.capture.Captures.ethernet;
import static io.pimdr.cli.capture.Captures.hex;
import static io.pimdr.cli.capture.Captures.ip;
import static io.pimdr.cli.capture.Captures.udp;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.capture.Content.Skipped;
import java.nio.ByteBuffer;
import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DissectorTest {
  private static final String PIM = "2000dfff";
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
    assertThat(dissect(101, ipv6(17, udp(4789, V4)))).isEqualTo(Skipped.TUNNEL);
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
