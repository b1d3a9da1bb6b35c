package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.PacketSocket;

/** What the relay needs of an interface: multicast data in and out, and upstream, joins. */
interface DataLink extends AutoCloseable {
  /** Opens links. */
  interface Opener {
    /** {@code reader} runs whenever the link has packets. */
    DataLink open(int index, Runnable reader);
  }

  /** Reads a packet, and returns 1, or 0 if it is damaged, or -1 if none is queued. */
  int receive(IpPacket packet);

  /** Returns whether the packet went. */
  boolean send(IpPacket packet);

  /** Asks for a flow, or stops asking. Repeating either is harmless. */
  void setJoined(Flow flow, boolean joined);

  @Override
  void close();

  /** Returns real links. */
  static Opener on(EventLoop loop, AddressFamily family) {
    return (index, reader) -> {
      PacketSocket socket = PacketSocket.forData(family, index, data(family));
      Memberships joins = new Memberships(family, index);
      loop.watch(socket.fd(), reader);
      return new DataLink() {
        @Override
        public int receive(IpPacket packet) {
          return socket.receive(packet);
        }

        @Override
        public boolean send(IpPacket packet) {
          return socket.send(packet);
        }

        @Override
        public void setJoined(Flow flow, boolean joined) {
          joins.setJoined(flow, joined);
        }

        @Override
        public void close() {
          loop.unwatch(socket.fd());
          socket.close();
          joins.close();
        }
      };
    };
  }

  /** Leaves out IGMP, and MLD, which comes from a link-local address. */
  static Filter data(AddressFamily family) {
    return family == AddressFamily.IPV4
        ? routableMulticast(family).byteAt(Filter.IP + 9).isNot(2)
        : routableMulticast(family).halfAt(Filter.IP + 8).masked(0xffc0).isNot(0xfe80);
  }

  /** So that neither unicast nor control packets wake us. IPv6's mask keeps the scope. */
  static Filter routableMulticast(AddressFamily family) {
    return family == AddressFamily.IPV4
        ? new Filter().wordAt(Filter.IP + 16).isBetween(0xe000_0100, 0xf000_0000)
        : new Filter()
            .wordAt(Filter.IP + 24)
            .masked(0xff0f_0000)
            .isBetween(0xff03_0000, 0xff0f_0000);
  }
}
