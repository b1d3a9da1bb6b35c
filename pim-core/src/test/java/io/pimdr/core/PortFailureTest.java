package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PortFailureTest extends ClaimsFixture {
  private Predicate<Flow> full = flow -> false;
  private Predicate<Flow> throwing = flow -> false;
  private Runnable onCommit = () -> {};
  private Runnable onRegister = () -> {};
  private Runnable onEvent = () -> {};
  private boolean socketFull;
  private boolean noRoom;
  private boolean optionalCallsThrow;
  private final List<Long> attempts = new ArrayList<>();

  private static void fail() {
    throw new IllegalStateException("ASIC");
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    attempts.add(now);
    if (throwing.test(flow)) {
      fail();
    }
    return !full.test(flow) && !(noRoom && state != FlowState.IDLE) && super.setFlow(flow, state);
  }

  @Override
  public boolean hasGroups() {
    return failIfOptional();
  }

  @Override
  public int backlog() {
    failIfOptional();
    return 0;
  }

  @Override
  public boolean queryReceivers() {
    return failIfOptional();
  }

  private boolean failIfOptional() {
    if (optionalCallsThrow) {
      fail();
    }
    return false;
  }

  @Override
  public void setRegistering(boolean registering) {
    onRegister.run();
    super.setRegistering(registering);
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    return !socketFull && super.sendPim(source, packet, length);
  }

  @Override
  public void commit() {
    onCommit.run();
    super.commit();
  }

  @Override
  public void event(PimEvent event) {
    onEvent.run();
    super.event(event);
  }

  @Test
  void fullPlaneIsReportedAndRetriedWithBackOffUntilItHolds() {
    startAsDr(config());
    full = SG::equals;
    long start = now;
    addReady(SG);
    assertThat(log()).containsExactly("could not install forwarding state: " + SG);
    assertThat(status(SG).installed()).hasValue(IDLE);
    assertThat(status(SG).toString()).endsWith("here FORWARD, tree not ready, not installed");
    assertThat(snapshot().flows().pending()).isOne();

    pass(3 * SECOND);
    full = flow -> false;
    pass(100 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(attempts)
        .extracting(at -> (at - start) / MILLISECOND)
        .containsExactly(0L, 10L, 30L, 70L, 150L, 310L, 630L, 1270L, 2270L, 3270L);
  }

  @Test
  void flowThatIsNotInstalledWinsNoAssert() {
    startAsBdr(config());
    addReady(SG);
    full = SG::equals;
    hear(1, naming(0, ip(2)));
    hearAssert(1, SG, AssertMetric.releasing(false));

    assertThat(asserts).isEmpty();
    assertThat(status(SG).assertWinner()).isEmpty();
  }

  @Test
  void flowsThatAlwaysThrowNeitherStallUsNorStarveTheOthers() {
    startAsDr(config());
    throwing = flow -> !flow.equals(flow(199));
    pim.addFlows(now, IntStream.range(0, 200).mapToObj(Fixture::flow).toList(), null);
    assertThat(attempts).hasSize(32);
    assertThat(status(flow(0)).installed()).isEmpty();
    pass(10 * MILLISECOND);
    assertThat(attempts).hasSize(64);

    pass(SECOND);
    assertThat(plane).containsOnlyKeys(flow(199));
    throwing = flow -> false;
    pass(SECOND);
    assertThat(plane).hasSize(200);
  }

  @Test
  void flowIsKeptUntilItsRemovalHolds() {
    startAsDr(config());
    addReady(SG);
    throwing = SG::equals;
    pim.removeFlow(now, SG);
    assertThat(status(SG).wanted()).isEqualTo(IDLE);

    throwing = flow -> false;
    pass(SECOND);
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(pim.flowStatus(SG)).isEmpty();
  }

  @Test
  void notDrainedWhileThePlaneMayStillForward() {
    startAsDr(config());
    pim.addFlow(now, SG, null);
    hear(3, naming(10, ip(2)));
    throwing = SG::equals;
    pim.drain(now);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);

    throwing = flow -> false;
    pass(SECOND);
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINED);
  }

  @Test
  void failedCommitGivesEverythingAgain() {
    startAsDr(config());
    addReady(SG);
    addReady(flow(2));
    onCommit = PortFailureTest::fail;
    pim.removeFlow(now, flow(2));
    onCommit = () -> {};
    plane.clear();
    registering = false;
    pass(10 * MILLISECOND);

    assertThat(plane).containsOnly(Map.entry(SG, FORWARD), Map.entry(flow(2), IDLE));
    assertThat(registering).isTrue();
  }

  @Test
  void registerDutyIsRetriedAndTheHelloStillGoes() {
    startAsBdr(config());
    onRegister = PortFailureTest::fail;
    hearGoodbye(1);
    assertThat(lastHello().drAddress()).hasValue(ip(2));

    onRegister = () -> {};
    pass(10 * MILLISECOND);
    assertThat(registering).isTrue();
  }

  @Test
  void retryGoesOnAfterAStop() {
    startAsDr(config());
    addReady(SG);
    throwing = SG::equals;
    pim.stop(now);
    throwing = flow -> false;
    pass(SECOND);

    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void hostCanAskForTheWholeStateAgain() {
    startAsDr(config());
    addReady(SG);
    forget();
    pim.resync(now);

    assertThat(order).containsExactly("register", "flow", "commit");
  }

  @Test
  void inputFromTheSinkIsRefusedAndReported() {
    startAsDr(config());
    onCommit = () -> pim.stop(now);
    pim.addFlow(now, SG, null);

    assertThat(log()).singleElement().asString().contains("commit", "from its own sink");
    assertThat(snapshot().operStatus()).isTrue();
  }

  @Test
  void eventListenerThatThrowsIsCounted() {
    startAsBdr(config());
    onEvent = PortFailureTest::fail;
    hearGoodbye(1);

    assertThat(problems(Problem.EVENT_FAILED)).isEqualTo(2);
  }

  @Test
  void eventListenerThatGivesAnInputIsToldWhyItFailed() {
    startAsBdr(config());
    onEvent =
        () -> {
          onEvent = () -> {};
          pim.stop(now);
        };
    hearGoodbye(1);

    assertThat(log())
        .anyMatch(
            line ->
                line.contains("could not report an event") && line.contains("from its own sink"));
  }

  @Test
  void packetsAndTimersAreRefusedFromInsideTheSinkToo() {
    startAsDr(config());
    List<Runnable> inputs =
        List.of(
            () -> hearGoodbye(9),
            () -> pim.receiveBfd(now, ip(9), 255, new byte[0], 0, 0),
            () -> pim.advance(now));
    List<Throwable> refusals = new ArrayList<>();
    onCommit = () -> inputs.forEach(input -> refusals.add(catchThrowable(input::run)));
    pim.addFlow(now, SG, null);

    assertThat(refusals)
        .hasSize(3)
        .hasOnlyElementsOfType(IllegalStateException.class)
        .doesNotContainNull();
  }

  @Test
  void helloThatIsRefusedIsNotCountedAndIsSentASecondLater() {
    startAsDr(config());
    passPeriodicHello();
    long sent = snapshot().statistics().sent().hello();
    socketFull = true;
    pass(30 * SECOND);
    socketFull = false;
    assertThat(log()).containsExactly("could not send: Hello");
    assertThat(snapshot().statistics().sent().hello()).isEqualTo(sent);

    long refusedAt = now;
    pass(2 * SECOND);
    assertThat(hellos).extracting(Sent::at).containsExactly(refusedAt + SECOND);
  }

  @Test
  void sourceWithNoRoomOnStandbyIsDroppedIfThePlaneHasRefusedItsGroupToo() {
    startAsBdr(config(), CLAIMS);
    addReady(STAR_G);
    addReady(SG);
    tell(1, withdraws(SG));
    noRoom = true;
    tell(1, withdraws(STAR_G));
    tell(1, owns(SG));

    assertThat(state(SG)).isEqualTo(FlowState.IDLE);
  }

  @Test
  void flowThatThePlaneRefusesIsOfferedToTheOthers() {
    startAsDr(config());
    hear(3, naming(10, ip(2), CLAIMS));
    for (int round = 0; round < 2; round++) {
      pass(100 * SECOND);
      forget();
      noRoom = true;
      pim.addFlow(now, SG, null);
      pass(400 * MILLISECOND);
      assertThat(said()).containsExactly(withdraws(SG));
      noRoom = false;
      pass(SECOND);
      pim.treeReady(now, SG, 110, 20);
      pim.removeFlow(now, SG);
    }
  }

  @Test
  void refusalThatLastsIsBlamedOnThePlane() {
    startAsBdr(config(), CLAIMS);
    addReady(SG);
    noRoom = true;
    hear(1, naming(0, ip(1), CLAIMS));
    pass(11 * SECOND);

    assertThat(notices(Problem.CANNOT_DELIVER))
        .singleElement()
        .asString()
        .endsWith("the forwarding plane refuses it");
  }

  @Test
  void optionalCallsThatThrowAreReportedAndStopNothing() {
    optionalCallsThrow = true;
    startAsDr(config());
    addReady(SG);

    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(problems(Problem.SEND_FAILED)).as("the queries").isEqualTo(2);
    assertThat(problems(Problem.FORWARDING_FAILED)).isPositive();
    pim.dataArrived(now, SG);
    assertThat(asserts).as("with no backlog to read, we cannot say that we deliver").isEmpty();

    optionalCallsThrow = false;
    pass(MILLISECOND);
    pim.dataArrived(now, SG);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void sourceWithNoRoomOnStandbyKeepsItsEntryWhileItsGroupIsForwarded() {
    startAsBdr(config(), CLAIMS);
    addReady(STAR_G);
    addReady(SG);
    tell(1, withdraws(STAR_G));
    noRoom = true;
    tell(1, owns(SG));

    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void flowDroppedForWantOfRoomCountsAsStopped() {
    startAsBdr(config(), CLAIMS);
    addReady(SG);
    tell(1, withdraws(SG));
    noRoom = true;
    tell(1, owns(SG));

    assertThat(snapshot().flows().forwarding()).isZero();
    assertThat(status(SG).treeReady()).isFalse();
  }
}
