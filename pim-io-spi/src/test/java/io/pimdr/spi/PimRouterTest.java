package io.pimdr.spi;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A router on the host's loop. Two of its interfaces may share a LAN, and so be neighbours. */
class PimRouterTest {
  static final Flow FLOW = Flow.of(Address.parse("198.51.100.7"), Address.parse("232.1.1.1"));
  static final Address PEER = Address.parse("192.0.2.9");

  /** A Hello with only a holdtime, of 105 s. */
  static final byte[] HELLO = HexFormat.of().parseHex("2000df93000100020069");

  private final VirtualTimer timer = new VirtualTimer();
  private final List<RuntimeException> errors = new ArrayList<>();
  private final List<DrainStatus> statuses = new ArrayList<>();
  private final PimRouter router =
      PimRouter.builder()
          .random(new SplittableRandom(1)::split)
          .onError(errors::add)
          .onDrainChanged(statuses::add)
          .onLoop(timer);

  static Disposition hello(PacketPort.Receiver receiver) {
    return receiver.receivePim(PEER, IPV4.allPimRouters(), HELLO, 0, HELLO.length);
  }

  private Host alone(String name) {
    return new Host(router, name, "192.0.2.1", PimConfig.rfc7761Builder());
  }

  @Test
  void oneTimerServesInterfacesThatComeAndGo() {
    SplittableRandom random = new SplittableRandom(2);
    List<Host> hosts = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      hosts.add(alone("eth" + i));
      timer.pass(ofSeconds(1));
      if (random.nextInt(3) == 0) {
        assertThat(router.remove(hosts.remove(random.nextInt(hosts.size())).lan)).isCompleted();
      }
    }
    timer.pass(ofSeconds(10));
    hosts.forEach(host -> host.pimSent = 0);
    timer.pass(ofSeconds(90));

