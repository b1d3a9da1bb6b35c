package io.pimdr.spi;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.spi.PimRouterTest.FLOW;
import static io.pimdr.spi.PimRouterTest.PEER;
import static io.pimdr.spi.PimRouterTest.hello;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Throwables;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PimCodec;
import io.pimdr.core.Disposition;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One interface is in trouble, on the host's loop, and another LAN must not notice. */
class IsolationTest {
  private static final int EVENT_LIMIT = 20;
  private static final long HELLO_COST = 120_000;
  private static final int SENDERS = 3000;

  private final VirtualTimer timer = new VirtualTimer();
  private final List<Throwable> errors = new ArrayList<>();
  private final PimRouter router =
      PimRouter.builder()
          .random(new SplittableRandom(1)::split)
          .queueLimit(1000)
          .eventLimit(EVENT_LIMIT)
          .onError(e -> errors.add(Throwables.getRootCause(e)))
          .onLoop(timer);
  private final Host troubled = watched("a", "192.0.2.2").beside(watched("b", "192.0.2.1"));
  private final Host sound = watched("c", "192.0.2.1").beside(watched("d", "192.0.2.2"));
  private long lastBfd;
  private long longestSilence;
  private long hellosRead;

  private Host watched(String name, String ip) {
    BfdConfig bfd = BfdConfig.builder().interval(ofMillis(10)).build();
    return new Host(
        router, name, ip, PimConfig.rfc7761Builder().helloPeriod(ofSeconds(1)).bfd(bfd));
  }

  @BeforeEach
  void settle() {
    timer.pass(ofSeconds(20));
    List.of(troubled, troubled.peer, sound, sound.peer).forEach(host -> host.events.clear());
    lastBfd = timer.now;
    sound.onBfd =
        packet -> {
          longestSilence = Math.max(longestSilence, timer.now - lastBfd);
          lastBfd = timer.now;
        };
  }

  private void assertOtherLanNoticedNothing() {
    assertThat(Math.max(longestSilence, timer.now - lastBfd)).isLessThan(ofMillis(11).toNanos());
    assertThat(sound.events).isEmpty();
    assertThat(sound.peer.events).isEmpty();
  }

  @SuppressWarnings({"unchecked", "DoNotCallSuggester"})
  static <T extends Throwable> void sneak(Throwable thrown) throws T {
    throw (T) thrown;
  }

  /** Has each Hello of a flood take time, by way of the neighbour filter, which sees them all. */
  private void chargeForHellos() {
    troubled.lan.apply(
        (pim, now) -> {
          pim.setAddresses(now, InterfaceAddresses.of(troubled.address, 8));
          pim.reconfigure(now, pim.config().toBuilder().neighborFilter(this::charge).build());
        });
  }

  private boolean charge(Address sender) {
    hellosRead++;
    timer.now += HELLO_COST;
    return true;
  }

  /** A Hello that is news each time, from one of many routers. */
  static Disposition flood(PacketPort.Receiver receiver, int number) {
    Address sender = Address.ipv4(0xc0100000 + number % SENDERS);
    List<HelloOption> options =
        List.of(
            new HelloOption.Holdtime(105),
            new HelloOption.DrPriority(0),
            new HelloOption.GenerationId(number));
    byte[] packet = PimCodec.encode(Hello.of(IPV4, options), sender);
    return receiver.receivePim(sender, IPV4.allPimRouters(), packet, 0, packet.length);
  }

  @Test
  void floodOfHellosCostsOnlyItsOwnInterfaceWhoseNeighborLasts() {
    chargeForHellos();
    long began = timer.now;
    int sent = 0;
    int refused = 0;
    // 20,000 a second, which is more than can be read; and for longer than the holdtime.
    while (timer.now - began < ofSeconds(5).toNanos()) {
      for (long due = (timer.now - began) / 50_000; sent < due; sent++) {
        refused += flood(troubled.lan, sent) == Disposition.DISCARDED ? 1 : 0;
      }
      timer.pass(ofMillis(1));
    }
    long dropped = router.snapshot().join().dropped().packets();
    timer.pass(ofSeconds(6));

    assertOtherLanNoticedNothing();
    assertThat(troubled.lan.view().isNeighbor(troubled.peer.address)).isTrue();
    assertThat(troubled.events)
        .doesNotHaveAnyElementsOfTypes(PimEvent.NeighborDown.class, PimEvent.BfdChanged.class)
        .hasSizeLessThan(5 * EVENT_LIMIT)
        .anyMatch(event -> event.toString().matches("dropped \\d+ packets .*"))
        .anyMatch(event -> event.toString().endsWith("more of its kind)"));
    assertThat(troubled.peer.events).doesNotHaveAnyElementsOfTypes(PimEvent.NeighborDown.class);
    assertThat(dropped).isBetween(sent / 2L, (long) refused);
    assertThat(errors).isEmpty();
  }

