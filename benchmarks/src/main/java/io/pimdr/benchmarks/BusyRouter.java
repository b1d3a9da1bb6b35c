package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;
import static io.pimdr.codec.AddressFamily.IPV4;

import com.google.common.collect.Lists;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.DrainStatus;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSnapshot.FlowCounts;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.PimRouter;
import io.pimdr.spi.RouterInterface;
import io.pimdr.spi.TimerPort;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A router with an idle interface that sends BFD, and a busy one on a LAN with two more of our
 * routers. Time passes while it waits, and by the processor time that it uses; the others use none.
 */
final class BusyRouter {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  /** So short that a packet falls due early in any long piece of work. */
  private static final long BFD_INTERVAL = 1_000_000;

  /** RFC 5880 section 6.8.7: with its jitter, no packet is due sooner after the last. */
  private static final long SOONEST = BFD_INTERVAL * 3 / 4;

  /** Reading the processor time is a system call, so a reading serves for this long. */
  private static final long READING_LASTS = 20_000;

  private static final long QUIET = Duration.ofMillis(100).toNanos();
  private static final long LONGEST = Duration.ofMinutes(2).toNanos();

  /** The processor time of a takeover, from the failure to its last change and its last claim. */
  record Cost(long changes, long claims) {}

  private final List<Flow> flows;
  private final List<Node> nodes = new ArrayList<>();
  private final Queue<Runnable> wire = new ArrayDeque<>();
  private final Node us = new Node(30);
  private final Node backup = new Node(20);

  private long waited;
  private long used;
  private boolean working;
  private long lastReading;
  private long readAt;

  private long lastBfd;
  private long longestDelay;
  private long lastPim;
  private long bytesSent;
  private long usedAtChange;
  private long usedAtSend;

  BusyRouter(int count) {
    flows = Inputs.flows(count);
    nodes.addAll(List.of(us, backup, new Node(10)));
    BfdConfig bfd = BfdConfig.builder().interval(Duration.ofNanos(BFD_INTERVAL)).build();
    nodes.forEach(node -> node.lan.apply(start(node.address)));
    us.add("idle", Link.CONFIG.toBuilder().bfd(bfd).build(), new IdlePort(), new QueuePort())
        .apply(start(us.address));
    runUntil(() -> now() > 2_000_000_000L);
    checkState(us.lan.view().roles().isDr(us.address) && lastBfd > 0, "not a DR with BFD");
    join(backup);
  }

  private static PimDriver.Input start(Address address) {
    return (pim, now) -> {
      pim.setAddresses(now, InterfaceAddresses.of(address, 16));
      pim.start(now);
    };
  }

  // The events, in the order in which they must come. Each returns the longest delay of BFD.

  long add() {
    return delayOf(() -> join(us), () -> counts().forwarding() == flows.size());
  }

  long drain() {
    long delay =
        delayOf(
            () -> us.give(PimInterface::drain),
            () -> us.lan.view().drainStatus() == DrainStatus.DRAINED);
    delayOf(() -> us.give(PimInterface::resume), () -> counts().standby() == flows.size());
    delayOf(() -> reportTrees(us), () -> true);
    return delay;
  }

  long takeOver() {
    bytesSent = 0;
    long delay =
        delayOf(
            () -> {
              waited += used;
              used = 0;
              backup.lan.apply(PimInterface::stop);
            },
            () -> counts().forwarding() == flows.size());
    checkState(
        bytesSent > (long) flows.size() * IPV4.addressLength(),
        "only %s bytes of claims went",
        bytesSent);
    return delay;
  }

  /** Call it straight after {@link #takeOver}. */
  Cost costOfTakeover() {
    return new Cost(usedAtChange, usedAtSend);
  }

  long loseUplink() {
    return delayOf(
        () -> us.give((pim, now) -> pim.setUplink(now, false)),
        () -> !us.lan.view().roles().isDr(us.address));
  }

  /** The flows come in one call, and their trees a few at a time. */
  private void join(Node node) {
    node.give((pim, now) -> checkState(pim.addFlows(now, flows, null).isEmpty(), "flows refused"));
    reportTrees(node);
  }

