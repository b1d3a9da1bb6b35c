package io.pimdr.cli.inspect;

import static io.pimdr.cli.capture.Captures.MACS;
import static io.pimdr.cli.capture.Captures.ethernet;
import static io.pimdr.cli.capture.Captures.ip;
import static io.pimdr.cli.capture.Captures.pim;
import static io.pimdr.cli.capture.Captures.udp;
import static io.pimdr.cli.inspect.Recording.holdtime;
import static io.pimdr.cli.inspect.Recording.names;
import static io.pimdr.cli.inspect.Recording.priority;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.cli.Main;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the way of capturing does to a capture must not be blamed on the routers. */
class CaptureFlawsTest {
  private static final String A = "192.0.2.1";
  private static final String B = "192.0.2.2";
  private static final String C = "192.0.2.3";
  private static final String ALL_WELL = "Nothing looks wrong";
  private static final int START = 1_790_000_000;

  private final Recording capture = new Recording();

  private void helloOn(int vni, String source, String options, int... vlans) {
    String vxlan = "08000000 %06x00".formatted(vni) + ethernet(pim(source, 0, options), vlans);
    capture.frame(0, ethernet(ip("203.0.113.1", "203.0.113.2", 17, udp(4789, vxlan))));
  }

  @Test
  void linksElectApartUnlessJoined() {
    helloOn(1, A, "", 10);
    helloOn(2, B, "", 10);
    helloOn(3, C, "", 10);
    helloOn(2, C, "", 20);
    assertThat(capture.report())
        .contains(
            "vni1 VLAN 10 IPv4 at the end: DR " + A, "3 links are kept apart: vni1, vni2, vni3.");
    assertThat(capture.report("--join", "vni1,vni2"))
        .contains(
            "vni1 VLAN 10 IPv4 at the end: DR " + B,
            "vni1 VLAN 20 IPv4 at the end: DR " + C,
            "vni3 VLAN 10 IPv4 at the end: DR " + C);
    assertThat(capture.report("--join", "all"))
        .contains("\nVLAN 10 IPv4 at the end: DR " + C)
        .doesNotContain("vni");
  }

  @Test
  void aVlanThatLostItsTagInOneDirectionCanBeJoined() {
    capture.hello(0, B).frame(1, ethernet(pim(A, 0, ""), 10)).frame(2, ethernet(pim(C, 0, ""), 20));
    assertThat(capture.report("--join", "if0/vlan10,if0"))
        .contains("VLAN 10 IPv4 at the end: DR " + B, "VLAN 20 IPv4 at the end: DR " + C)
        .doesNotContain("untagged");
  }

  @Test
  void aMistakenJoinIsNamed() {
    capture.hello(0, A);
    assertThat(capture.run("--join", "if0,eth1").err()).contains("no packet is from eth1");
    assertThat(capture.run("--join", "if0").status()).isEqualTo(2);
    assertThat(capture.run("--join", "if0,if1", "--join", "if1,if2").err()).contains("if1 twice");
  }

  @Test
  void aCopyIsNotARouterInsisting() {
    capture.hello(0, C, names(C, B)).hello(0, B, names(C, B));
    capture.hello(1, A, names(B, A)).hello(1, A, names(B, A));
    assertThat(capture.report()).contains(ALL_WELL, "1 Hello ignored as seen a moment before");
  }

  @Test
  void aSlowerMirrorDoesNotReplayThePast() {
    for (int vni = 1; vni <= 2; vni++) {
      helloOn(vni, A, priority(1));
      helloOn(vni, A, holdtime(0));
    }
    assertThat(capture.report("--join", "all")).containsOnlyOnce("said goodbye: ");
  }

  @Test
  void aRouterThatChangesBackAtOnceIsBelieved() {
    capture.hello(0, B, priority(5)).hello(0, A, priority(9));
    capture.hello(0, A, priority(1)).hello(0, A, priority(9));
    assertThat(capture.report()).contains("at the end: DR " + A);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, START - 500, START + 400, START + 86_400, -1})
  void aStrayTimestampCostsNobodyItsHoldtime(int stray) {
    for (int place = 1; place < 9; place++) {
      Recording lan = new Recording();
      for (int i = 0; i < 10; i++) {
        lan.hello(i == place ? stray : START + 15 * i, i % 2 == 0 ? A : B);
      }
      assertThat(lan.report()).contains(ALL_WELL, "10 frames in 135.000 s", "Timestamps ");
    }
  }

  @Test
  void norDoesAClockThatIsSetAtEitherEnd() {
    capture.hello(0, A).hello(START, B).hello(START + 30, A).hello(-1, B);
    assertThat(capture.report()).contains(ALL_WELL, "in 30.000 s", "leap ahead 2 times");
  }

  @Test
  void aRealSilenceStillEndsAHoldtime() {
    capture.hello(0, B).hello(400, A).hello(430, A);
    assertThat(capture.report()).contains("192.0.2.2 fell silent", "in 430.000 s");
  }

  @Test
  void withNoHelloNothingIsSaidToBeWell() {
    capture.frame(0, MACS + "8847 00000140").frame(1, MACS + "0806");
    assertThat(capture.report())
        .contains("No usable PIM Hello", "Frames skipped: other traffic 1, tunnelled 1")
        .doesNotContain(ALL_WELL);
  }

  @Test
  void aHexDumpIsSentToText2pcap() {
    byte[] dump = "0000  01 00 5e 00 00 0d 02 00\n".getBytes(UTF_8);
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    String[] args = {"inspect", "-"};
    assertThat(Main.run(args, new ByteArrayInputStream(dump), said, said)).isEqualTo(2);
    assertThat(said.toString(UTF_8)).hasLineCount(1).contains("text2pcap");
  }
}
