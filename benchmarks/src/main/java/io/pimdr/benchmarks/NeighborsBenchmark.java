package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimSnapshot;
import io.pimdr.drlb.DrlbConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.openjdk.jmh.infra.Blackhole;

/**
 * What a changed Hello costs the DR as its LAN grows. A neighbour lowers or restores its priority.
 */
public class NeighborsBenchmark extends SideBySide {
  static final List<Integer> SIZES = List.of(10, 100, 1000);

  private static final int PRIORITY = 10;
  private static final int BATCH = 100;

  static String side(boolean drlb, int neighbors) {
    return (drlb ? "drlb-" : "plain-") + neighbors;
  }

  @Override
  List<Side> sides() {
    List<Side> sides = new ArrayList<>();
    for (boolean drlb : List.of(false, true)) {
      SIZES.forEach(
          size -> sides.add(new Side(side(drlb, size), BATCH, () -> new Lan(drlb, size))));
    }
    return sides;
  }

  private static final class Lan implements Work {
    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
    private record Neighbor(Address address, byte[] lowered, byte[] restored) {}

    private final Link link;
    private final List<Neighbor> neighbors = new ArrayList<>();
    private int next;

    Lan(boolean drlb, int size) {
      EventLoop loop = new EventLoop(Duration.ofMillis(10));
      PimConfig.Builder config = Link.CONFIG.toBuilder().priority(PRIORITY);
      link =
          new Link(
              loop,
              AddressFamily.IPV4,
              config.drlb(drlb ? DrlbConfig.builder().build() : null).build());
      loop.runFor(Link.SETTLING);
      List<HelloOption> more = drlb ? List.of(new DrlbCapability(0)) : List.of();
      for (int number = 1; number <= size; number++) {
        Address address = Inputs.router(AddressFamily.IPV4, number);
        neighbors.add(
            new Neighbor(
                address,
                Inputs.stickyHello(address, Inputs.HOLDTIME, PRIORITY - 1, link.address, more),
                Inputs.stickyHello(address, Inputs.HOLDTIME, PRIORITY, link.address, more)));
      }
      // Routers do not come up in the order of their addresses.
      Collections.shuffle(neighbors, new Random(size));
      neighbors.forEach(neighbor -> link.receive(neighbor.address, neighbor.restored));
    }

    @Override
    public void run(Blackhole results) {
      for (int i = 0; i < BATCH; i += 2) {
        Neighbor neighbor = neighbors.get(next++ % neighbors.size());
        link.receive(neighbor.address, neighbor.lowered);
        link.receive(neighbor.address, neighbor.restored);
      }
    }

    @Override
    public void verify() {
      PimSnapshot state = link.driver.snapshot();
      checkState(
          link.isDr()
              && state.neighbors().size() == neighbors.size()
              && state.candidates().isPresent() == link.driver.view().config().drlb().isPresent()
              && link.events() >= 2L * next,
          "the Hellos were not news to a DR");
    }
  }
}
