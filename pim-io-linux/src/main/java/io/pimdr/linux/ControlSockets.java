package io.pimdr.linux;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.AddressFamily;
import io.pimdr.spi.TimerPort;
import java.util.EnumMap;
import java.util.Map;

/**
 * The sockets for PIM and BFD. All the interfaces of a family share two for receiving, so the cost
 * of a wake-up does not grow with their number. They need CAP_NET_RAW.
 */
public final class ControlSockets implements AutoCloseable {
  private final LinkMonitor links;
  private final ArrivalClock clock;
  private final Map<AddressFamily, SharedSockets> families = new EnumMap<>(AddressFamily.class);

  /** Makes the set, with no sockets yet. */
  public ControlSockets(EventLoop loop, LinkMonitor links) {
    this.links = links;
    clock = new ArrivalClock(loop.newTimer());
    for (AddressFamily family : AddressFamily.values()) {
      families.put(family, new SharedSockets(loop, family, clock));
    }
  }

  /**
   * {@return the timer for the router on these ports} It dates each BFD packet from its arrival.
   */
  public TimerPort timer() {
    return clock;
  }

  /**
   * {@return a port that follows the interface with this name, which need not exist yet}
   *
   * @param bfd whether to receive BFD. With one such port in a family, UDP port 3784 is taken on
   *     that interface alone; with more, on every interface
   * @throws LinuxException without CAP_NET_RAW, or if another program has BFD's port
   */
  public ControlPort open(String name, AddressFamily family, boolean bfd) {
    return new ControlPort(requireNonNull(families.get(family)), links, name, bfd);
  }

  /** Closes every port. */
  @Override
  public void close() {
    families.values().forEach(SharedSockets::close);
    clock.cancel();
  }
}
