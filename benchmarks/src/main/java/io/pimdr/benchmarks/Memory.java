package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;

import com.sun.management.ThreadMXBean;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.PimSnapshot.PacketCounts;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** Bytes allocated and bytes retained, as this JVM counts them. */
final class Memory {
  /** Bytes for each packet. */
  record Allocation(double in, double out) {
    Allocation worse(Allocation other) {
      return new Allocation(Math.max(in, other.in), Math.max(out, other.out));
    }
  }

  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final int INTERFACES = 8;

  private Memory() {}

  static Allocation perHello() {
    return perPacket(SteadyLans.Bfd.NONE, Duration.ofHours(6), PacketCounts::hello)
        .worse(perHelloAmongPeers());
  }

  private static Allocation perHelloAmongPeers() {
    int periods = 720;
    SteadyPeers lan = new SteadyPeers();
    lan.run(periods);
    long before = THREADS.getCurrentThreadAllocatedBytes();
    int sent = lan.run(periods);
    double bytes = (double) (THREADS.getCurrentThreadAllocatedBytes() - before);
    checkState(
        Math.abs(sent - periods * SteadyPeers.ROUTERS) <= SteadyPeers.ROUTERS,
        "%s packets in %s periods are not one Hello a period from each router",
        sent,
        periods);
    return new Allocation(bytes / sent / (SteadyPeers.ROUTERS - 1), bytes / sent);
  }

  static Allocation perBfdPacket() {
    Duration time = Duration.ofMinutes(2);
    return perPacket(SteadyLans.Bfd.FOUR_HEADS, time, PacketCounts::bfd)
        .worse(perPacket(SteadyLans.Bfd.POINT_TO_POINT, time, PacketCounts::bfd));
  }

  /** Returns the worst of both layers and both address families. */
  private static Allocation perPacket(
      SteadyLans.Bfd bfd, Duration time, ToLongFunction<PacketCounts> kind) {
    Allocation worst = new Allocation(0, 0);
    for (SteadyLans.Layer layer : SteadyLans.Layer.values()) {
      for (AddressFamily family : AddressFamily.values()) {
        worst = worst.worse(perPacket(new SteadyLans(layer, family, INTERFACES, bfd), time, kind));
      }
    }
    return worst;
  }

  /**
   * Charges all that the thread allocates, timers included, first to the packets in and then to the
   * packets out.
   */
  private static Allocation perPacket(
      SteadyLans lans, Duration time, ToLongFunction<PacketCounts> kind) {
    lans.runFor(time);
    long received = lans.received(kind);
    long sent = lans.sent(kind);
    long before = THREADS.getCurrentThreadAllocatedBytes();
    checkState(before > 0, "this JVM does not count allocation");
    lans.runFor(time);
    double bytes = (double) (THREADS.getCurrentThreadAllocatedBytes() - before);
    lans.verify();
    return new Allocation(
        bytes / (lans.received(kind) - received), bytes / (lans.sent(kind) - sent));
  }

  /** Returns the bytes allocated in each {@code watchTime}, for all the flows together. */
  static double perWatchTime(boolean looksUp) {
    int operations = 20;
    WatchBenchmark.Standby standby = new WatchBenchmark.Standby(looksUp);
    IntStream.range(0, 3 * operations).forEach(i -> standby.watch()); // Past the start's timers.
    long before = THREADS.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < operations; i++) {
      standby.watch();
    }
    double bytes = (double) (THREADS.getCurrentThreadAllocatedBytes() - before);
    standby.verify();
    return bytes / (double) (operations * WatchBenchmark.WATCH_TIMES);
  }

  /** Returns the growth of the live heap for each forwarded flow, its {@link Flow} included. */
  static double perFlow(int flows) {
    EventLoop loop = new EventLoop(Duration.ofMillis(10));
    Link link = new Link(loop, AddressFamily.IPV4, Link.CONFIG);
    loop.runFor(Link.SETTLING);
    long before = liveHeap();
    link.join(Inputs.flows(flows));
    long after = liveHeap();
    checkState(link.driver.snapshot().flows().forwarding() == flows, "not every flow is forwarded");
    return (double) (after - before) / flows;
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }
}
