package io.pimdr.spi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class PimDriverTest implements PacketPort, TimerPort, ForwardingPort {
  private static final long SECOND = 1_000_000_000L;
  private static final Address SELF = Address.parse("192.0.2.2");
  private static final Address PEER = Address.parse("192.0.2.1");
  private static final Flow FLOW = Flow.anySource(Address.parse("239.1.1.1"));

  /** A Hello with only a holdtime, of 105 s. */
  private static final byte[] HELLO = HexFormat.of().parseHex("2000df93000100020069");

  private final List<String> calls = new ArrayList<>();
  private final List<PimEvent> events = new ArrayList<>();
  private long now = Long.MAX_VALUE - 50 * SECOND;
  private long deadline;
  private Runnable wakeUp;
  private int schedules;
  private boolean timerBroken;
  private boolean accepting = true;
  private Consumer<Receiver> onPoll = receiver -> {};

  private PimDriver start(PimConfig.Builder config) {
    PimDriver driver =
        PimDriver.create(
            AddressFamily.IPV4,
            config.build(),
            BfdDiscriminators.create(),
            new SplittableRandom(1),
            new PimDriver.Ports(this, this, this, events::add));
    driver.apply((pim, time) -> pim.setAddresses(time, InterfaceAddresses.of(SELF, 24)));
    driver.apply(PimInterface::start);
    return driver;
  }

  private static Disposition hello(Receiver receiver) {
    return receiver.receivePim(PEER, AddressFamily.IPV4.allPimRouters(), HELLO, 0, HELLO.length);
  }

  private void fire() {
    Runnable pending = wakeUp;
    wakeUp = null;
    pending.run();
  }

  private void pass(long nanos) {
    long end = now + nanos;
    while (wakeUp != null && deadline - end <= 0) {
      now = deadline;
      fire();
    }
    now = end;
  }

  @Test
  void outputsReachTheirPorts() {
    PimDriver driver = start(PimConfig.rfc7761Builder().bfd(BfdConfig.builder().build()));
    driver.apply((pim, time) -> pim.addFlow(time, FLOW, null));
    pass(5 * SECOND);

    assertThat(calls)
        .containsSubsequence("register true", "commit", "bfd", FLOW + " FORWARD", "commit", "pim");
    assertThat(events).hasAtLeastOneElementOfType(PimEvent.RolesChanged.class);
    assertThat(driver.snapshot().statistics().problems()).isEmpty();
  }

  @Test
  void driverMayMoveBetweenThreadsButTwoAtOnceAreToldSo() {
    PimDriver driver = start(PimConfig.builder());
    Executor other = task -> new Thread(task, "igmp").start();

    CompletableFuture.runAsync(() -> hello(driver), other).join();
    driver.apply(
        (pim, time) ->
            assertThat(CompletableFuture.runAsync(() -> driver.apply(PimInterface::stop), other))
                .failsWithin(Duration.ofSeconds(10))
                .withThrowableThat()
                .withMessageContaining("called on thread 'igmp' while thread"));

    assertThat(driver.view().isNeighbor(PEER)).isTrue();
  }

  @Test
  void portsThatAreFullAreReported() {
    accepting = false;
    PimDriver driver = start(PimConfig.rfc7761Builder().bfd(BfdConfig.builder().build()));
    driver.apply((pim, time) -> pim.addFlow(time, FLOW, null));
    pass(5 * SECOND);

    assertThat(driver.snapshot().statistics().sent())
        .isEqualTo(new PimSnapshot.PacketCounts(0, 0, 0));
    assertThat(driver.snapshot().flows().pending()).isOne();
  }

  @Test
  void offloadWithoutHardwareIsReported() {
    PimDriver driver =
        start(PimConfig.rfc7761Builder().bfd(BfdConfig.builder().offloaded(true).build()));
    driver.close();

    assertThat(driver.snapshot().statistics().problems()).containsEntry(Problem.OFFLOAD_FAILED, 2L);
  }

  @Test
  void timerFollowsAnInputThatBringsTheDeadlineForwardAndNoOther() {
    PimDriver driver = start(PimConfig.builder());
    pass(6 * SECOND);
    assertThat(hello(driver)).isEqualTo(Disposition.ACCEPTED);
    assertThat(deadline - now).isLessThan(SECOND);

    int before = schedules;
    hello(driver);
    assertThat(driver.receiveBfd(PEER, 255, HELLO, 0, 4)).isEqualTo(Disposition.DISCARDED);
    assertThat(schedules).isEqualTo(before);
    pass(105 * SECOND);
    assertThat(driver.view().isNeighbor(PEER)).isFalse();
  }

  @Test
  void packetsThatQueuedDuringAStallAreReadBeforeTheTimersRun() {
    PimDriver driver = start(PimConfig.builder());
    hello(driver);
    now += 200 * SECOND;
    onPoll = PimDriverTest::hello;
    fire();

    assertThat(events).noneMatch(PimEvent.NeighborDown.class::isInstance);
  }

  @Test
  void stallAfterThePollFiresNoTimerEither() {
    PimDriver driver = start(PimConfig.builder());
    hello(driver);
    onPoll = receiver -> now += 200 * SECOND;
    fire();

    assertThat(driver.view().isNeighbor(PEER)).isTrue();
  }

  @Test
  void pollThatThrowsStopsNoTimer() {
    start(PimConfig.builder());
    onPoll =
        receiver -> {
          throw new IllegalStateException("socket");
        };

    assertThatIllegalStateException().isThrownBy(() -> pass(5 * SECOND)).withMessage("socket");
    assertThat(calls).contains("pim");
    assertThat(wakeUp).isNotNull();
  }

  @Test
  void timerThatThrowsIsSetAtTheNextInput() {
    PimDriver driver = start(PimConfig.builder());
    timerBroken = true;
    assertThatIllegalStateException().isThrownBy(() -> pass(5 * SECOND));

    timerBroken = false;
    driver.receiveBfd(PEER, 255, HELLO, 0, 4);
    assertThat(wakeUp).isNotNull();
  }

  @Test
  void closeSaysGoodbyeAndLeavesNoTimer() {
    PimDriver driver = start(PimConfig.builder());
    pass(5 * SECOND);
    calls.clear();
    driver.close();
    driver.apply(PimInterface::start);
    driver.receiveBfd(Address.parse("192.0.2.9"), 255, new byte[0], 0, 0);

    assertThat(driver.snapshot().operStatus()).isFalse();
    assertThat(calls).containsExactly("register false", "commit", "pim");
    assertThat(wakeUp).isNull();
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    calls.add("pim");
    return accepting;
  }

  @Override
  public boolean sendBfd(Address from, Address to, int sourcePort, byte[] packet, int length) {
    calls.add("bfd");
    return accepting;
  }

  @Override
  public void poll(Receiver receiver) {
    onPoll.accept(receiver);
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    if (timerBroken) {
      throw new IllegalStateException("timer");
    }
    this.deadline = deadline;
    this.wakeUp = wakeUp;
    schedules++;
  }

  @Override
  public void cancel() {
    wakeUp = null;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    calls.add(flow + " " + state);
    return accepting;
  }

  @Override
  public void setRegistering(boolean registering) {
    calls.add("register " + registering);
  }

  @Override
  public void commit() {
    calls.add("commit");
  }
}
