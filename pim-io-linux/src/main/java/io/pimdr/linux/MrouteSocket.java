package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.Socket;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The calls of linux/mroute.h and linux/mroute6.h, which differ only in their structures. */
final class MrouteSocket implements AutoCloseable {
  static final int NOCACHE = 1;
  static final int WRONGVIF = 2;

  /** A message from the kernel; {@code flow} is null if its packet had no proper source. */
  record Upcall(int type, int vif, @Nullable Flow flow) {}

  private static final int MRT_INIT = 200;
  private static final int MRT_ADD_VIF = 202;
  private static final int MRT_DEL_VIF = 203;
  private static final int MRT_ADD_MFC = 204;
  private static final int MRT_DEL_MFC = 205;
  private static final int MRT_ASSERT = 207;
  private static final int SIOCGETSGCNT = 0x89e1;
  private static final byte VIFF_USE_IFINDEX = 8;
  private static final int SOCKADDR_IN6 = 28;
  private static final int RECEIVE_BUFFER = 2 << 20;

  private final AddressFamily family;
  private final boolean ipv4;
  private final int level;
  private final Socket socket;
  private final byte[] address = new byte[16];
  private final byte[] message = new byte[64];
  private long packets;
  private long strays;

  MrouteSocket(AddressFamily family, Socket socket) {
    this.family = family;
    this.socket = socket;
    ipv4 = family == AddressFamily.IPV4;
    level = ipv4 ? 0 : 41;
  }

  /** Takes the kernel's table, which lasts for as long as any process has this socket. */
  static MrouteSocket open(AddressFamily family) {
    boolean ipv4 = family == AddressFamily.IPV4;
    Socket socket = ipv4 ? new Socket(2, Socket.RAW, 2) : new Socket(10, Socket.RAW, 58);
    MrouteSocket mroute = new MrouteSocket(family, socket);
    try {
      // It would also get every IGMP or ICMPv6 packet. An upcall has zero where they cannot.
      socket.attach(new Filter().byteAt(ipv4 ? 9 : 0).is(0));
      socket.setReceiveBuffer(RECEIVE_BUFFER);
      socket.struct(4).putInt(0, 1);
      if (!socket.trySetStruct(mroute.level, MRT_INIT)) {
        throw refusal(family, Libc.errno());
      }
      // Not MRT_PIM: that reports packets on a LAN where we stand by too, and an entry gets only
      // one report in three seconds.
      socket.set(mroute.level, MRT_ASSERT, 1);
      return mroute;
    } catch (LinuxException e) {
      socket.close();
      throw e;
    }
  }

  private static LinuxException refusal(AddressFamily family, int errno) {
    String option = family == AddressFamily.IPV4 ? "CONFIG_IP_MROUTE" : "CONFIG_IPV6_MROUTE";
    String why =
        switch (errno) {
          case Libc.ENOPROTOOPT -> "this kernel was built without " + option;
          case Libc.EADDRINUSE -> "another program in this network namespace has it";
          case Libc.EACCES, Libc.EPERM -> "it needs CAP_NET_ADMIN";
          default -> Libc.strerror(errno);
        };
    return new LinuxException(
        "cannot use the kernel's " + family + " multicast routing: " + why, null);
  }

  int fd() {
    return socket.fd();
  }

  /** Passes a struct vifctl or mif6ctl. */
  void addInterface(int vif, int index) {
    ByteBuffer request = socket.struct(ipv4 ? 16 : 12).putShort(0, (short) vif).put(3, (byte) 1);
    if (ipv4) {
      request.put(2, VIFF_USE_IFINDEX).putInt(8, index);
    } else if (index <= 0xffff) {
      request.putShort(4, (short) index);
    } else {
      throw new LinuxException(
          "cannot route IPv6 multicast on interface " + index + ": the kernel stops at 65535",
          null);
    }
    socket.setStruct(level, MRT_ADD_VIF, "route multicast on interface " + index);
  }

  /** Does nothing if it is not there, as when its device has gone. */
  void removeInterface(int vif) {
    socket.struct(ipv4 ? 16 : 2).putShort(0, (short) vif);
    socket.trySetStruct(level, MRT_DEL_VIF);
  }

  /** Adds or replaces an entry, and returns whether the kernel took it. */
  boolean put(Flow flow, int incoming, BitSet outgoing) {
    ByteBuffer request = entry(flow, incoming);
    for (int vif = outgoing.nextSetBit(0); vif >= 0; vif = outgoing.nextSetBit(vif + 1)) {
      if (ipv4) {
        request.put(10 + vif, (byte) 1); // The TTL must be above this.
      } else {
        request.putInt(60, request.getInt(60) | 1 << vif);
      }
    }
    return socket.trySetStruct(level, MRT_ADD_MFC);
  }

  void remove(Flow flow) {
    entry(flow, 0);
    socket.trySetStruct(level, MRT_DEL_MFC);
  }

  /** Reads an entry's counters for the next two methods, and returns whether it is there. */
  boolean readCounters(Route route) {
    int at = ipv4 ? 8 : 2 * SOCKADDR_IN6; // In struct sioc_sg_req or sioc_sg_req6.
    ByteBuffer request = withFlow(at + 24, route.source, route.group);
    boolean found = socket.ioctlOnStruct(SIOCGETSGCNT);
    strays = request.getLong(at + 16);
    packets = request.getLong(at) - strays;
    return found;
  }

  /** Returns those that came in on the entry's own interface. */
  long packets() {
    return packets;
  }

  /** Returns those that came in on any other. */
  long strays() {
    return strays;
  }

  /** Reads a struct igmpmsg or mrt6msg, or returns null if none is queued. */
  @Nullable Upcall receive() {
    if (socket.receive(message) < 0) {
      return null;
    }
    Address source = Address.read(family, message, ipv4 ? 12 : 8);
    Address group = Address.read(family, message, ipv4 ? 16 : 24);
    boolean proper = group.isMulticast() && !source.isMulticast() && !source.isZero();
    // Both processors are little-endian, and the number is below 32.
    return new Upcall(
        message[ipv4 ? 8 : 1], message[ipv4 ? 10 : 2], proper ? Flow.of(source, group) : null);
  }

  @Override
  public void close() {
    socket.close();
  }

  /** Begins a struct mfcctl or mf6cctl. */
  private ByteBuffer entry(Flow flow, int incoming) {
    return withFlow(ipv4 ? 60 : 92, flow.source(), flow.group())
        .putShort(ipv4 ? 8 : 2 * SOCKADDR_IN6, (short) incoming);
  }

  private ByteBuffer withFlow(int size, Address source, Address group) {
    ByteBuffer struct = socket.struct(size);
    source.write(address, 0);
    struct.put(ipv4 ? 0 : 8, address, 0, family.addressLength());
    group.write(address, 0);
    return struct.put(ipv4 ? 4 : SOCKADDR_IN6 + 8, address, 0, family.addressLength());
  }
}
