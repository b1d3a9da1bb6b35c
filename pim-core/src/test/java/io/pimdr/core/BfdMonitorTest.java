package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdSession;
import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.drlb.DrlbConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BfdMonitorTest extends Fixture {
  private static final BfdDiscriminator HEAD = new BfdDiscriminator(77);
  private static final HelloOption REQUEST = new HelloOption.Opaque(65101, new byte[0]);

  private final List<BfdSession> hardware = new ArrayList<>();
  private boolean broken;

  private static BfdConfig.Builder fast() {
    return BfdConfig.builder().interval(Duration.ofMillis(10));
  }

  private static PimConfig.Builder multipoint() {
    return config().bfd(fast().build());
  }

  private static PimConfig.Builder pointToPoint() {
    return config().bfd(fast().mode(BfdConfig.Mode.POINT_TO_POINT).build());
  }

  /** A packet at 10 ms x 3, written out from RFC 5880 section 4.1. */
  private Disposition hearBfd(int n, String stateAndFlags, long mine, long yours, int ttl) {
    String hex = "20%s0318%08x%08x000027100000271000000000".formatted(stateAndFlags, mine, yours);
    return pim.receiveBfd(now, ip(n), ttl, HexFormat.of().parseHex(hex), 0, 24);
  }

  private Disposition hearHeadUp(int n) {
    return hearBfd(n, "c3", 77, 0, 255);
  }

  private void watchDr() {
    startAsBdr(multipoint(), HEAD);
    hearHeadUp(1);
    forget();
  }

  private List<BfdSession> sessions(BfdSession.Type type) {
    return snapshot().bfdSessions().stream()
        .map(BfdSessionStatus::session)
        .filter(session -> session.type() == type)
        .toList();
  }

  private List<BfdSession> tails() {
    return sessions(BfdSession.Type.MULTIPOINT_TAIL);
  }

  @Override
  public boolean sendBfd(Address from, Address to, int port, byte[] packet, int length) {
    return !broken && super.sendBfd(from, to, port, packet, length);
  }

  @Override
  public void openBfdSession(Address source, BfdSession session) {
    if (broken) {
      super.openBfdSession(source, session);
    }
    hardware.add(session);
  }

  @Override
  public void closeBfdSession(BfdSession session) {
    hardware.remove(session);
  }

  @Test
  void headSendsItsDiscriminatorLastInItsHelloAndToAllPimRouters() {
    startAsDr(multipoint());
    pass(30 * SECOND);
    BfdSession head = sessions(BfdSession.Type.MULTIPOINT_HEAD).get(0);

    assertThat(lastHello().options()).endsWith(new BfdDiscriminator(head.localDiscriminator()));
    assertThat(head.peer()).hasToString("224.0.0.13");
    assertThat(bfd.get(0).message().myDiscriminator()).isEqualTo(head.localDiscriminator());
    assertThat(snapshot().statistics().sent().bfd()).isGreaterThan(3000);
  }

  @ParameterizedTest
  @CsvSource({"NEVER, 0, 0", "IN_ROLE, 0, 1", "ALWAYS, 1, 1"})
  void policySaysWhenWeAreAHead(PimConfig.BfdHead policy, int waiting, int backup) {
    start(multipoint().bfdHead(policy));
    hear(1, naming(30, ip(1)));
    assertThat(snapshot().bfdSessions()).hasSize(waiting);

    pass(106 * SECOND);
    assertThat(snapshot().bfdSessions()).hasSize(backup);
  }

  @Test
  void headThatLosesItsRoleWithdrawsTheOptionAndThenSaysAdminDown() {
    startAsBdr(multipoint());
    hear(3, naming(25, ip(1)));

    assertThat(order).startsWith("hello", "bfd");
    assertThat(lastHello().bfdDiscriminator()).isEmpty();
    pass(SECOND);
    assertThat(bfd).extracting(p -> p.message().state()).containsOnly(BfdState.ADMIN_DOWN);
    assertThat(snapshot().bfdSessions()).isEmpty();
  }

  @Test
  void candidateIsAHeadWhileListedOrStillForwarding() {
    DrlbList ours = new DrlbList(ZERO, ZERO, ZERO, List.of(ip(2)));
    start(multipoint().drlb(DrlbConfig.builder().build()));
    hear(3, naming(25, ip(1)));
    hear(1, naming(30, ip(1), new DrlbCapability(0), ours));
    pass(106 * SECOND);
    assertThat(lastHello().bfdDiscriminator()).isPresent();

    addReady(SG);
    hear(1, naming(30, ip(1), new DrlbCapability(0)));
    assertThat(lastHello().bfdDiscriminator()).isPresent();
    pim.dataArrived(now, SG);
    assertThat(lastHello().bfdDiscriminator()).isEmpty();
  }

  @Test
  void silentHeadIsDeletedAtItsDetectionTime() {
    watchDr();
    pass(30 * MILLISECOND - 1);
    assertThat(events).isEmpty();

    pass(1);
    assertThat(log())
        .contains("DR 192.0.2.2, BDR none (sticky): 192.0.2.1 lost: BFD detection time expired");
    assertThat(snapshot().statistics().received().bfd()).isOne();
  }

  @Test
  void headThatSaysDownIsDeleted() {
    watchDr();
    hearBfd(1, "43", 77, 0, 255);

    assertThat(log()).contains("neighbour 192.0.2.1 lost: BFD session down");
  }

  @Test
  void adminDownAWithdrawnOptionAndANewDiscriminatorDeleteNobody() {
    List<Runnable> endings =
        List.of(
            () -> hearBfd(1, "03", 77, 0, 255),
            () -> hear(1, naming(30, ip(1))),
            () -> hear(1, naming(30, ip(1), new BfdDiscriminator(78))));
    for (Runnable ending : endings) {
      watchDr();
      ending.run();
      pass(SECOND);
      assertThat(pim.roles().dr()).hasValue(ip(1));
    }
  }

  @Test
  void tailsComeOnlyFromHellosAndNeedTheirSourceDiscriminatorAndTtl255() {
    startAsBdr(multipoint(), HEAD);

    assertThat(List.of(hearHeadUp(3), hearBfd(1, "c3", 78, 0, 255)))
        .containsOnly(Disposition.DISCARDED);
    assertThat(events).as("nothing for an operator to mend").isEmpty();
    assertThat(hearBfd(1, "c3", 77, 0, 254)).isEqualTo(Disposition.DISCARDED);
    pass(SECOND);
    assertThat(tails()).extracting(BfdSession::peer).containsExactly(ip(1));
    assertThat(pim.isNeighbor(ip(1))).as("its session never came Up").isTrue();
    assertThat(snapshot().statistics().received().bfd()).isZero();
  }

  @Test
  void drSendsANewListAtOnceWhenACandidateFails() {
    startAsDr(multipoint().drlb(DrlbConfig.builder().build()));
    hear(3, naming(20, ip(2), new DrlbCapability(0), HEAD));
    hearHeadUp(3);
    pass(30 * MILLISECOND);

    assertThat(lastHello().drlbList().orElseThrow().candidates()).containsExactly(ip(2));
  }

  @Test
  void failedAssertWinnerTakesItsAssertStateWithIt() {
    startAsBdr(
        multipoint().drlb(DrlbConfig.builder().build()),
        HEAD,
        new DrlbCapability(0),
        new DrlbList(ZERO, ZERO, ZERO, List.of(ip(2))));
    hearHeadUp(1);
    addReady(SG);
    hearAssert(1, SG, new AssertMetric(false, 1, 1));
    assertThat(state(SG)).isEqualTo(FlowState.STANDBY);
    pass(30 * MILLISECOND);

    assertThat(state(SG)).isEqualTo(FlowState.FORWARD);
  }

  @Test
  void ourOwnStallFailsNobodyAndIsFollowedByAHello() {
    watchDr();
    now += 100 * MILLISECOND;
    hearHeadUp(1);
    pim.advance(now);

    assertThat(pim.isNeighbor(ip(1))).isTrue();
    assertThat(hellos).hasSize(1);
  }

  @Test
  void deletedNeighborThatIsHeardAgainIsAskedForItsHelloABoundedNumberOfTimes() {
    watchDr();
    pass(SECOND);
    forget();
    hearHeadUp(1);
    assertThat(lastHello().options()).extracting(HelloOption::type).endsWith(65101, 39);
    assertThat(pim.isNeighbor(ip(1))).isFalse();

    for (int i = 0; i < 100; i++) {
      pass(10 * MILLISECOND);
      hearHeadUp(1);
    }
    assertThat(hellos).filteredOn(h -> h.message().options().contains(REQUEST)).hasSize(4);
    for (int i = 0; i < 3000; i++) {
      pass(10 * MILLISECOND);
      hearHeadUp(1);
    }
    assertThat(hellos).filteredOn(h -> h.message().options().contains(REQUEST)).hasSize(20);
  }

  @Test
  void requestIsAnsweredAtOnceEachTime() {
    startAsBdr(multipoint());
    hear(1, naming(30, ip(1), REQUEST));
    hear(1, naming(30, ip(1), REQUEST));

    assertThat(hellos).hasSize(2);
    assertThat(lastHello().options()).doesNotContain(REQUEST);
  }

  @Test
  void failedNeighborIsListenedForUntilItSaysGoodbyeOrFiveMinutesPass() {
    watchDr();
    pass(299 * SECOND);
    assertThat(tails()).hasSize(1);
    pass(32 * SECOND);
    assertThat(tails()).isEmpty();

    watchDr();
    pass(SECOND);
    hearGoodbye(1);
    assertThat(tails()).isEmpty();
  }

  @Test
  void sessionLimitPrefersLivingNeighborsAndIsReported() {
    startAsBdr(config().bfd(fast().maxSessions(1).build()), HEAD);
    hear(3, naming(10, ip(1), HEAD));
    assertThat(log()).contains("BFD session limit reached: 192.0.2.3");

    hearHeadUp(1);
    pass(SECOND);
    hear(3, naming(10, ip(1), HEAD));
    assertThat(tails()).extracting(BfdSession::peer).containsExactly(ip(3));
  }

  @Test
  void pointToPointWatchesEveryNeighborWithNoOption() {
    startAsBdr(pointToPoint());
    long ours = sessions(BfdSession.Type.POINT_TO_POINT).get(0).localDiscriminator();
    hearBfd(1, "80", 77, ours, 255);
    pass(30 * MILLISECOND);

    assertThat(log()).contains("neighbour 192.0.2.1 lost: BFD detection time expired");
    assertThat(lastHello().bfdDiscriminator()).isEmpty();
  }

  @Test
  void modeAndTimersCanChangeWithoutLosingANeighbor() {
    watchDr();
    reconfigure(config().bfd(fast().multiplier(5).build()));
    pass(10 * MILLISECOND);
    assertThat(bfd.get(bfd.size() - 1).message().detectMult()).isEqualTo(5);

    reconfigure(pointToPoint());
    pass(SECOND);
    assertThat(snapshot().bfdSessions())
        .extracting(status -> status.session().type())
        .containsExactly(BfdSession.Type.POINT_TO_POINT);

    reconfigure(config());
    pass(10 * SECOND);
    assertThat(snapshot().bfdSessions()).isEmpty();
    assertThat(pim.roles().dr()).hasValue(ip(1));
  }

  @Test
  void hardwareIsToldOfSessionsAndReportsTheirState() {
    startAsBdr(config().bfd(fast().offloaded(true).build()), HEAD);
    assertThat(hardware)
        .extracting(BfdSession::peer)
        .containsExactly(ip(1), ip(0).family().allPimRouters());

    pim.bfdStateChanged(now, hardware.get(0), BfdState.UP);
    pim.bfdStateChanged(now, hardware.get(0), BfdState.DOWN);
    assertThat(pim.roles().dr()).hasValue(ip(2));
    assertThat(lastHello().options()).doesNotContain(REQUEST);
    pim.bfdStateChanged(now, hardware.get(0), BfdState.UP);
    assertThat(lastHello().options()).contains(REQUEST);

    pim.stop(now);
    assertThat(hardware).isEmpty();
    assertThat(bfd).isEmpty();
  }

  @Test
  void failingPortsAreReported() {
    broken = true;
    startAsDr(multipoint());
    assertThat(problems(Problem.SEND_FAILED)).isGreaterThan(1000);

    startAsDr(config().bfd(fast().offloaded(true).build()));
    assertThat(problems(Problem.OFFLOAD_FAILED)).isOne();
  }

  @Test
  void neighborIsWatchedAgainAfterOurAddressChanges() {
    watchDr();
    pim.setAddresses(now, InterfaceAddresses.of(ip(7), 24));

    assertThat(tails()).extracting(BfdSession::peer).containsExactly(ip(1));
  }

  @Test
  void turningBfdOffClosesTheSessionsKeptForFailedNeighbors() {
    watchDr();
    pass(SECOND);
    assertThat(log()).anyMatch(line -> line.startsWith("BFD tail of 192.0.2.1 is down"));
    assertThat(tails()).hasSize(1);

    reconfigure(config());
    assertThat(tails()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void onlyASessionBeyondTheLimitIsAProblem(BfdConfig.Mode mode) {
    startAsBdr(config().bfd(fast().mode(mode).maxSessions(1).build()), HEAD);
    assertThat(problems(Problem.BFD_SESSION_LIMIT)).isZero();

    hear(3, naming(1, ip(1), HEAD));
    assertThat(problems(Problem.BFD_SESSION_LIMIT)).isOne();
  }
}
