package io.pimdr.core;

import static com.google.common.base.Preconditions.checkState;
import static io.pimdr.bfd.BfdConfig.Mode.AUTO;
import static io.pimdr.bfd.BfdConfig.Mode.MULTIPOINT;
import static io.pimdr.bfd.BfdConfig.Mode.POINT_TO_POINT;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdAuthentication;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdSession;
import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.drlb.DrlbConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Router 1 is DR, and its session is not Up: is it dead, and does the operator hear of it? */
class BfdBlindSpotTest extends Fixture {
  private static final HelloOption HEAD = new BfdDiscriminator(77);

  // The second byte of a packet (RFC 5880 section 4.1).
  private static final String ADMIN_DOWN = "00";
  private static final String DOWN = "40";
  private static final String INIT = "80";
  private static final String HEAD_DOWN = "43";
  private static final String HEAD_UP = "c3";

  private final List<BfdSession> hardware = new ArrayList<>();

  private boolean socketFull;

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    return !socketFull && super.sendPim(source, packet, length);
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    checkState(!socketFull);
    return super.sendBfd(source, destination, sourcePort, packet, length);
  }

  private static BfdConfig.Builder fast(BfdConfig.Mode mode) {
    return BfdConfig.builder().mode(mode).interval(Duration.ofMillis(10));
  }

  private static PimConfig.Builder in(BfdConfig.Mode mode) {
    return config().bfd(fast(mode).build());
  }

  @Override
  public void openBfdSession(Address source, BfdSession session) {
    hardware.add(session);
  }

  @Override
  public void closeBfdSession(BfdSession session) {
    hardware.remove(session);
  }

  private void hearDr(HelloOption... options) {
    hear(1, naming(30, ip(1), options));
  }

  /** At 10 ms x 3, but for a point-to-point Down, which comes once a second. */
  private void hearBfd(String stateAndFlags) {
    long yours = stateAndFlags.equals(INIT) ? withDr().session().localDiscriminator() : 0;
    int micros = stateAndFlags.equals(DOWN) ? 1_000_000 : 10_000;
    String hex = "20%s03180000004d%08x%08x0000271000000000".formatted(stateAndFlags, yours, micros);
    pim.receiveBfd(now, ip(1), 255, HexFormat.of().parseHex(hex), 0, 24);
  }

  private BfdSessionStatus withDr() {
    return snapshot().bfdSessions().stream()
        .filter(status -> status.session().peer().equals(ip(1)))
        .findFirst()
        .orElseThrow();
  }

  private void assertDeletedAfter(long nanos) {
    pass(nanos - 1);
    assertThat(pim.isNeighbor(ip(1))).as("just before").isTrue();
    pass(1);
    assertThat(pim.isNeighbor(ip(1))).isFalse();
  }

  private void assertKept() {
    pass(20 * SECOND);
    assertThat(pim.isNeighbor(ip(1))).isTrue();
  }

  private void bounce(HelloOption... options) {
    startAsBdr(in(POINT_TO_POINT), options);
    hearBfd(INIT);
    assertDeletedAfter(30 * MILLISECOND);
    pass(100 * MILLISECOND);
    forget();
  }

  @Test
  void helloAfterABounceRestartsTheHandshakeAtOnce() {
    bounce();
    hearDr();

    assertThat(bfd).singleElement().matches(sent -> sent.message().state() == BfdState.DOWN);
    hearBfd(INIT);
    assertDeletedAfter(30 * MILLISECOND);
  }

  @Test
  void routerThatDiesBeforeItsSessionResumesIsGivenUpOnlyOnce() {
    bounce();
    hearDr();
    assertDeletedAfter(4 * SECOND);

    hearDr();
    assertKept();
  }

  @Test
  void routerThatRestartedMayHaveNoBfdNow() {
    bounce(new GenerationId(1));
    hearDr(new GenerationId(2));

    assertKept();
  }

  @ParameterizedTest
  @CsvSource({"MULTIPOINT, 43, 30", "POINT_TO_POINT, 40, 3000"})
  void sessionThatIsComingUpMustGoOnBeingHeard(BfdConfig.Mode mode, String down, long millis) {
    startAsBdr(in(mode), HEAD);
    for (int i = 0; i < 5; i++) {
      hearBfd(down);
      pass(millis * MILLISECOND / 2);
    }

    assertDeletedAfter(millis * MILLISECOND / 2);
  }

  @Test
  void adminDownBeforeUpDeletesNobody() {
    startAsBdr(in(POINT_TO_POINT));
    hearBfd(DOWN);
    hearBfd(ADMIN_DOWN);

    assertKept();
  }

  @ParameterizedTest
  @EnumSource
  void oneOfOursThatIsNeverHeardIsAskedThreeTimesAndThenGivenUp(BfdConfig.Mode mode) {
    startAsDr(in(mode));
    hear(1, naming(10, ip(2), CLAIMS, HEAD));

    assertDeletedAfter(1200 * MILLISECOND);
    assertThat(hellos)
        .filteredOn(hello -> hello.message().options().contains(HELLO_REQUEST))
        .hasSize(3);
  }

  @ParameterizedTest
  @EnumSource
  void neighborWithNoBfdIsNeverDeleted(BfdConfig.Mode mode) {
    startAsDr(in(mode));
    hear(3, legacy(1, HEAD));
    hear(1, naming(10, ip(2), CLAIMS, HEAD));
    pass(301 * MILLISECOND);
    hear(1, naming(10, ip(2), CLAIMS, HEAD));

    assertKept();
    assertThat(pim.isNeighbor(ip(3))).isTrue();
  }

  @Test
  void slowHeadThatDiesAfterAnAnswerAndBeforeItsFirstPacketCostsTheDetectionTime() {
    startAsDr(config().bfd(fast(MULTIPOINT).interval(Duration.ofSeconds(2)).build()));
    hear(1, naming(10, ip(2), CLAIMS, HEAD));
    pass(1600 * MILLISECOND);
    hear(1, naming(10, ip(2), CLAIMS, HEAD));

    assertDeletedAfter(6 * SECOND);
  }

  @ParameterizedTest
  @CsvSource({"MULTIPOINT, 03", "POINT_TO_POINT, 00"})
  void adminDownOfAnEarlierLifeExcusesNothing(BfdConfig.Mode mode, String adminDown) {
    startAsDr(in(mode));
    hear(1, naming(10, ip(2), CLAIMS, HEAD, new GenerationId(1)));
    hearBfd(adminDown);
    hear(1, naming(10, ip(2), CLAIMS, new BfdDiscriminator(78), new GenerationId(2)));

    assertDeletedAfter(1200 * MILLISECOND);
  }

  @Test
  void neighborThatSuspendsAsWeMeetItIsKept() {
    startAsDr(in(POINT_TO_POINT));
    hear(1, naming(10, ip(2), CLAIMS));
    hear(1, naming(10, ip(2), new Holdtime(60), CLAIMS));

    assertKept();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void afterAWarmRestartTheRoutersThatWeWatchedMustBeHeard(boolean watched) {
    startAsBdr(in(POINT_TO_POINT));
    if (watched) {
      hearBfd(INIT);
    }
    byte[] state = pim.suspend(now, 0, Duration.ofSeconds(60));
    assertThat(bfd).filteredOn(sent -> sent.message().state() == BfdState.ADMIN_DOWN).hasSize(2);
    create(AddressFamily.IPV4, in(POINT_TO_POINT), 2);
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
    assertThat(pim.startWarm(now, 20_000, state)).isEmpty();

    pass(4 * SECOND);
    assertThat(pim.isNeighbor(ip(1))).isEqualTo(!watched);
  }

  @Test
  void autoFollowsEachNeighborInHardwareToo() {
    startAsBdr(config().bfd(fast(AUTO).offloaded(true).build()));
    assertThat(hardware)
        .extracting(BfdSession::type)
        .containsExactly(BfdSession.Type.POINT_TO_POINT, BfdSession.Type.MULTIPOINT_HEAD);
    pim.bfdStateChanged(now, hardware.get(0), BfdState.UP);

    hearDr(HEAD);
    assertThat(hardware)
        .extracting(BfdSession::type)
        .containsExactly(BfdSession.Type.MULTIPOINT_HEAD, BfdSession.Type.MULTIPOINT_TAIL);
    pim.bfdStateChanged(now, hardware.get(1), BfdState.UP);
    forget();
    pass(100 * SECOND);
    assertThat(events).isEmpty();
    pim.bfdStateChanged(now, hardware.get(1), BfdState.DOWN);
    assertThat(pim.isNeighbor(ip(1))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "MULTIPOINT, false, , is no multipoint head",
    "MULTIPOINT, false, 40, speaks point-to-point BFD; set our mode to auto",
    "MULTIPOINT, true, , announces a BFD head that we do not hear",
    "POINT_TO_POINT, true, c3, speaks multipoint BFD; set our mode to auto",
    "AUTO, false, , does not answer our BFD"
  })
  void unwatchedDrIsNoticedEachMinuteWithTheCure(
      BfdConfig.Mode mode, boolean isHead, String packet, String cure) {
    startAsBdr(in(mode), isHead ? new HelloOption[] {HEAD} : new HelloOption[0]);
    if (packet != null) {
      hearBfd(packet);
    }
    pass(120 * SECOND);

    assertThat(notices(Problem.NOT_WATCHED))
        .hasSize(2)
        .allMatch(notice -> notice.contains("the DR 192.0.2.1 " + cure));
  }

  @Test
  void keysThatDisagreeAreNamedAndDeleteNobody() {
    BfdAuthentication keys =
        BfdAuthentication.builder(BfdAuthentication.Type.KEYED_SHA1).key(1, "secret").build();
    startAsBdr(in(MULTIPOINT), HEAD);
    hearBfd(HEAD_UP);
    reconfigure(config().bfd(fast(MULTIPOINT).authentication(keys).build()));
    hearBfd(HEAD_UP);

    assertKept();
    assertThat(notices(Problem.NOT_WATCHED))
        .singleElement()
        .asString()
        .contains("not authenticated");
  }

  @Test
  void onlyRoutersThatWeWouldMissAreNoticed() {
    startAsDr(in(MULTIPOINT).drlb(DrlbConfig.builder().build()));
    hear(3, naming(20, ip(2), new DrlbCapability(0)));
    hear(4, naming(20, ip(2), new DrlbCapability(0)));
    hear(5, naming(1, ip(2)));
    pass(20 * SECOND);

    assertThat(notices(Problem.NOT_WATCHED))
        .singleElement()
        .asString()
        .contains("the BDR 192.0.2.4", "the candidate 192.0.2.3")
        .doesNotContain("192.0.2.5");
  }

  @Test
  void withdrawnHeadIsNoticedOnlyIfItsRouterGoesOnTalking() {
    startAsBdr(in(MULTIPOINT), HEAD);
    hearBfd(HEAD_DOWN);
    hearDr();
    hearDr();
    pass(100 * SECOND);
    assertThat(notices(Problem.NOT_WATCHED)).as("it may be restarting").isEmpty();

    hearDr();
    pass(11 * SECOND);
    assertThat(notices(Problem.NOT_WATCHED)).hasSize(1);
  }

  @Test
  void routerThatHearsButIsNotHeardSaysSoAndKeepsItsNeighbor() {
    bounce();
    hearDr();
    for (int i = 0; i < 30; i++) {
      hearBfd(DOWN);
      pass(SECOND);
    }

    assertThat(notices(Problem.ONE_WAY_LINK)).singleElement().asString().contains("192.0.2.1");
    assertThat(notices(Problem.NOT_WATCHED)).isEmpty();
    assertThat(pim.roles().dr()).hasValue(ip(1));
  }

  @Test
  void packetThatWeRefuseStillShowsThatItsSenderLives() {
    start(in(MULTIPOINT));
    hearDr(CLAIMS, HEAD);
    byte[] packet = HexFormat.of().parseHex("20c303180000004d00000000000027100000271000000000");
    assertThat(pim.receiveBfd(now, ip(1), 254, packet, 0, packet.length))
        .isEqualTo(Disposition.DISCARDED);

    assertKept();
  }

  @Test
  void failedRouterWhoseHeadIsUpAgainIsAskedForItsHelloTwentyTimes() {
    startAsBdr(in(MULTIPOINT), HEAD);
    hearBfd(HEAD_UP);
    assertDeletedAfter(30 * MILLISECOND);
    passPeriodicHello();
    for (int i = 0; i < 1000; i++) {
      hearBfd(HEAD_UP);
      pass(10 * MILLISECOND);
    }

    assertThat(hellos)
        .filteredOn(sent -> sent.message().options().contains(HELLO_REQUEST))
        .hasSize(20);
  }

  @Test
  void sessionKeptForAFailedRouterGoesWhenTheModeChanges() {
    bounce();
    reconfigure(in(POINT_TO_POINT).priority(21));
    assertThat(snapshot().bfdSessions()).hasSize(1);

    reconfigure(in(BfdConfig.Mode.AUTO).bfdHead(PimConfig.BfdHead.NEVER));
    assertThat(withDr().state()).isEqualTo(BfdState.ADMIN_DOWN);
  }

  @Test
  void passiveInterfaceSendsNoBfdUntilItIsActiveAgain() {
    startAsDr(in(MULTIPOINT));
    reconfigure(in(MULTIPOINT).passive(true));
    pass(SECOND);
    forget();
    pass(SECOND);
    assertThat(bfd).isEmpty();

    reconfigure(in(MULTIPOINT));
    pass(200 * SECOND);
    assertThat(bfd).isNotEmpty();
  }

  @Test
  void neighborThatRestartsDuringItsPauseMustBeHeardAgain() {
    startAsBdr(in(POINT_TO_POINT), CLAIMS, new GenerationId(1));
    hearDr(CLAIMS, new GenerationId(1));
    hearBfd(INIT);
    hearBfd(ADMIN_DOWN);
    hearDr(CLAIMS, new GenerationId(2));

    assertDeletedAfter(1200 * MILLISECOND);
  }

  @Test
  void questionThatNeverWentOutProvesNothing() {
    start(in(MULTIPOINT));
    hearDr(CLAIMS, HEAD);
    socketFull = true;
    assertKept();

    socketFull = false;
    pass(3 * SECOND);
    assertThat(pim.isNeighbor(ip(1))).isFalse();
  }

  @Test
  void bfdPortThatThrowsIsReported() {
    startAsDr(in(MULTIPOINT));
    socketFull = true;
    pass(SECOND);

    assertThat(notices(Problem.SEND_FAILED)).singleElement().asString().contains("BFD");
  }
}
