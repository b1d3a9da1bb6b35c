package io.pimdr.lab;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimConfig;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LanPlane;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import io.pimdr.linux.MulticastRouting;
import io.pimdr.linux.internal.Namespaces;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import java.util.Locale;

/** What it costs to read the kernel's counters for 10,000 channels on standby. */
final class CounterCost implements FlowCounters {
  private static final int FLOWS = 10_000;
  private static final int ROUNDS = 40;

  private final Network network;
  private final List<Flow> flows;
  private int answers;

  private CounterCost(Network network) {
    this.network = network;
    flows = network.channels(FLOWS);
  }

  static void run(Network network, PrintWriter out) {
    network.add(Host.A);
    double nanos =
        Namespaces.call(network.sandbox().namespace(Host.A.name()), new CounterCost(network)::time);
    // The library reads a steady flow twice in a watch time.
    double cores = 2 * nanos / PimConfig.builder().build().watchTime().toNanos();
    out.printf(Locale.ROOT, "ns_per_read %.0f%n", nanos);
    out.printf(Locale.ROOT, "cores_to_watch_10000_flows %.2f%n", FLOWS * cores);
    out.printf(Locale.ROOT, "flows_that_one_core_watches %.0f%n", 1 / cores);
  }

  /** Returns the median CPU time of a read, over the rounds that follow as many to warm up. */
  private double time() {
    try (EventLoop loop = new EventLoop();
        LinkMonitor links = new LinkMonitor();
        MulticastRouting kernel = MulticastRouting.kernel(loop, links, network.family())) {
      LanPlane plane = kernel.open(Network.LAN, Network.UPSTREAM);
      flows.forEach(flow -> plane.setFlow(flow, FlowState.STANDBY));
      ThreadMXBean threads = ManagementFactory.getThreadMXBean();
      Samples samples = new Samples();
      for (int round = -ROUNDS; round < ROUNDS; round++) {
        long start = threads.getCurrentThreadCpuTime();
        plane.readCounters(this);
        if (round >= 0) {
          samples.add((threads.getCurrentThreadCpuTime() - start) / (double) FLOWS);
        }
      }
      if (answers != 2 * ROUNDS * FLOWS) {
        throw new LabFailure("the kernel did not take every flow");
      }
      return samples.median();
    } catch (LinuxException e) {
      throw new LabFailure(requireNonNull(e.getMessage()) + "; try it under lab/guest/run");
    }
  }

  @Override
  public int size() {
    return FLOWS;
  }

  @Override
  public Flow flow(int index) {
    return flows.get(index);
  }

  @Override
  public void set(int index, long fromUpstream, long fromLan) {
    answers++;
  }
}
