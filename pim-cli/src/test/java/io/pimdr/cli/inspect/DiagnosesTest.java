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
  private static final String REPORTS = option(65102, "8000");
  private static final String FLOW = "01000020e8010101 0100c6336407";
  private static final String DELIVER = FLOW + "0000006e 00000014";
  private static final String STAND_IN = FLOW + "ffffffff fffffffe";
  private static final String CANCEL = FLOW + "ffffffff ffffffff";
  private static final List<Integer> REMINDERS = List.of(5, 6, 7, 9, 13);

  private final Recording capture = new Recording();

  private void asserts(int seconds, String source, String record) {
    capture.frame(seconds, ethernet(pim(source, 5, record)));
  }

  private String reportAt(int seconds) {
    return capture.frame(seconds, MACS + "0806").report();
  }

  private void twoThatReportWithBAsDr() {
    capture.hello(0, B, names(B, A), REPORTS).hello(0, A, names(B, A), REPORTS);
  }

  @Test
  void aRouterSaysThatItsUplinkIsDown() {
    twoThatReportWithBAsDr();
    capture.hello(5, B, names(B, A), option(65102, "a000"));
    assertThat(reportAt(6)).contains(B + " says that it cannot deliver: its uplink is down");
  }

  @Test
  void anOwnerSaysThatItCannotDeliverAFlow() {
    twoThatReportWithBAsDr();
    for (int second : REMINDERS) {
      asserts(second, B, CANCEL);
      asserts(second, A, STAND_IN);
    }
    assertThat(reportAt(20))
        .contains(
            B + " says that it cannot deliver, and " + A + " delivers in its place; from 5.000 s",
            "198.51.100.7");
  }

  @Test
  void reportsInAHelloCountAsAssertsDo() {
    twoThatReportWithBAsDr();
    for (int second : REMINDERS) {
      capture.hello(second, B, names(B, A), option(65102, "8000 25010000 00000000" + CANCEL));
    }
    assertThat(reportAt(20)).contains(B + " says that it cannot deliver, and no router");
  }

  @Test
  void questionsAndHandoversThatEndAreNoFault() {
    twoThatReportWithBAsDr();
    asserts(5, A, CANCEL);
    asserts(5, B, DELIVER);
    asserts(15, B, CANCEL);
    asserts(15, A, STAND_IN);
    asserts(17, B, DELIVER);
    asserts(30, B, CANCEL); // Its receivers have left.
    assertThat(reportAt(40)).contains(ALL_WELL);
  }

  @Test
  void aPlainRoutersCancelsAndSilenceSayNothingOfDelivery() {
    capture.hello(0, B).hello(0, A, REPORTS);
    for (int second : REMINDERS) {
      asserts(second, B, CANCEL);
      asserts(second, A, STAND_IN);
    }
    assertThat(reportAt(20)).contains(ALL_WELL);
  }

  @Test
  void requestsAndReportsAreNoChangeOfAHello() {
    String c = "192.0.2.3";
    capture.hello(0, c, names(c, B)).hello(0, B, names(c, B)).hello(0, A, names(B, A), REPORTS);
    capture.hello(30, A, names(B, A), option(65101, ""), option(65102, "8000 25000000" + DELIVER));
    assertThat(capture.report()).contains("keeps naming " + B);
  }

  @Test
  void unreadableReportsAreNamed() {
    capture.hello(0, A, option(65102, "8000 2501"));
    assertThat(capture.report()).contains("unusable reports in option 65102");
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
