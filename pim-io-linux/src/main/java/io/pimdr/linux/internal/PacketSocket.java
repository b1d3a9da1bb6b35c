package io.pimdr.linux.internal;

import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.LinuxException;
import java.nio.ByteBuffer;
import java.util.List;

/** Multicast IP packets on a packet(7) socket, below the IP stack. It does not hear itself. */
public final class PacketSocket implements AutoCloseable {
  private static final int AF_PACKET = 17;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_AUXDATA = 8;
  private static final int PACKET_VNET_HDR = 15;
  private static final short ETH_P_ALL = 3;
  private static final short PACKET_MR_ALLMULTI = 2;
  private static final int PACKET_OTHERHOST = 3;
  private static final int TP_STATUS_CSUMNOTREADY = 8;
  private static final int RECEIVE_BUFFER = 2 << 20;

  // struct virtio_net_hdr, which comes before each frame.
  private static final int VNET_HEADER = 10;
  private static final int GSO_UDP_L4 = 5;

  private final int index;
  private final short etherType;
  private final boolean aheadOfIp;
  private final Socket socket;

  /** The kernel shows offloads only on a raw socket, and adds a link header only on the other. */
  private final Socket sender;

  private int room;

  /** Opens a socket for the packets on this interface that pass a filter. */
  public PacketSocket(AddressFamily family, int index, Filter filter) {
    this(family, index, filter, false, false);
  }

  private PacketSocket(
      AddressFamily family, int index, Filter filter, boolean offloads, boolean aheadOfIp) {
    this.index = index;
    this.aheadOfIp = aheadOfIp;
    etherType = (short) (family == AddressFamily.IPV4 ? 0x0800 : 0x86dd);
    sender = new Socket(AF_PACKET, Socket.DGRAM, 0);
    Socket receiver = sender;
    try {
      if (offloads) {
        receiver = new Socket(AF_PACKET, Socket.RAW, 0);
        receiver.set(SOL_PACKET, PACKET_VNET_HDR, 1);
      }
      socket = receiver;
      socket.setReceiveBuffer(RECEIVE_BUFFER);
      socket.set(SOL_PACKET, PACKET_AUXDATA, 1);
      setFilter(filter);
      socket.struct(16).putInt(0, index).putShort(4, PACKET_MR_ALLMULTI);
      socket.setStruct(SOL_PACKET, PACKET_ADD_MEMBERSHIP, "receive all multicast");
      linkAddress(socket, aheadOfIp ? ETH_P_ALL : etherType);
      socket.bindToStruct("bind a packet socket");
    } catch (LinuxException e) {
      receiver.close();
      sender.close();
      throw e;
    }
  }

  /** Opens one that knows a {@linkplain IpPacket#isTrain train}. Filter from {@link Filter#IP}. */
  public static PacketSocket forData(AddressFamily family, int index, Filter filter) {
    return new PacketSocket(family, index, filter, true, false);
  }

  /** The same, but it has each packet before the kernel's IP stack does. */
  public static PacketSocket aheadOfIp(AddressFamily family, int index, Filter filter) {
    return new PacketSocket(family, index, filter, true, true);
  }

  public void setFilter(Filter filter) {
    // A frame of another VLAN comes with its tag taken off: for another host if we have no such
    // VLAN, and under that VLAN's interface if we do.
    Filter ours = new Filter().packetType().isBelow(PACKET_OTHERHOST).interfaceIndex().is(index);
    if (aheadOfIp) {
      ours.etherType().is(etherType & 0xffff).hasVlanTag().is(0);
    }
    socket.attach(ours.and(filter));
  }

  public int fd() {
    return socket.fd();
  }

  /** Reads a packet, and returns 1, or 0 if it is damaged, or -1 if none is queued. */
  public int receive(IpPacket packet) {
    if (room < packet.bytes().length) {
      room = packet.bytes().length;
      socket.receiveInBatches(1, room);
    }
    byte[] bytes = packet.bytes();
    int length = socket.receive(bytes);
    if (length < 0) {
      return length == -Libc.EINVAL ? 0 : -1; // Before Linux 6.2, a train cannot be described.
    }
    int status = socket.findControl(SOL_PACKET, PACKET_AUXDATA); // struct tpacket_auxdata
    if (status < 0) {
      return 0;
    }
    int segmentSize = 0;
    if (socket != sender) {
      segmentSize = bytes[1] == GSO_UDP_L4 ? (bytes[4] & 0xff) | (bytes[5] & 0xff) << 8 : 0;
      int start = Math.min(length, VNET_HEADER + socket.control().getChar(status + 14));
      length -= start;
      System.arraycopy(bytes, start, bytes, 0, length);
    }
    if (!packet.accept(length)) {
      return 0;
    }
    packet.setSegmentSize(segmentSize);
    if (!packet.isTrain() && (socket.control().getInt(status) & TP_STATUS_CSUMNOTREADY) != 0) {
      packet.setUdpChecksum();
    }
    return 1;
  }

  /** Returns whether the packet went. */
  public boolean send(IpPacket packet) {
    packet.putMulticastMac(linkAddress(sender, etherType).put(11, (byte) 6), 12);
    return sender.sendToStruct(packet.bytes(), packet.length());
  }

  /** Closes it on another thread: the kernel takes tens of milliseconds, which BFD cannot spare. */
  @Override
  public void close() {
    Thread closer = new Thread(() -> List.of(socket, sender).forEach(Socket::close), "closer");
    closer.setDaemon(true);
    closer.start();
  }

  /** Fills in a struct sockaddr_ll. */
  private ByteBuffer linkAddress(Socket of, short protocol) {
    ByteBuffer address = of.struct(20).putShort(0, (short) AF_PACKET).putInt(4, index);
    return address.put(2, (byte) (protocol >> 8)).put(3, (byte) protocol);
  }
}
