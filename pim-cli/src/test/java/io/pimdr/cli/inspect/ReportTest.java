package io.pimdr.cli.inspect;

import static io.pimdr.cli.capture.Captures.MACS;
import static io.pimdr.cli.capture.Captures.ethernet;
import static io.pimdr.cli.capture.Captures.hex;
import static io.pimdr.cli.capture.Captures.ip;
import static io.pimdr.cli.capture.Captures.pim;
import static io.pimdr.cli.capture.Captures.raw;
import static io.pimdr.cli.inspect.Recording.holdtime;
import static io.pimdr.cli.inspect.Recording.names;
import static io.pimdr.cli.inspect.Recording.option;
import static io.pimdr.cli.inspect.Recording.priority;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReportTest {
  private static final String A = "192.0.2.1";
  private static final String B = "192.0.2.2";
  private static final String C = "192.0.2.3";
  private static final String NONE = "0.0.0.0";
  private static final String MODULO = option(34, "00000000");
  private static final String ALL_WELL = "Nothing looks wrong";

  private final Recording capture = new Recording();

  @Test
  void followsPrioritiesGoodbyesAndExpiry() {
    capture.hello(0, A, priority(1)).hello(1, B, priority(1), holdtime(10));
    capture.hello(2, A, priority(4294967294L)).hello(3, A, holdtime(0)).frame(60, MACS + "0806");
    assertThat(capture.report())
        .containsSubsequence(
            "1.000 s frame 2 untagged IPv4 192.0.2.2 is first heard: DR 192.0.2.2 (highest address",
            "changed priority from 1 to 4294967294: DR 192.0.2.1 (highest priority, 4294967294",
            "192.0.2.1 said goodbye: DR 192.0.2.2",
            "11.000 s untagged IPv4 192.0.2.2 fell silent, and its holdtime of 10 s expired: no DR",
            "other traffic 1");
  }

  @Test
  void holdtimeIs105ByDefaultAndMayBeEndless() {
    capture.hello(0, B).hello(0, A, holdtime(0xffff)).frame(1_000_000, MACS + "0806");
    assertThat(capture.report()).contains("105.000 s untagged", "at the end: DR 192.0.2.1");
  }

  @Test
  void eachVlanAndFamilyElectsApart() {
    capture.frame(0, ethernet(pim(B, 0, ""), 10)).frame(0, ethernet(pim(A, 0, ""), 10, 20));
    capture.frame(0, ethernet(pim("fe80::1", 0, ""), 10));
    assertThat(capture.report())
        .contains(
            "VLAN 10 IPv4 at the end: DR 192.0.2.2",
            "VLAN 10.20 IPv4 at the end: DR 192.0.2.1",
            "VLAN 10 IPv6 at the end: DR fe80::1");
  }

  @Test
  void aStickyDrKeepsItsRoleUntilItDrains() {
    capture.hello(0, A, priority(1), names(A, NONE)).hello(1, B, priority(9), names(NONE, NONE));
    capture.hello(5, B, priority(9), names(A, B)).hello(5, A, priority(1), names(A, B));
    assertThat(capture.report())
        .contains("at the end: DR 192.0.2.1 (claims the role; sticky election), BDR 192.0.2.2");
    capture.hello(6, A, priority(0), names(B, NONE), option(65100, "0000"));
    capture.hello(6, B, priority(9), names(B, NONE));
    assertThat(capture.report()).contains("from 1 to 0 to drain: DR 192.0.2.2", ALL_WELL);
  }

  @Test
  void believesInADrThatItHasYetToHear() {
    capture.hello(0, B, names(A, B)).hello(9, A, names(A, B));
    assertThat(capture.report())
        .contains("DR 192.0.2.1 (named by another", "since 0.000 s", ALL_WELL)
        .doesNotContain(" DR 192.0.2.2");
  }

  @Test
  void followsAFailoverFasterThanTheHoldtime() {
    capture.hello(0, C, names(C, B)).hello(0, B, names(C, B)).hello(0, A, names(C, B));
    capture.hello(7, B, names(B, A)).hello(7, A, names(B, A)).hello(9, B, names(B, NONE));
    assertThat(capture.report())
        .containsSubsequence(
            "7.000 s frame 4 untagged IPv4 192.0.2.2 gave up on 192.0.2.3",
            "192.0.2.2 gave up on 192.0.2.1",
            "at the end: DR 192.0.2.2 (claims the role; sticky election)\n")
        .doesNotContain("two claimants");
    capture.hello(30, C, names(C, B));
    assertThat(capture.report()).contains("two claimants", "at the end: DR 192.0.2.3");
  }

  @Test
  void aRestartedDrLosesTheRole() {
    capture.hello(0, B, option(20, "00000001"), names(B, A)).hello(0, A, names(B, A));
    capture.hello(5, B, option(20, "00000002"), names(NONE, NONE));
    assertThat(capture.report()).contains("192.0.2.2 restarted: DR 192.0.2.1");
  }

  @Test
  void findsTwoClaimants() {
    capture.hello(0, A, names(A, NONE)).hello(1, B, names(B, NONE));
    assertThat(capture.report()).contains("two claimants: 192.0.2.1 and 192.0.2.2");
  }

  @Test
  void aHandoverUnderFallbackIsNoConflict() {
    capture.hello(0, C, priority(1)).hello(0, A, priority(5), names(A, B));
    capture.hello(0, B, priority(2), names(A, B)).hello(1, B, priority(9), names(B, A));
    capture.hello(1, A, priority(5), names(B, A));
    assertThat(capture.report())
        .contains("192.0.2.3 is a legacy router", "at the end: DR 192.0.2.2 (highest priority")
        .doesNotContain("two claimants", "gave up");
  }

  @Test
  void findsARouterThatKeepsNamingAnotherDr() {
    capture.hello(0, C, names(C, B)).hello(0, B, names(C, B)).hello(0, A, names(B, A));
    assertThat(capture.report()).contains(ALL_WELL);
    assertThat(capture.hello(30, A, names(B, A)).report()).contains("keeps naming 192.0.2.2");
  }

  @Test
  void saysWhyARouterIsLeftOffTheList() {
    String list = option(35, "ffffffff ffffffff 00000000" + raw(C));
    capture.hello(0, A, priority(1), MODULO).hello(0, B, priority(5), option(34, "00000007"));
    capture.hello(0, "10.0.0.1", priority(5), MODULO).hello(1, C, priority(5), MODULO, list);
    assertThat(capture.report())
        .contains(
            "192.0.2.1 is left off the candidate list: its priority is 1 and the DR's is 5",
            "192.0.2.2 is left off the candidate list: its hash algorithm, 7,",
            "10.0.0.1 is left off the candidate list: it is eligible");
  }

  @Test
  void aCandidateDroppedInSilenceMayHaveFailed() {
    String masksAndDr = "ffffffff ffffffff 00000000" + raw(B);
    capture.hello(0, A, MODULO).hello(1, B, MODULO, option(35, masksAndDr + raw(A)));
    capture.hello(2, B, MODULO, option(35, masksAndDr));
    assertThat(capture.report()).contains("may have failed").doesNotContain("policy");
    assertThat(capture.hello(3, A, MODULO).report()).contains("policy");
  }

  @Test
  void aRouterListedByItsRouterIdIsNotLeftOff() {
    capture.hello(0, A, MODULO, option(31, "01010101 00000001"));
    capture.hello(1, B, MODULO, option(35, "ffffffff ffffffff 00000000" + raw(B) + "01010101"));
    assertThat(capture.report()).contains("candidates are 192.0.2.2, 1.1.1.1", ALL_WELL);
  }

  @Test
  void aHelloWithABadChecksumElectsNobody() {
    capture.hello(0, A).frame(1, ethernet(ip(B, "224.0.0.13", 103, "20001234")));
    assertThat(capture.report())
        .contains("at the end: DR 192.0.2.1", "Hello from 192.0.2.2 ignored: bad checksum");
  }

  @Test
  void timeRunsOnThroughAStepBack() {
    capture.hello(5000, B, holdtime(3)).hello(10, A).hello(14, A);
    assertThat(capture.report()).contains("3.000 s untagged", "step back 1 time");
  }

  @Test
  void aFloodOfSendersIsBoundedAndSaidToBe() {
    for (int i = 0; i < 1030; i++) {
      capture.hello(0, "10.0." + i / 256 + "." + i % 256, holdtime(1));
    }
    assertThat(capture.frame(9, MACS + "0806").report())
        .contains("6 Hellos ignored past the limits", "824 more, past the limit");
  }

  @Test
  void aCutFileIsReportedWithAWarning() {
    Recording.Result result = capture.hello(0, A).bytes(new byte[5]).run();
    assertThat(result.status()).isZero();
    assertThat(result.out()).contains("at the end: DR 192.0.2.1");
    assertThat(result.err()).hasLineCount(1).contains("cut short after 1 whole frame");
  }

  @Test
  void aDamagedFileIsReportedUpToTheDamage() {
    Recording.Result result = capture.hello(0, A).bytes(hex("ff".repeat(16))).run();
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.out()).contains("at the end: DR 192.0.2.1");
    assertThat(result.err()).hasLineCount(1).contains("standard input: frame 2 (byte 78)");
  }

  @Test
  void anUnknownLinkTypeIsBadInput() {
    Recording.Result result = new Recording(105).hello(0, A).run();
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("link type 105");
  }
}
