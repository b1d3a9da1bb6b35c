package io.pimdr.cli.inspect;

import static io.pimdr.cli.capture.Captures.MACS;
import static io.pimdr.cli.capture.Captures.ethernet;
import static io.pimdr.cli.capture.Captures.ip;
import static io.pimdr.cli.capture.Captures.pim;
import static io.pimdr.cli.capture.Captures.raw;
import static io.pimdr.cli.capture.Captures.udp;
import static io.pimdr.cli.inspect.Recording.holdtime;
import static io.pimdr.cli.inspect.Recording.names;
import static io.pimdr.cli.inspect.Recording.option;
import static io.pimdr.cli.inspect.Recording.priority;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each fault beside the healthy history that looks most like it. */
class DiagnosesTest {
  private static final String A = "192.0.2.1";
  private static final String B = "192.0.2.2";
  private static final String NONE = "0.0.0.0";
  private static final String ALL_WELL = "Nothing looks wrong";
  private static final String CLAIMS = option(65102, "0800");
  private static final String FLOW = "01000020e8010101 0100c6336407";
  private static final String DELIVER = FLOW + "0000006e 00000014";
  private static final String STAND_IN = FLOW + "ffffffff fffffffe";
  private static final String CANCEL = FLOW + "ffffffff ffffffff";
  private static final List<Integer> REMINDERS = List.of(5, 6, 7, 9, 13);

  private static final String NO_DUTY = "80 0000000000000000";
  private static final String ONE_FLOW = "0001 c6336407 e8010101";
  private static final String AS_OWNER = "01 0000000000000002 0000006e 00000014" + ONE_FLOW;
  private static final String AS_COVER = "02 0000000000000001 0000006e 00000014" + ONE_FLOW;
  private static final String AS_RESCUE = "62 0000000000000003 0000006e 00000014" + ONE_FLOW;
  private static final String RELEASE = "04" + ONE_FLOW;
  private static final String QUERY = "08" + ONE_FLOW;
  private static final String WITHDRAW = "0c" + ONE_FLOW;

  private final Recording capture = new Recording();
  private int packets;

  private void asserts(int seconds, String source, String record) {
    capture.frame(seconds, ethernet(pim(source, 5, record)));
  }

  private String reportAt(int seconds) {
    return capture.frame(seconds, MACS + "0806").report();
  }

  private void twoThatClaimWithBAsDr() {
    capture.hello(0, B, names(B, A), CLAIMS).hello(0, A, names(B, A), CLAIMS);
  }

  /** Returns the option with a new packet, given from its byte of flags on. */
  private String packet(String rest) {
    return option(65102, "0800 %08x".formatted(++packets) + rest);
  }

  private void says(int seconds, String source, String runs) {
    capture.hello(seconds, source, names(B, A), packet(NO_DUTY + "00" + runs));
  }

  @Test
  void aRouterSaysThatItsUplinkIsDown() {
    twoThatClaimWithBAsDr();
    capture.hello(5, B, names(B, A), option(65102, "2800"));
    assertThat(reportAt(6)).contains(B + " says that it cannot deliver: its uplink is down");
  }

  @Test
  void anOwnerSaysThatItCannotDeliverAFlow() {
    twoThatClaimWithBAsDr();
    says(5, B, WITHDRAW);
    says(5, A, AS_COVER);
    assertThat(reportAt(10)).contains(ALL_WELL);
    assertThat(reportAt(11))
        .contains(
            B + " says that it cannot deliver, and " + A + " delivers in its place; from 5.000 s",
            "198.51.100.7");
  }

  @ParameterizedTest
  @ValueSource(strings = {WITHDRAW, QUERY})
  void theStandInFailsToo(String run) {
    twoThatClaimWithBAsDr();
    says(5, B, WITHDRAW);
    says(5, A, AS_COVER);
    says(6, A, run);
    assertThat(reportAt(20)).contains(B + " says that it cannot deliver, and no router");
  }

  @Test
  void aRescueThatLastsIsNamedAsOne() {
    twoThatClaimWithBAsDr();
    says(1, B, AS_OWNER);
    says(5, A, AS_RESCUE);
    says(5, B, RELEASE);
    assertThat(reportAt(10)).contains(ALL_WELL, "1 claim (1 live, 0 quiet, 1 rescue)");
    assertThat(reportAt(11))
        .contains(A + " delivers in the owner's place, as it saw the LAN lack the packets")
        .doesNotContain("has not said");
  }

