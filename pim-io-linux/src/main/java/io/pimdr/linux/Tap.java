package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.PacketSocket;
import java.util.function.Consumer;

/** Shows the kernel's plane the few packets of an interface that its counters would misjudge. */
final class Tap implements AutoCloseable {
  /** What one turn of the loop may read, so that BFD goes out on time. */
  private static final int BUDGET = 64;

  /** More packets than the socket's buffer holds. */
  private static final int WHOLE_QUEUE = 8192;

  final PacketSocket socket;
  private final EventLoop loop;
  private final IpPacket packet;
  private final Consumer<IpPacket> listener;
  private boolean closed;

  Tap(EventLoop loop, AddressFamily family, PacketSocket socket, Consumer<IpPacket> listener) {
    this.loop = loop;
    this.socket = socket;
    this.listener = listener;
    packet = new IpPacket(family);
    loop.watch(socket.fd(), () -> read(BUDGET));
  }

  /**
   * Passes the packets that the kernel counts for an entry and then drops: those whose TTL is
   * spent, such as IGMPv2 reports, and those too large for this MTU.
   */
  static Filter unfit(AddressFamily family, int mtu) {
    Filter filter = DataLink.routableMulticast(family);
    if (family == AddressFamily.IPV4) {
      filter.byteAt(Filter.IP + 8).isBelow(2).orElse();
      filter.byteAt(Filter.IP + 6).masked(0x40).isNot(0); // Don't Fragment
      return filter.halfAt(Filter.IP + 2).isAbove(mtu);
    }
    return filter.byteAt(Filter.IP + 7).isBelow(2).orElse().halfAt(Filter.IP + 4).isAbove(mtu - 40);
  }

  void catchUp() {
    read(WHOLE_QUEUE);
  }

  @Override
  public void close() {
    closed = true;
    loop.unwatch(socket.fd());
    socket.close();
  }

  private void read(int limit) {
    int result;
    for (int i = 0; i < limit && !closed && (result = socket.receive(packet)) >= 0; i++) {
      if (result > 0) {
        listener.accept(packet);
      }
    }
  }
}
