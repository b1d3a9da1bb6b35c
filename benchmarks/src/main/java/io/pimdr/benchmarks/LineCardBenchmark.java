package io.pimdr.benchmarks;

import io.pimdr.codec.Address;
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
        new Side("few", 1, () -> lans(FEW_INTERFACES, SteadyLans.Bfd.TWO_HEADS)),
        new Side("two-heads", 1, () -> lans(INTERFACES, SteadyLans.Bfd.TWO_HEADS)),
        new Side("two-heads-harness", 1, () -> harness(2)),
        new Side("four-heads", 1, () -> lans(INTERFACES, SteadyLans.Bfd.FOUR_HEADS)),
        new Side("four-heads-harness", 1, () -> harness(4)),
        new Side("point-to-point", 1, () -> lans(INTERFACES, SteadyLans.Bfd.POINT_TO_POINT)),
        new Side("point-to-point-harness", 1, () -> harness(6)));
  }

  private static Work lans(int interfaces, SteadyLans.Bfd bfd) {
    SteadyLans lans = new SteadyLans(AddressFamily.IPV4, interfaces, bfd);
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

  /** The same loop with no library: a timer and a copy for each packet, in or out. */
  private static Work harness(int packetsPerInterval) {
    EventLoop loop = new EventLoop(SteadyLans.TICK);
    for (int i = 0; i < INTERFACES * packetsPerInterval; i++) {
      Address source = Address.ipv4(i);
      byte[] packet = new byte[24];
      Repeater.start(
          loop, SteadyLans.BFD_INTERVAL, () -> loop.packets.sendPim(source, packet, packet.length));
    }
    return results -> loop.runFor(OPERATION);
  }
}