  @Test
  void aRescueThatEndsIsNoFault() {
    twoThatClaimWithBAsDr();
    says(5, A, AS_RESCUE);
    says(6, B, "11 0000000000000004 0000006e 00000014" + ONE_FLOW);
    says(6, A, RELEASE);
    assertThat(reportAt(20)).contains(ALL_WELL, "1 claim (0 live, 1 quiet, 0 rescues)");
  }

  @Test
  void aFaultThatIsMendedLateIsStillNamed() {
    twoThatClaimWithBAsDr();
    says(5, A, AS_COVER);
    says(6, B, RELEASE); // It has yet to learn of the receivers.
    says(15, B, AS_OWNER);
    assertThat(reportAt(20)).contains(A + " delivers in the place of an owner that has not said");
  }

  @Test
  void queriesAndHandoversThatEndAreNoFault() {
    twoThatClaimWithBAsDr();
    says(1, A, QUERY);
    says(8, A, WITHDRAW); // Not the owner.
    says(15, B, WITHDRAW);
    says(15, A, AS_COVER);
    says(17, B, AS_OWNER);
    says(30, B, WITHDRAW);
    says(30, A, AS_COVER);
    says(31, A, RELEASE); // The receivers have left.
    says(40, B, WITHDRAW);
    says(41, B, RELEASE);
    assertThat(reportAt(60)).contains(ALL_WELL);
  }