  @Test
  void pollThatHandsOverAFloodHasMostOfItQueued() {
    chargeForHellos();
    List<Long> readInPoll = new ArrayList<>();
    troubled.onPoll =
        receiver -> {
          troubled.onPoll = again -> {};
          hellosRead = 0;
          for (int i = 0; i < 1000; i++) {
            assertThat(flood(receiver, i)).isEqualTo(Disposition.ACCEPTED);
          }
          readInPoll.add(hellosRead);
        };

    timer.pass(ofSeconds(2));

    assertThat(errors).isEmpty();
    assertThat(readInPoll).containsExactly(32L);
    assertThat(troubled.lan.snapshot().join().neighbors()).hasSize(1001);
    assertOtherLanNoticedNothing();
  }

  @Test
  void fullQueueHasAPlaceForANeighborAndRoomForOtherInterfaces() {
    chargeForHellos();
    hello(troubled.lan);
    for (int i = 0; flood(troubled.lan, i) == Disposition.ACCEPTED; i++) {}

    assertThat(hello(troubled.lan)).isEqualTo(Disposition.ACCEPTED);
    assertThat(hello(troubled.lan)).isEqualTo(Disposition.DISCARDED);
    assertThat(hello(sound.lan)).isEqualTo(Disposition.ACCEPTED);
    timer.pass(Duration.ZERO);
    assertThat(sound.lan.view().isNeighbor(PEER)).isTrue();
    assertThat(hellosRead).isLessThan(200);
  }

  @Test
  void timersWaitForAHelloThatIsQueuedBehindOthers() {
    chargeForHellos();
    hello(troubled.lan);
    timer.now += ofSeconds(200).toNanos();
    troubled.onPoll =
        receiver -> {
          troubled.onPoll = again -> {};
          for (int i = 0; i < 130; i++) {
            flood(receiver, i);
          }
          hello(receiver);
        };

    timer.pass(ofMillis(100));

    assertThat(troubled.events)
        .noneMatch(
            event ->
                event instanceof PimEvent.NeighborDown down && down.reason().router().equals(PEER));
  }

  static Stream<Arguments> faults() {
    return Stream.of("sendPim", "sendBfd", "poll", "setFlow", "commit", "event")
        .flatMap(
            method ->
                Stream.of(new IOException(), new AssertionError(), new ArithmeticException())
                    .map(thrown -> Arguments.of(method, thrown)));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void whateverAPortThrowsIsReportedOnceAndRecoveredFrom(String method, Throwable thrown) {
    troubled.onCall =
        called -> {
          if (called.equals(method)) {
            sneak(thrown);
          }
        };

    troubled.lan.apply((pim, now) -> pim.addFlow(now, FLOW, null));
    flood(troubled.lan, 0); // Its sender is off the link, which makes an event.
    timer.pass(ofSeconds(5));
    troubled.onCall = called -> {};
    timer.pass(ofSeconds(20));

    assertThat(errors).containsExactly(thrown);
    assertThat(troubled.plane).containsEntry(FLOW, FlowState.FORWARD);
    assertThat(troubled.peer.lan.view().isNeighbor(troubled.address)).isTrue();
    assertOtherLanNoticedNothing();
  }

  @Test
  void inputThatQueuesItselfGivesWayToTheHostAndKeepsItsPlace() {
    List<String> order = new ArrayList<>();
    troubled.lan.apply(
        new PimDriver.Input() {
          @Override
          public void apply(PimInterface pim, long now) {
            order.add("again");
            if (order.size() < 1000) {
              troubled.lan.apply(this);
            }
          }
        });
    int before = order.size();
    sound.lan.apply((pim, now) -> order.add("other"));
    timer.pass(Duration.ZERO);

    assertThat(before).isLessThan(20);
    assertThat(order.indexOf("other")).isEqualTo(before + 1);
    assertThat(order).hasSize(1000);
  }

  @Test
  void waitThatWouldHangThrows() {
    List<CompletableFuture<?>> pending = new ArrayList<>();
    troubled.lan.apply(
        (pim, now) -> {
          pending.add(router.snapshot());
          pending.add(sound.lan.snapshot().thenApply(Object::toString));
          for (CompletableFuture<?> future : pending) {
            var unused = future.completeOnTimeout(null, 10, TimeUnit.SECONDS);
            assertThatIllegalStateException()
                .isThrownBy(future::join)
                .withMessageContaining("ever");
            assertThatIllegalStateException().isThrownBy(future::get);
          }
        });

    assertThat(pending).hasSize(2).allMatch(future -> future.join() != null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"nobody", "thenRun", "join", "exceptionally", "whenComplete", "later"})
  @SuppressWarnings("FutureReturnValueIgnored") // That is the mistake under test.
  void failureOfACallIsReportedUnlessSomebodyHandlesIt(String reader) {
    IOException thrown = new IOException();
    CompletableFuture<Object> result =
        troubled.lan.call(
            (pim, now) -> {
              sneak(thrown);
              return null;
            });
    switch (reader) {
      case "thenRun" -> result.thenRun(() -> {});
      case "join" -> assertThatThrownBy(result::join).hasCause(thrown);
      case "exceptionally" -> result.exceptionally(e -> null);
      case "whenComplete" -> result.whenComplete((value, e) -> {});
      case "later" -> result.thenRun(() -> {}).handle((value, e) -> e);
      default -> {}
    }

    timer.pass(ofSeconds(1));

    boolean ignored = reader.equals("nobody") || reader.equals("thenRun");
    assertThat(errors).isEqualTo(ignored ? List.of(thrown) : List.of());
  }
}
