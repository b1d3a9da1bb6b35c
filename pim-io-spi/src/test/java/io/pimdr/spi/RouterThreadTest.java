package io.pimdr.spi;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.spi.PimRouterTest.FLOW;
import static io.pimdr.spi.PimRouterTest.PEER;
import static io.pimdr.spi.PimRouterTest.hello;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSnapshot;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** A router on a thread of its own. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RouterThreadTest {
  private static final int LIMIT = 16;

  private final List<RuntimeException> errors = new CopyOnWriteArrayList<>();
  private final PimRouter router =
      PimRouter.builder().queueLimit(LIMIT).onError(errors::add).startThread();
  private final Host host = add("eth0");

  @AfterEach
  void close() {
    router.close();
  }

  private Host add(String name) {
    Host added = new Host(router, name, "192.0.2.1", PimConfig.rfc7761Builder());
    added.lan.snapshot().join();
    return added;
  }

  private static Flow flow(int number) {
    return Flow.of(FLOW.source(), Address.ipv4(0xe8000000 + number));
  }

  private static CompletableFuture<Void> inThread(Runnable work) {
    return CompletableFuture.runAsync(work, task -> new Thread(task).start());
  }

  /** Keeps the router's thread busy until the result is counted down. */
  private CountDownLatch hold() {
    CountDownLatch held = new CountDownLatch(1);
    CountDownLatch release = new CountDownLatch(1);
    host.lan.apply(
        (pim, now) -> {
          held.countDown();
          Uninterruptibles.awaitUninterruptibly(release);
        });
    Uninterruptibles.awaitUninterruptibly(held);
    return release;
  }

  @Test
  void manyThreadsLoseNoInput() {
    int threads = 8;
    int each = 1500;
    List<List<Integer>> seen = new ArrayList<>();
    AtomicInteger accepted = new AtomicInteger();
    List<CompletableFuture<Void>> running = new ArrayList<>();
    for (int t = 0; t < threads; t++) {
      int first = t * each;
      List<Integer> order = new ArrayList<>();
      seen.add(order);
      running.add(
          inThread(
              () -> {
                for (int i = 0; i < each; i++) {
                  int number = i;
                  host.lan.apply(
                      (pim, now) -> {
                        order.add(number);
                        pim.addFlow(now, flow(first + number), null);
                      });
                  host.lan.dataArrived(flow(first + i));
                  accepted.addAndGet(hello(host.lan) == Disposition.ACCEPTED ? 1 : 0);
                  if (i % 100 == 0) {
                    router.remove(add("eth" + first + "." + i).lan).join();
                    assertThat(router.snapshot().join().interfaces()).isNotEmpty();
                  }
                }
              }));
    }
    running.forEach(CompletableFuture::join);
    host.lan.snapshot().join(); // A packet is read no later than the turn after the next input.
    RouterSnapshot state = router.snapshot().join();

    assertThat(seen).containsOnly(IntStream.range(0, each).boxed().toList());
    assertThat(state.interfaces()).hasSize(1);
    PimSnapshot lan = state.interfaces().get(0).state();
    assertThat(lan.flows().tracked()).isEqualTo(threads * each);
    assertThat(lan.statistics().received().hello()).isEqualTo(accepted.get());
    assertThat(state.dropped().packets()).isEqualTo(threads * each - accepted.get());
    assertThat(errors).isEmpty();
  }

  @Test
  void fullQueuesOfReportsAndInputsHoldUpNoPacket() {
    CountDownLatch release = hold();
    List<Boolean> knewPeer = new ArrayList<>();
    for (int i = 0; i < LIMIT; i++) {
      assertThat(host.lan.dataArrived(flow(i))).isTrue();
      host.lan.apply((pim, now) -> knewPeer.add(pim.isNeighbor(PEER)));
    }
    CompletableFuture<Void> oneTooMany = inThread(() -> host.lan.apply((pim, now) -> {}));

    assertThat(host.lan.dataArrived(flow(0))).as("merged").isTrue();
    assertThat(host.lan.dataArrived(flow(LIMIT))).isFalse();
    for (int i = 0; i < LIMIT; i++) {
      assertThat(hello(host.lan)).isEqualTo(Disposition.ACCEPTED);
    }
    assertThat(hello(host.lan)).isEqualTo(Disposition.DISCARDED);
    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(20));
    assertThat(oneTooMany).isNotDone();
    release.countDown();
    oneTooMany.join();

    assertThat(router.snapshot().join().dropped()).isEqualTo(new RouterSnapshot.Dropped(1, 1));
    assertThat(knewPeer).hasSize(LIMIT).containsOnly(true);
  }

  @Test
  void floodOnOneInterfaceLeavesRoomForAnother() {
    Host other = add("eth1");
    CountDownLatch release = hold();
    for (int i = 0; i < LIMIT; i++) {
      assertThat(hello(host.lan)).isEqualTo(Disposition.ACCEPTED);
      assertThat(host.lan.dataArrived(flow(i))).isTrue();
    }
    List<Object> taken =
        List.of(
            hello(host.lan),
            host.lan.receiveBfd(PEER, 255, new byte[24], 0, 24),
            hello(other.lan),
            other.lan.dataArrived(FLOW));
    release.countDown();

    assertThat(taken)
        .containsExactly(Disposition.DISCARDED, Disposition.ACCEPTED, Disposition.ACCEPTED, true);
    assertThat(other.lan.call((pim, now) -> pim.isNeighbor(PEER)).join()).isTrue();
  }

  @Test
  void inputThatQueuesItselfTakesTurnsWithOtherThreads() {
    host.lan.apply(
        new PimDriver.Input() {
          @Override
          public void apply(PimInterface pim, long now) {
            host.lan.apply(this);
          }
        });

    assertThat(host.lan.call((pim, now) -> pim.addFlow(now, FLOW, null)).join()).isTrue();
  }

  @Test
  void threadOutlivesACheckedExceptionAndAWaitForItself() {
    IOException checked = new IOException();
    host.lan.apply((pim, now) -> IsolationTest.sneak(checked));
    host.lan.apply((pim, now) -> router.snapshot().join());

    assertThat(router.snapshot().join().interfaces()).hasSize(1);
    assertThat(errors).hasSize(2);
    assertThat(errors.get(0)).hasCause(checked);
    assertThat(errors.get(1)).hasMessageContaining("would wait for ever");
  }

  @Test
  void packetIsSortedAtOnceAndCopied() {
    CountDownLatch release = hold();
    byte[] join = {0x23, 0, 0, 0};
    byte[] buffer = PimRouterTest.HELLO.clone();

    assertThat(host.lan.receivePim(PEER, IPV4.allPimRouters(), join, 0, 4))
        .isEqualTo(Disposition.NOT_HANDLED);
    host.lan.receivePim(PEER, IPV4.allPimRouters(), buffer, 0, buffer.length);
    buffer[5]++;
    release.countDown();

    assertThat(host.lan.call((pim, now) -> pim.isNeighbor(PEER)).join()).isTrue();
  }

  @Test
  void timersRunAndMistakesStopNothing() {
    CompletableFuture<Void> polled = new CompletableFuture<>();
    host.lan.apply((pim, now) -> pim.treeReady(now, FLOW, -1, 0));
    host.lan.apply(
        (pim, now) -> {
          throw new AssertionError("a bug in the host");
        });
    host.lan.apply(
        (pim, now) -> {
          host.onPoll = receiver -> polled.complete(null);
          pim.reconfigure(now, pim.config().toBuilder().priority(7).build());
        });

    polled.join();
    assertThat(errors).hasSize(2).first().isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void closeRunsWhatIsQueuedAndAnswersEveryCaller() {
    List<CompletableFuture<Boolean>> answers = new CopyOnWriteArrayList<>();
    CountDownLatch begun = new CountDownLatch(100);
    CompletableFuture<Void> caller =
        inThread(
            () -> {
              for (int i = 0; i < 2000; i++) {
                answers.add(host.lan.call((pim, now) -> pim.snapshot(now).operStatus()));
                begun.countDown();
              }
            });
    Uninterruptibles.awaitUninterruptibly(begun);

    router.close();
    caller.join();

    assertThat(answers)
        .allMatch(answer -> answer.isCompletedExceptionally() || answer.getNow(false));
    assertThat(answers.subList(0, 100)).noneMatch(CompletableFuture::isCompletedExceptionally);
    assertThat(host.lan.snapshot()).isCompletedExceptionally();
  }
}
