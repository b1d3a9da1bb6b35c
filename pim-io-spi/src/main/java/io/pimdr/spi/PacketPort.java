package io.pimdr.spi;

import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.core.Disposition;

/**
 * The control packets of one interface and address family.
 *
 * <p>Bytes are lent for the call in both directions: copy what you keep, and change nothing.
 */
public interface PacketPort {
  /** Sends a PIM message to ALL-PIM-ROUTERS with TTL 1, and returns whether it went. */
  boolean sendPim(Address source, byte[] packet, int length);

  /** Sends a BFD packet to UDP port 3784 with TTL 255, and returns whether it went. */
  boolean sendBfd(Address source, Address destination, int sourcePort, byte[] packet, int length);

  /**
   * Hands over, in order, the packets that have arrived and are still queued. This is called before
   * the interface's timers run, so that a stall of ours is not taken for a neighbour's silence
   * (ruling B5). It must return even in a flood: stop after as many as the queue can hold.
   */
  void poll(Receiver receiver);

  /** For a host with BFD in hardware: opens a session, or gives an open one new timers. */
  default void openBfdSession(Address source, BfdSession session) {
    throw new UnsupportedOperationException("BFD is offloaded, but the port opens no sessions");
  }

  /** For a host with BFD in hardware: closes a session. */
  default void closeBfdSession(BfdSession session) {
    throw new UnsupportedOperationException("BFD is offloaded, but the port closes no sessions");
  }

  /** Takes received packets. {@link PimDriver} and {@link RouterInterface} do. */
  interface Receiver {
    /** Takes the payload of an IP packet of protocol 103, with the addresses of its IP header. */
    Disposition receivePim(
        Address source, Address destination, byte[] bytes, int offset, int length);

    /** Takes the payload of a UDP packet to port 3784, with the TTL or hop limit that it had. */
    Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length);
  }
}
