package io.pimdr.testkit.conformance;

import io.pimdr.testkit.Packet;
import java.time.Duration;
import java.util.function.Consumer;

/** Ends a history of a few routers and flows if they answer each other without end. */
final class StormWatch implements Consumer<Packet> {
  private static final int MOST_PACKETS = 2000;
  private static final Duration PERIOD = Duration.ofSeconds(10);

  private Duration start = Duration.ZERO;
  private int packets;

  @Override
  public void accept(Packet packet) {
    if (packet.protocol() == Packet.Protocol.PIM && ++packets == MOST_PACKETS) {
      if (packet.at().minus(start).compareTo(PERIOD) < 0) {
        // An Error, as a router would take an exception for a fault of its port.
        throw new AssertionError(
            "a storm: %d PIM packets from %d ms to %d ms"
                .formatted(packets, start.toMillis(), packet.at().toMillis()));
      }
      start = packet.at();
      packets = 0;
    }
  }
}
