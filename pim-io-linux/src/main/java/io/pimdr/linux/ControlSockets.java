package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.ControlSender;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.linux.internal.Socket;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.TimerPort;
import org.jspecify.annotations.Nullable;

/** The packet port: a raw socket for PIM, and a UDP socket for both kinds of BFD. */
public final class ControlSockets implements PacketPort, AutoCloseable {
  /** More than a socket's buffer holds, yet a flood cannot keep the timers waiting for long. */
  private static final int POLL_LIMIT = 512;

  private record Open(int index, IpSocket pim, IpSocket bfd, ControlSender sender) {}

  private final EventLoop loop;
  private final AddressFamily family;
  private final boolean withBfd;
  private final ArrivalClock clock;
  private final byte[] bytes = new byte[Socket.MAX_PACKET];
  private @Nullable Open open;

  /** Makes a port with no sockets yet. Without BFD, it leaves BFD's port to other programs. */
  public ControlSockets(EventLoop loop, AddressFamily family, boolean withBfd) {
    this.loop = loop;
    this.family = family;
    this.withBfd = withBfd;
    clock = new ArrivalClock(loop.newTimer());
  }

  /** {@return the timer for this port's driver} It dates each BFD packet from its arrival. */
  public TimerPort timer() {
    return clock;
  }

  /** Opens the sockets on this interface, unless they are there already. */
  public void attach(Link link, Receiver receiver) {
    if (open != null && open.index == link.index()) {
      return;
    }
    close();
    int index = link.index();
    Open sockets =
        new Open(
            index,
            IpSocket.raw(family, IpPacket.PIM, index),
            IpSocket.udp(family, index),
            new ControlSender(family, index));
    open = sockets;
    Runnable reader = () -> poll(receiver);
    loop.watch(sockets.pim.fd(), reader);
    loop.watch(sockets.bfd.fd(), reader);
    Flow allPimRouters = Flow.anySource(family.allPimRouters());
    sockets.pim.join(allPimRouters);
    if (withBfd) {
      sockets.bfd.stampArrivals();
      sockets.bfd.bind(family.zero(), BfdCodec.PORT);
      sockets.bfd.join(allPimRouters); // Where multipoint heads send (RFC 9186 section 2.3).
    }
  }

  /** Drops what has queued, which would pass for news if it were read late. */
  public void discardQueued() {
    for (int i = 0; open != null && i < POLL_LIMIT; i++) {
      open.pim.receive(bytes);
      open.bfd.receive(bytes);
    }
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    return open != null && open.sender.sendPim(source, packet, length);
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    return open != null
        && open.sender.sendBfd(source, sourcePort, destination, BfdCodec.TTL, packet, length);
  }

  /** PIM is read first, since it is a Hello that opens or closes a BFD session. */
  @Override
  public void poll(Receiver receiver) {
    if (open != null) {
      pollPim(open.pim, receiver);
      pollBfd(open.bfd, receiver);
    }
  }

  @Override
  public void close() {
    if (open != null) {
      loop.unwatch(open.pim.fd());
      loop.unwatch(open.bfd.fd());
      open.pim.close();
      open.bfd.close();
      open.sender.close();
      open = null;
    }
  }

  private void pollPim(IpSocket socket, Receiver receiver) {
    int length;
    for (int i = 0; i < POLL_LIMIT && (length = socket.receive(bytes)) >= 0; i++) {
      int header = family == AddressFamily.IPV4 ? 4 * (bytes[0] & 0x0f) : 0;
      receiver.receivePim(socket.source(), socket.destination(), bytes, header, length - header);
    }
  }

  private void pollBfd(IpSocket socket, Receiver receiver) {
    int length;
    for (int i = 0; i < POLL_LIMIT && (length = socket.receive(bytes)) >= 0; i++) {
      Address source = socket.source();
      int ttl = socket.ttl();
      clock.setAge(socket.age());
      try {
        receiver.receiveBfd(source, ttl, bytes, 0, length);
      } finally {
        clock.setAge(0);
      }
    }
  }
}
