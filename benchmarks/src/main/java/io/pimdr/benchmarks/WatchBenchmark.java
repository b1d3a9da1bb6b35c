package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.core.FlowCounters;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.infra.Blackhole;

/** The backup watches the DR's flows by its plane's counters. All is well, so both counts rise. */
public class WatchBenchmark extends SideBySide {
  static final int FLOWS = 10_000;
  static final Duration OPERATION = Duration.ofMillis(100);
  static final long WATCH_TIMES = OPERATION.dividedBy(Link.CONFIG.watchTime());

  @Override
  List<Side> sides() {
    return List.of(
        new Side("watch", 1, () -> new Standby(true)),
        new Side("no-lookup", 1, () -> new Standby(false)));
  }

  /** Looks each flow up in a hash table, as a host must; or not, to show our own share. */
  private static final class CountingPort extends QueuePort {
    final Map<Flow, long[]> packets = new HashMap<>();
    boolean looksUp;
    long reads;

    @Override
    public boolean readCounters(FlowCounters counters) {
      for (int i = 0; i < counters.size(); i++) {
        long count = looksUp ? ++requireNonNull(packets.get(counters.flow(i)))[0] : reads / FLOWS;
        counters.set(i, count, count);
      }
      reads += counters.size();
      return true;
    }
  }

  static final class Standby implements Work {
    private final EventLoop loop = new EventLoop(Duration.ofNanos(1 << 17));
    private final CountingPort plane = new CountingPort();
    private final Link link =
        new Link(loop, Inputs.router(AddressFamily.IPV4, 0), Link.CONFIG, loop.packets, plane);
    private final long eventsWhenSettled;

    Standby(boolean looksUp) {
      plane.looksUp = looksUp;
      Address dr = Inputs.router(AddressFamily.IPV4, 1);
      link.receive(dr, Inputs.stickyHello(dr, Holdtime.FOREVER, 2, dr, List.of()));
      loop.runFor(Link.SETTLING);
      List<Flow> flows = Inputs.flows(FLOWS);
      flows.forEach(flow -> plane.packets.put(flow, new long[1]));
      link.driver.apply((pim, now) -> checkState(pim.addFlows(now, flows, null).isEmpty()));
      loop.runFor(Duration.ofSeconds(1));
      eventsWhenSettled = link.events();
    }

    @Override
    public void run(Blackhole results) {
      watch();
    }

    void watch() {
      long before = plane.reads;
      loop.runFor(OPERATION);
      long reads = plane.reads - before;
      checkState(reads >= FLOWS * WATCH_TIMES, "only %s counters were read", reads);
    }

    @Override
    public void verify() {
      checkState(
          link.events() == eventsWhenSettled
              && link.driver.snapshot().flows().standby() == FLOWS
              && plane.packets.keySet().stream()
                  .allMatch(flow -> link.driver.view().flowStatus(flow).orElseThrow().treeReady()),
          "not every flow was quietly ready on standby");
    }
  }
}
