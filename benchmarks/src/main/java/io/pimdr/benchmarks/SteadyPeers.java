package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;
import static io.pimdr.codec.AddressFamily.IPV4;

import io.pimdr.codec.Address;
import java.time.Duration;
import java.util.List;

/** Three of our routers on one LAN, which have exchanged their claims to some flows. */
final class SteadyPeers {
  static final int ROUTERS = 3;

  private static final int FLOWS = 100;
  private static final int RING = 256;
  private static final long PERIOD = Link.CONFIG.helloPeriod().toNanos();
  private static final Duration TICK = Duration.ofNanos(1 << 24);

  private final EventLoop loop = new EventLoop(TICK);
  private final Link[] links = new Link[ROUTERS];

  // The packets on the wire.
  private final byte[][] packets = new byte[RING][1500];
  private final int[] lengths = new int[RING];
  private final Address[] sources = new Address[RING];
  private int sent;
  private int delivered;

  SteadyPeers() {
    CopyingPort wire =
        new CopyingPort() {
          @Override
          public boolean sendPim(Address source, byte[] packet, int length) {
            int at = sent++ % RING;
            System.arraycopy(packet, 0, packets[at], 0, length);
            lengths[at] = length;
            sources[at] = source;
            return true;
          }
        };
    for (int i = 0; i < ROUTERS; i++) {
      links[i] = new Link(loop, Inputs.router(IPV4, i), Link.CONFIG, wire, new QueuePort());
    }
    run(1);
    List.of(links).forEach(link -> link.join(Inputs.flows(FLOWS)));
    run(3);
    checkState(
        links[ROUTERS - 1].driver.snapshot().flows().forwarding() == FLOWS
            && links[ROUTERS - 2].driver.snapshot().flows().standby() == FLOWS,
        "the LAN has not settled");
  }

  /** Lets so many Hello periods pass, and returns how many packets were sent. */
  int run(int periods) {
    int before = sent;
    for (long ticks = periods * PERIOD / TICK.toNanos(); ticks > 0; ticks--) {
      loop.runFor(TICK);
      for (; delivered < sent; delivered++) {
        int at = delivered % RING;
        for (Link link : links) {
          if (!link.address.equals(sources[at])) {
            link.driver.receivePim(sources[at], IPV4.allPimRouters(), packets[at], 0, lengths[at]);
          }
        }
      }
    }
    return sent - before;
  }
}