  @ParameterizedTest
  @ValueSource(strings = {"goodbye", "restart", "resync", "new DR"})
  void whatVoidsAClaimEndsTheDoubt(String event) {
    twoThatClaimWithBAsDr();
    says(5, A, AS_COVER);
    switch (event) {
      case "goodbye" -> capture.hello(6, A, holdtime(0));
      case "restart" -> capture.hello(6, A, names(B, A), option(20, "00000002"), CLAIMS);
      case "resync" ->
          capture.hello(6, A, names(B, A), packet(NO_DUTY + "01 c0000202 00000001 00000001 80"));
      default -> capture.hello(6, B, holdtime(0)).hello(6, A, names(A, NONE), CLAIMS);
    }
    assertThat(reportAt(20)).doesNotContain("deliver");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0000", "8000"})
  void theCancelsAndSilenceOfARouterWithoutClaimsSayNothingOfDelivery(String value) {
    capture.hello(0, B, option(65102, value)).hello(0, A, CLAIMS);
    capture.hello(5, A, packet(NO_DUTY + "00" + AS_COVER));
    for (int second : REMINDERS) {
      asserts(second, B, CANCEL);
      asserts(second, A, STAND_IN);
    }
    assertThat(reportAt(20)).contains(ALL_WELL);
  }

  @Test
  void requestsAndClaimsAreNoChangeOfAHello() {
    String c = "192.0.2.3";
    capture.hello(0, c, names(c, B)).hello(0, B, names(c, B)).hello(0, A, names(B, A), CLAIMS);
    says(30, A, QUERY);
    capture.hello(30, A, names(B, A), option(65101, ""), CLAIMS);
    assertThat(capture.report()).contains("keeps naming " + B);
  }

  /** B's Hellos are slow to reach A, which has been DR and goes on sending claims meanwhile. */
  @Test
  void aBurstOfClaimsWhileTheRolePassesIsNoConflict() {
    String drained = names(A, B) + priority(0);
    capture.hello(0, A, drained, CLAIMS).hello(5, B, names(B, NONE), priority(1), CLAIMS);
    for (int i = 0; i < 20; i++) {
      capture.hello(6, A, drained, packet(NO_DUTY + "00" + RELEASE));
      capture.hello(6, B, names(B, NONE), priority(1), packet(NO_DUTY + "00" + AS_OWNER));
    }
    assertThat(capture.report()).contains(ALL_WELL).doesNotContain("seen a moment before");
    capture.hello(35, A, drained, CLAIMS);
    assertThat(capture.report()).contains("two claimants");
  }

  @Test
  void claimsAreCountedAndTheRegisterDutyIsFollowed() {
    String duty = "81 0000000000000007";
    capture.hello(0, A, names(B, A), packet(duty + "00" + QUERY + WITHDRAW));
    capture.hello(1, B, names(B, A), packet(duty + "00" + AS_OWNER + AS_COVER + AS_OWNER));
    capture.hello(
        2, A, names(B, A), packet(NO_DUTY + "01 c0000202 00000002 00000001 00" + RELEASE));
    capture.hello(3, A, names(B, A), option(65102, "5800"));
    assertThat(capture.report())
        .containsSubsequence(
            "frame 1 untagged IPv4 " + A + " claims the Register duty",
            "frame 2 untagged IPv4 " + B + " claims the Register duty",
            "frame 3 untagged IPv4 " + A + " gives up the Register duty",
            "makes claims, host asserts, serves while waiting; 3 Hellos",
            "2 Hellos for claims: 0 claims, 1 release, 1 query, 1 withdrawal, 1 ack\n",
            "1 Hello for claims: 3 claims, 0 releases, 0 queries, 0 withdrawals, 0 acks; has the"
                + " Register duty");
  }

  @Test
  void damagedClaimsAreNamedAndTheirHelloStands() {
    capture.hello(0, A, packet(NO_DUTY + "00" + "04 0000"));
    assertThat(capture.report()).contains(A + " sends damaged claims in option 65102", "DR " + A);
  }

  @Test
  void theOptionOfRelease020IsNamedAndNotRead() {
    capture.hello(0, A, option(65102, "8000 25000000" + DELIVER)).hello(0, B, option(65102, "00"));
    assertThat(capture.report()).containsOnlyOnce("pim-dr 0.2.0 (no claims)").contains(ALL_WELL);
  }

  @Test
  void aLoserThatGoesOnAssertingIsAContestThatDoesNotEnd() {
    capture.hello(0, A).hello(0, B);
    for (int second = 1; second < 20; second += 3) {
      asserts(second, A, DELIVER);
      asserts(second, B, DELIVER);
    }
    assertThat(capture.report())
        .containsOnlyOnce("an Assert contest between " + A + " and " + B + " does not end");
  }

  @Test
  void soIsAWinnerThatKeepsSeeingDuplicates() {
    capture.hello(0, A).hello(0, B);
    for (int second = 1; second < 20; second += 3) {
      asserts(second, B, DELIVER);
    }
    assertThat(capture.report()).contains(B + " and a router that does not answer does not end");
  }

  @Test
  void aContestThatIsSettledEachAssertTimeHasEnded() {
    capture.hello(0, A, holdtime(0xffff)).hello(0, B, holdtime(0xffff));
    for (int second = 1; second < 2000; second += 180) {
      asserts(second, A, DELIVER);
      asserts(second, B, DELIVER);
    }
    assertThat(capture.report()).contains(ALL_WELL);
  }

  private void bfdDown(int seconds, String from, String to) {
    String packet = "2040 0318 00000001 00000000 000f4240 00002710 00000000";
    capture.frame(seconds, ethernet(ip(from, to, 17, udp(3784, packet))));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHeadThatIgnoresPointToPointBfdHasAnotherMode(boolean answers) {
    capture.hello(0, A);
    for (int second = 0; second < 10; second++) {
      capture.hello(second, B, option(39, "00000007"));
      bfdDown(second, A, B);
      if (answers) {
        bfdDown(second, B, A);
      }
    }
    assertThat(capture.report())
        .contains(answers ? ALL_WELL : A + " is point-to-point and " + B + " is multipoint");
  }

  @Test
  void aHeadThatHasDiedIsNoMismatch() {
    capture.hello(0, A).hello(0, B, option(39, "00000007"));
    for (int second = 0; second < 10; second++) {
      bfdDown(second, A, B);
    }
    assertThat(capture.report()).doesNotContain("BFD modes");
  }

  @Test
  void farAddressesAreDifferentSubnetsUnlessTheRoutersShowOtherwise() {
    String far = "198.51.100.1";
    assertThat(capture.hello(0, A).hello(0, far).report())
        .contains(A + " and " + far + " seem to be in different subnets");
    assertThat(new Recording().hello(0, A, names(far, A)).hello(0, far, names(far, A)).report())
        .contains(ALL_WELL);
    Recording secondaries = new Recording().hello(0, A, option(24, "0100 c6336402"));
    assertThat(secondaries.hello(0, far, option(24, "0100" + raw(B))).report()).contains(ALL_WELL);
    Recording unnumbered = new Recording(9).frame(0, "0021" + pim(A, 0, ""));
    assertThat(unnumbered.frame(0, "0021" + pim(far, 0, "")).report()).contains(ALL_WELL);
  }

  @Test
  void nearAddressesAreDifferentSubnetsOnlyIfBothClaimTheRole() {
    String near = "192.0.3.1";
    assertThat(new Recording().hello(0, A).hello(0, near).report()).contains(ALL_WELL);
    assertThat(capture.hello(0, A, names(A, NONE)).hello(1, near, names(near, NONE)).report())
        .contains("two claimants", "different subnets");
  }

  @Test
  void oldCookedCapturesMayMixLinks() {
    String cooked = "0002 0001 0006 0200000000010000 0800";
    Recording any = new Recording(113).frame(0, cooked + pim(A, 0, ""));
    assertThat(any.frame(0, cooked + pim("198.51.100.1", 0, "")).report()).contains("LINUX_SLL2");
  }
}
