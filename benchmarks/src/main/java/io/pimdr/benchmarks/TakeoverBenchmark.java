package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.base.Suppliers;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimConfig;
import io.pimdr.spi.ForwardingPort;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.openjdk.jmh.infra.Blackhole;

/** The backup takes every flow when the DR says goodbye. An operation is one whole takeover. */
public class TakeoverBenchmark extends SideBySide {
  /**
   * Enough small takeovers that the election and the Hello are compiled too, not just the loops.
   */
  private static final int REHEARSALS = 3_000;

  private static final int CACHE_SWEEP_BYTES = 128 << 20;

  @Override
  List<Side> sides() {
    Supplier<Takeover> small = Suppliers.memoize(() -> rehearsed(100_000));
    Supplier<Takeover> large = Suppliers.memoize(() -> rehearsed(1_000_000));
    Supplier<long[]> sweep = Suppliers.memoize(() -> new long[CACHE_SWEEP_BYTES / Long.BYTES]);
    return List.of(
        new Side("plain-100k", 1, () -> cold(small.get().plainLoop(), sweep.get())),
        new Side("takeover-100k", 1, () -> cold(small.get(), sweep.get())),
        new Side("takeover-1m", 1, () -> cold(large.get(), sweep.get())),
        new Side("plain-1m", 1, () -> cold(large.get().plainLoop(), sweep.get())),
        new Side("cached-100k", 1, small::get),
        new Side("cached-1m", 1, large::get));
  }

  /** A real takeover comes after hours of other work, and finds no flow in a processor cache. */
  private static Work cold(Work work, long[] sweep) {
    return new Work() {
      @Override
      public void prepare() {
        work.prepare();
        for (int i = 0; i < sweep.length; i += 8) {
          sweep[i]++;
        }
      }

      @Override
      public void run(Blackhole results) {
        work.run(results);
      }

      @Override
      public void verify() {
        work.verify();
      }
    };
  }

  private static Takeover rehearsed(int flows) {
    Takeover rehearsal = new Takeover(1_000);
    for (int i = 0; i < REHEARSALS; i++) {
      rehearsal.prepare();
      rehearsal.killDr();
    }
    return new Takeover(flows);
  }

  private static final class Takeover implements Work {
    private static final Address DR = Inputs.router(AddressFamily.IPV4, 1);
    private static final byte[] CLAIM = Inputs.stickyHello(DR, Holdtime.FOREVER, 2, DR, List.of());
    private static final byte[] GOODBYE = Inputs.stickyHello(DR, 0, 2, DR, List.of());
    private static final Duration HANDOVER = Duration.ofSeconds(20);

    /** A graceful return of the flows, which is not timed, would take most of the run. */
    private static final PimConfig CONFIG =
        Link.CONFIG.toBuilder().releaseTimeout(Duration.ZERO).build();

    private final EventLoop loop = new EventLoop(Duration.ofSeconds(10));
    private final Link link = new Link(loop, AddressFamily.IPV4, CONFIG);
    private final Flow[] flows;

    Takeover(int count) {
      flows = Inputs.flows(count).toArray(Flow[]::new);
      link.receive(DR, CLAIM);
      loop.runFor(HANDOVER);
      link.join(Arrays.asList(flows));
    }

    /** The DR is back with its better priority, and has all the flows again. */
    @Override
    public void prepare() {
      link.receive(DR, CLAIM);
      loop.runFor(HANDOVER);
    }

    @Override
    public void run(Blackhole results) {
      killDr();
    }

    void killDr() {
      long before = link.forwarding.committed();
      link.receive(DR, GOODBYE);
      checkState(link.forwarding.committed() - before == flows.length, "not every flow was set");
    }

    @Override
    public void verify() {
      prepare();
      checkState(link.driver.snapshot().flows().standby() == flows.length, "not the backup");
      killDr();
      checkState(link.driver.snapshot().flows().forwarding() == flows.length, "not the DR");
    }

    /** The same calls, with the same flows, to the same port. */
    Work plainLoop() {
      ForwardingPort port = link.forwarding;
      return results -> {
        port.setRegistering(true);
        for (Flow flow : flows) {
          port.setFlow(flow, FlowState.FORWARD);
        }
        port.commit();
      };
    }
  }
}
