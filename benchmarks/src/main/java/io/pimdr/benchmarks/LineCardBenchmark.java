package io.pimdr.benchmarks;

import io.pimdr.benchmarks.SteadyLans.Bfd;
import io.pimdr.benchmarks.SteadyLans.Layer;
import io.pimdr.codec.AddressFamily;
import java.time.Duration;
import java.util.List;
import org.openjdk.jmh.infra.Blackhole;

/**
 * 4,096 interfaces with three neighbours each and 10 ms BFD. An operation is 10 ms of their life.
 */
public class LineCardBenchmark extends SideBySide {
  static final int INTERFACES = 4096;

  /** Few enough for the processor's cache to hold, which shows what memory costs the others. */
  static final int FEW_INTERFACES = 256;

  static final Duration OPERATION = SteadyLans.BFD_INTERVAL;

  @Override
  List<Side> sides() {
    return List.of(
        new Side("few", 1, () -> lans(Layer.ROUTER, FEW_INTERFACES, Bfd.TWO_HEADS)),
        new Side("two-heads", 1, () -> lans(Layer.ROUTER, INTERFACES, Bfd.TWO_HEADS)),
        new Side("point-to-point", 1, () -> lans(Layer.ROUTER, INTERFACES, Bfd.POINT_TO_POINT)));
  }

  /** What only the table shows. */
  public static class Others extends SideBySide {
    @Override
    List<Side> sides() {
      return List.of(
          new Side("four-heads", 1, () -> lans(Layer.ROUTER, INTERFACES, Bfd.FOUR_HEADS)),
          new Side("drivers", 1, () -> lans(Layer.DRIVERS, INTERFACES, Bfd.TWO_HEADS)));
    }
  }

  private static Work lans(Layer layer, int interfaces, Bfd bfd) {
    SteadyLans lans = new SteadyLans(layer, AddressFamily.IPV4, interfaces, bfd);
    return new Work() {
      @Override
      public void run(Blackhole results) {
        lans.runFor(OPERATION);
      }

      @Override
      public void verify() {
        lans.verify();
      }
    };
  }
}
