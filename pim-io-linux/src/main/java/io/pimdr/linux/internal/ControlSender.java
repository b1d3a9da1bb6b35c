package io.pimdr.linux.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdCodec;
import org.jspecify.annotations.Nullable;

/**
 * Sends PIM and BFD on one socket, writing their IP headers itself. That gives each packet its own
 * TTL and source port, and lets a goodbye leave from an address that has just been removed.
 */
public final class ControlSender implements AutoCloseable {
  private final AddressFamily family;
  private final IpSocket socket;
  private final IpPacket packet;
  private @Nullable Address bound;

  /** Opens the socket, on the interface with this index. It needs CAP_NET_RAW. */
  public ControlSender(AddressFamily family, int index) {
    this.family = family;
    socket = IpSocket.headerIncluded(family, index);
    packet = new IpPacket(family, 128);
  }

  /** {@return whether the message went to ALL-PIM-ROUTERS} Its TTL is 1. */
  public boolean sendPim(Address source, byte[] message, int length) {
    packet.buildPim(source, family.allPimRouters(), message, length);
    return send(source, family.allPimRouters());
  }

  /** {@return whether the control packet went} */
  public boolean sendBfd(
      Address source, int sourcePort, Address destination, int ttl, byte[] control, int length) {
    packet.buildUdp(source, sourcePort, destination, BfdCodec.PORT, ttl, control, length);
    return send(source, destination);
  }

  @Override
  public void close() {
    socket.close();
  }

  private boolean send(Address source, Address destination) {
    // Unbound, IPv6 would look for a source of its own, and fail on an interface that has none.
    if (!source.equals(bound)) {
      socket.bind(source, 0);
      bound = source;
    }
    return socket.send(destination, 0, packet.bytes(), packet.length());
  }
}