    assertThat(hosts).allMatch(host -> host.pimSent == 3);
    assertThat(router.interfaces()).isEqualTo(hosts.stream().map(host -> host.lan).toList());
    assertThat(errors).isEmpty();
  }

  @Test
  void nameIsTakenOncePerFamilyAndFreedByRemoval() {
    Host first = alone("eth0");
    Host v6 = new Host(router, "eth0", "fe80::1", PimConfig.builder());

    assertThatIllegalArgumentException()
        .isThrownBy(() -> alone("eth0"))
        .withMessageContaining("eth0");
    assertThat(router.find("eth0", IPV6)).contains(v6.lan);
    assertThat(router.remove(first.lan)).isCompleted();
    Host second = alone("eth0");
    assertThat(router.remove(first.lan)).isCompleted();
    assertThat(router.find("eth0", IPV4)).contains(second.lan);
  }

  @Test
  void removedInterfaceSaysGoodbyeAndTakesNoMore() {
    Host a = alone("a");
    Host b = new Host(router, "b", "192.0.2.2", PimConfig.rfc7761Builder()).beside(a);
    timer.pass(ofSeconds(10));
    assertThat(b.lan.view().isNeighbor(a.address)).isTrue();

    assertThat(router.remove(a.lan)).isCompleted();
    a.lan.apply(PimInterface::start);
    timer.pass(ofSeconds(10));

    assertThat(b.lan.view().isNeighbor(a.address)).isFalse();
    assertThat(hello(a.lan)).isEqualTo(Disposition.DISCARDED);
    assertThat(a.lan.snapshot()).isCompletedExceptionally();
  }

  @Test
  void inputsReturnValuesAndPortsMayAnswerAtOnce() {
    Host host = new Host(router, "a", "192.0.2.1", PimConfig.rfc7761Builder().maxFlows(1));
    Flow second = Flow.anySource(Address.parse("239.1.1.1"));

    assertThat(host.lan.call((pim, now) -> pim.addFlow(now, FLOW, null)))
        .isCompletedWithValue(true);
    assertThat(host.lan.call((pim, now) -> pim.addFlow(now, second, null)))
        .isCompletedWithValue(false);
    assertThat(host.lan.view().flowStatus(FLOW).orElseThrow().treeReady()).isTrue();
    assertThat(host.plane).containsEntry(FLOW, FlowState.FORWARD);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> host.lan.apply((pim, now) -> pim.neighborLost(now, IPV6.zero())));
  }

  @Test
  void drainHasOneStatusThatWaitsForTheLastInterface() {
    Host lone = alone("lone");
    Host behind = alone("behind");
    hello(behind.lan);
    assertThat(router.whenDrained()).isCompletedExceptionally();

    router.drain();
    CompletableFuture<Void> drained = router.whenDrained();
    assertThat(behind.lan.view().drainStatus()).isEqualTo(DrainStatus.DRAINED);
    assertThat(router.drainStatus()).isEqualTo(DrainStatus.NO_SUCCESSOR);
    Host late = alone("late");
    hello(lone.lan);
    assertThat(drained).isNotDone();
    hello(late.lan);

    assertThat(drained).isCompleted();
    router.resume();
    assertThat(late.lan.view().drainStatus()).isEqualTo(DrainStatus.IN_SERVICE);
    assertThat(statuses)
        .containsExactly(
            DrainStatus.DRAINING,
            DrainStatus.NO_SUCCESSOR,
            DrainStatus.DRAINED,
            DrainStatus.IN_SERVICE);
  }

  @Test
  void closingIsNotDraining() {
    alone("a");
    router.drain();
    CompletableFuture<Void> drained = router.whenDrained();

    router.close();

    assertThat(drained).isCompletedExceptionally();
    assertThat(statuses).doesNotContain(DrainStatus.DRAINED);
    assertThat(timer.isSet()).isFalse();
    assertThat(router.snapshot()).isCompletedExceptionally();
    assertThatIllegalStateException().isThrownBy(() -> alone("b"));
  }

  @Test
  void packetsThatQueuedDuringAStallAreReadBeforeTheTimersRun() {
    Host host = alone("a");
    hello(host.lan);
    timer.now += ofSeconds(200).toNanos();
    host.onPoll = receiver -> assertThat(hello(receiver)).isEqualTo(Disposition.ACCEPTED);

    timer.pass(ofSeconds(0));

    assertThat(host.events).doesNotHaveAnyElementsOfTypes(PimEvent.NeighborDown.class);
    assertThat(host.pimSent).isPositive();
  }

  @Test
  void pollThatThrowsStopsNoTimer() {
    Host broken = alone("a");
    Host sound = alone("b");
    broken.onPoll =
        receiver -> {
          throw new IllegalStateException("no socket");
        };

    timer.pass(ofSeconds(10));

    assertThat(errors).isNotEmpty().allMatch(e -> e.getMessage().equals("no socket"));
    assertThat(broken.pimSent).isEqualTo(sound.pimSent).isPositive();
  }

  @Test
  void timersRunInTheMidstOfWorkOnEveryInterface() {
    Host head =
        new Host(
            router, "a", "192.0.2.1", PimConfig.rfc7761Builder().bfd(BfdConfig.builder().build()));
    timer.pass(ofSeconds(10));
    List<Long> sent = new ArrayList<>(List.of(timer.now));
    head.onBfd = packet -> sent.add(timer.now);

    head.lan.apply(
        (pim, now) -> {
          for (int i = 0; i < 1000; i++) {
            head.lan.apply((slow, then) -> timer.now += 1_000_000);
          }
        });

    assertThat(sent).hasSizeBetween(10, 16);
  }

  private Host watched(String name, String ip, BfdConfig.Mode mode) {
    BfdConfig bfd = BfdConfig.builder().mode(mode).interval(ofMillis(10)).build();
    return new Host(router, name, ip, PimConfig.rfc7761Builder().bfd(bfd));
  }

  @ParameterizedTest
  @EnumSource
  void ordinaryBfdSharesWakeUpsAndPollsNobodyButASilenceIsOnTime(BfdConfig.Mode mode) {
    List<Host> hosts = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      hosts.add(watched("b" + i, "192.0.2.1", mode).beside(watched("a" + i, "192.0.2.2", mode)));
    }
    timer.pass(ofSeconds(15));
    Host backup = hosts.get(7);
    long[] lastHeard = {timer.now};
    backup.peer.onBfd = packet -> lastHeard[0] = backup.peer.cut ? lastHeard[0] : timer.now;
    backup.onPoll = receiver -> errors.add(new IllegalStateException("polled"));
    timer.wakeUps = 0;
    long heard = backup.lan.snapshot().join().statistics().received().bfd();
    long sent = backup.peer.lan.snapshot().join().statistics().sent().bfd();
    timer.pass(ofSeconds(1));
    assertThat(timer.wakeUps).isLessThan(1100);
    assertThat(backup.lan.snapshot().join().statistics().received().bfd() - heard)
        .isBetween(100L, 134L)
        .isEqualTo(backup.peer.lan.snapshot().join().statistics().sent().bfd() - sent);
    assertThat(errors).isEmpty();

    backup.onPoll = receiver -> {};
    backup.peer.cut = true;
    timer.pass(ofMillis(30).minusNanos(timer.now - lastHeard[0] + 1));
    assertThat(backup.lan.view().roles().isDr(backup.address)).isFalse();
    timer.pass(Duration.ofNanos(1));

    assertThat(hosts).filteredOn(h -> h.lan.view().roles().isDr(h.address)).containsOnly(backup);
  }

  @Test
  void bfdSendThatThrowsIsReported() {
    Host head = watched("a", "192.0.2.1", BfdConfig.Mode.MULTIPOINT);
    timer.pass(ofSeconds(10));
    head.onBfd =
        packet -> {
          throw new IllegalStateException("no buffer");
        };

    timer.pass(ofMillis(10));

    assertThat(head.events).last().asString().contains("could not send: BFD", "no buffer");
  }

  @Test
  void anotherThreadIsToldSo() {
    Host host = alone("a");
    List<Runnable> calls =
        List.of(
            () -> hello(host.lan),
            () -> host.lan.receiveBfd(PEER, 255, HELLO, 0, 4),
            () -> host.lan.apply(PimInterface::stop),
            () -> host.lan.dataArrived(FLOW),
            host.lan::view,
            () -> alone("b"),
            router::drain,
            router::close);

    for (Runnable call : calls) {
      assertThat(CompletableFuture.runAsync(call, task -> new Thread(task, "igmp").start()))
          .failsWithin(ofSeconds(10))
          .withThrowableThat()
          .withMessageContaining("on thread 'igmp'");
    }
    assertThat(router.snapshot().join().interfaces())
        .singleElement()
        .matches(lan -> lan.state().operStatus());
  }

  @Test
  void staticTestAgreesWithTheInterface() {
    for (boolean hostAsserts : List.of(false, true)) {
      PimConfig.Builder config = PimConfig.builder().hostAsserts(hostAsserts);
      Host host = new Host(router, "a" + hostAsserts, "192.0.2.1", config);
      for (int first = 0; first < 256; first++) {
        for (int length = 0; length < 6; length++) {
          byte[] bytes = {9, (byte) first, 0, 0, 0, 0};
          Disposition result = host.lan.receivePim(PEER, IPV4.allPimRouters(), bytes, 1, length);

          assertThat(PimRouter.isOurs(bytes, 1, length, hostAsserts))
              .as("%s bytes that start with %x", length, first)
              .isEqualTo(result != Disposition.NOT_HANDLED);
        }
      }
    }
  }
}
