package io.pimdr.linux.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A raw or UDP socket on one interface, or on all for index 0. It hides how IPv4's options differ
 * from IPv6's.
 */
public final class IpSocket implements AutoCloseable {
  /** The options that both families have, under different numbers. */
  private enum Option {
    MULTICAST_TTL(33, 18),
    MULTICAST_LOOP(34, 19),
    RECEIVE_TTL(12, 51),
    RECEIVE_PACKET_INFO(8, 49),
    TRANSPARENT(19, 75);

    private final int ipv4;
    private final int ipv6;

    Option(int ipv4, int ipv6) {
      this.ipv4 = ipv4;
      this.ipv6 = ipv6;
    }
  }

  private static final int IPPROTO_RAW = 255;
  private static final int SO_BINDTOIFINDEX = 62;
  private static final int IPV6_V6ONLY = 26;
  private static final int IP_TTL = 2;
  private static final int IP_PKTINFO = 8;
  private static final int IPV6_PKTINFO = 50;
  private static final int IPV6_HOPLIMIT = 52;
  private static final int MCAST_JOIN_GROUP = 42;
  private static final int MCAST_LEAVE_GROUP = 45;
  private static final int MCAST_JOIN_SOURCE_GROUP = 46;
  private static final int MCAST_LEAVE_SOURCE_GROUP = 47;
  private static final int SOCKADDR_STORAGE = 128;

  private final AddressFamily family;
  private final boolean ipv4;
  private final int level;
  private final int index;
  private final Socket socket;
  private final byte[] address = new byte[16];
  private @Nullable AddressCache addresses;

  private IpSocket(AddressFamily family, int type, int protocol, int index) {
    this.family = family;
    this.index = index;
    ipv4 = family == AddressFamily.IPV4;
    level = ipv4 ? 0 : 41;
    socket = new Socket(domain(), type, protocol);
    socket.set(Socket.SOL_SOCKET, SO_BINDTOIFINDEX, index);
    set(Option.MULTICAST_LOOP, 0);
    set(Option.RECEIVE_TTL, 1);
    set(Option.RECEIVE_PACKET_INFO, 1);
  }

  /** {@return a UDP socket on the interface with this index} */
  public static IpSocket udp(AddressFamily family, int index) {
    IpSocket udp = new IpSocket(family, Socket.DGRAM, 0, index);
    if (!udp.ipv4) {
      udp.socket.set(udp.level, IPV6_V6ONLY, 1);
    }
    return udp;
  }

  /** Receives one IP protocol. IPv4 packets come with their header, and IPv6 ones without. */
  public static IpSocket raw(AddressFamily family, int protocol, int index) {
    return new IpSocket(family, Socket.RAW, protocol, index);
  }

  /** Sends whole IP packets, and may be bound to an address that the interface no longer has. */
  public static IpSocket headerIncluded(AddressFamily family, int index) {
    IpSocket raw = raw(family, IPPROTO_RAW, index);
    raw.set(Option.TRANSPARENT, 1);
    raw.socket.sendAheadOfData();
    return raw;
  }

  public int fd() {
    return socket.fd();
  }

  /** Sets the local address and port. */
  public void bind(Address local, int port) {
    putAddress(socket.struct(addressSize()), 0, local, port);
    socket.bindToStruct("bind " + local + " port " + port);
  }

  /** Sets the TTL or hop limit of the multicast packets that it sends. */
  public void setMulticastTtl(int ttl) {
    set(Option.MULTICAST_TTL, ttl);
  }

  /** Sets how much may queue unread. */
  public void setReceiveBuffer(int bytes) {
    socket.setReceiveBuffer(bytes);
  }

  /** Joins a group or a channel, which the kernel reports with IGMP or MLD. */
  public void join(Flow flow) {
    membership(flow, flow.hasSource() ? MCAST_JOIN_SOURCE_GROUP : MCAST_JOIN_GROUP, "join ");
  }

  public void leave(Flow flow) {
    membership(flow, flow.hasSource() ? MCAST_LEAVE_SOURCE_GROUP : MCAST_LEAVE_GROUP, "leave ");
  }

  /** {@return whether the kernel took the packet} */
  public boolean send(Address destination, int port, byte[] bytes, int length) {
    putAddress(socket.struct(addressSize()), 0, destination, port);
    return socket.sendToStruct(bytes, length);
  }

  /** {@return the length of the packet read, or a negative number if there was none} */
  public int receive(byte[] bytes) {
    return socket.receive(bytes);
  }

  /** As {@link Socket#receiveInBatches}. */
  public void receiveInBatches(int count, int size) {
    socket.receiveInBatches(count, size);
  }

  public boolean hasMore() {
    return socket.hasMore();
  }

  /** Returns the index of the interface that the last packet came in on, or 0. */
  public int arrivedOn() {
    int info = socket.findControl(level, ipv4 ? IP_PKTINFO : IPV6_PKTINFO);
    return info < 0 ? 0 : socket.control().getInt(ipv4 ? info : info + 16);
  }

  public void stampArrivals() {
    socket.stampArrivals();
  }

  /** Returns the nanoseconds since the last packet arrived. */
  public long age() {
    return socket.age();
  }

  /** Returns the last packet's source. */
  public Address source() {
    return addresses().read(socket.sender(), ipv4 ? 4 : 8);
  }

  /** Returns the last packet's destination. */
  public Address destination() {
    int info = socket.findControl(level, ipv4 ? IP_PKTINFO : IPV6_PKTINFO);
    return info < 0 ? family.zero() : addresses().read(socket.control(), ipv4 ? info + 8 : info);
  }

  /** Returns the last packet's TTL or hop limit; if unknown, 0, which no check accepts. */
  public int ttl() {
    int at = socket.findControl(level, ipv4 ? IP_TTL : IPV6_HOPLIMIT);
    return at < 0 ? 0 : socket.control().getInt(at);
  }

  @Override
  public void close() {
    socket.close();
  }

  private AddressCache addresses() {
    if (addresses == null) {
      addresses = new AddressCache(family);
    }
    return addresses;
  }

  private void set(Option option, int value) {
    socket.set(level, ipv4 ? option.ipv4 : option.ipv6, value);
  }

  /** Passes a struct group_req or group_source_req, which serve both families. */
  private void membership(Flow flow, int option, String verb) {
    ByteBuffer request = socket.struct(8 + SOCKADDR_STORAGE * (flow.hasSource() ? 2 : 1));
    request.putInt(0, index);
    putAddress(request, 8, flow.group(), 0);
    if (flow.hasSource()) {
      putAddress(request, 8 + SOCKADDR_STORAGE, flow.source(), 0);
    }
    socket.setStruct(level, option, verb + flow);
  }

  /** Writes a struct sockaddr_in or sockaddr_in6. */
  private void putAddress(ByteBuffer struct, int at, Address value, int port) {
    struct.putShort(at, (short) domain()).put(at + 2, (byte) (port >> 8)).put(at + 3, (byte) port);
    value.write(address, 0);
    struct.put(at + (ipv4 ? 4 : 8), address, 0, family.addressLength());
    if (!ipv4) {
      struct.putInt(at + 24, index);
    }
  }

  private int addressSize() {
    return ipv4 ? 16 : 28;
  }

  private int domain() {
    return ipv4 ? 2 : 10;
  }
}