  private void reportTrees(Node node) {
    for (List<Flow> some : Lists.partition(flows, 100)) {
      while (step()) {}
      node.give((pim, now) -> some.forEach(flow -> pim.treeReady(now, flow, 110, 20)));
    }
  }

  private FlowCounts counts() {
    return us.lan.snapshot().join().flows();
  }

  private long delayOf(Runnable event, BooleanSupplier done) {
    longestDelay = 0;
    long began = now();
    event.run();
    do {
      checkState(now() - began < LONGEST, "the event did not end");
      long since = now();
      runUntil(() -> now() - Math.max(since, lastPim) > QUIET);
    } while (!done.getAsBoolean());
    checkState(now() - lastBfd < QUIET, "BFD has stopped");
    return longestDelay;
  }

  private void runUntil(BooleanSupplier done) {
    while (!done.getAsBoolean()) {
      if (!step()) {
        waited += nodes.stream().mapToLong(node -> node.deadline - now()).min().orElseThrow();
      }
    }
  }

  /** Runs the timers that are due and delivers one packet, as a fair host's loop would. */
  private boolean step() {
    boolean any = false;
    for (Node node : nodes) {
      any |= node.wakeIfDue();
    }
    Runnable delivery = wire.poll();
    if (delivery != null) {
      delivery.run();
    }
    return any || delivery != null;
  }

  private long now() {
    if (working && System.nanoTime() - readAt > READING_LASTS) {
      readClock();
    }
    return waited + used;
  }

  private void readClock() {
    long reading = THREADS.getCurrentThreadCpuTime();
    used += working ? reading - lastReading : 0;
    lastReading = reading;
    readAt = System.nanoTime();
  }

  private final class IdlePort extends CopyingPort {
    @Override
    public boolean sendBfd(Address source, Address to, int port, byte[] packet, int length) {
      long now = now();
      longestDelay = Math.max(longestDelay, now - lastBfd - SOONEST);
      lastBfd = now;
      return true;
    }
  }

  /** A router on the busy LAN. */
  private final class Node extends CopyingPort implements TimerPort {
    final Address address;
    final RouterInterface lan;
    private final QueuePort forwarding = new QueuePort();
    private final PimRouter router;
    private @Nullable Runnable wakeUp;
    long deadline;

    Node(int priority) {
      address = Inputs.router(IPV4, priority);
      router = PimRouter.builder().random(new SplittableRandom(priority)::split).onLoop(this);
      PimConfig config = Link.CONFIG.toBuilder().priority(priority).build();
      lan = add("busy", config, this, forwarding);
    }

    RouterInterface add(String name, PimConfig config, PacketPort packets, QueuePort port) {
      return router.add(name, IPV4, config, new PimRouter.Ports(packets, port, event -> {}));
    }

    void give(PimDriver.Input input) {
      run(() -> lan.apply(input));
    }

    boolean wakeIfDue() {
      Runnable due = wakeUp;
      if (due == null || now() < deadline) {
        return false;
      }
      wakeUp = null;
      run(due);
      return true;
    }

    private void run(Runnable work) {
      if (this != us) {
        work.run();
        return;
      }
      long sent = bytesSent;
      long changes = forwarding.committed();
      readClock();
      working = true;
      work.run();
      readClock();
      working = false;
      usedAtSend = bytesSent == sent ? usedAtSend : used;
      usedAtChange = forwarding.committed() == changes ? usedAtChange : used;
    }

    @Override
    public boolean sendPim(Address source, byte[] packet, int length) {
      byte[] copy = Arrays.copyOf(packet, length);
      lastPim = now();
      bytesSent += this == us ? length : 0;
      for (Node node : nodes) {
        if (node != this) {
          wire.add(
              () ->
                  node.run(
                      () -> node.lan.receivePim(source, IPV4.allPimRouters(), copy, 0, length)));
        }
      }
      return true;
    }

    @Override
    public long now() {
      return BusyRouter.this.now();
    }

    @Override
    public void schedule(long deadline, Runnable wakeUp) {
      this.deadline = deadline;
      this.wakeUp = wakeUp;
    }

    @Override
    public void cancel() {
      wakeUp = null;
    }
  }
}
