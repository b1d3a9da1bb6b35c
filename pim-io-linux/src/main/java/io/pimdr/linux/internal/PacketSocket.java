package io.pimdr.linux.internal;

import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.LinuxException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Multicast IP packets on a packet(7) socket, below the IP stack. It does not hear itself. */
public final class PacketSocket implements AutoCloseable {
  private static final int AF_PACKET = 17;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_AUXDATA = 8;
  private static final short PACKET_MR_ALLMULTI = 2;
  private static final int PACKET_OTHERHOST = 3;
  private static final int TP_STATUS_CSUMNOTREADY = 8;
  private static final int RECEIVE_BUFFER = 2 << 20;

  private final int index;
  private final short etherType;
  private final Socket socket = new Socket(AF_PACKET, Socket.DGRAM, 0);
  private int room;

  /** Opens a socket for the packets on this interface that pass a filter, to which it adds. */
  public PacketSocket(AddressFamily family, int index, Filter filter) {
    this.index = index;
    short type = (short) (family == AddressFamily.IPV4 ? 0x0800 : 0x86dd);
    etherType = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? type : Short.reverseBytes(type);
    try {
      socket.setReceiveBuffer(RECEIVE_BUFFER);
      socket.set(SOL_PACKET, PACKET_AUXDATA, 1);
      // A frame of another VLAN comes with its tag taken off: for another host if we have no such
      // VLAN, and under that VLAN's interface if we do.
      socket.attach(filter.packetType().isNot(PACKET_OTHERHOST).interfaceIndex().is(index));
      socket.struct(16).putInt(0, index).putShort(4, PACKET_MR_ALLMULTI);
      socket.setStruct(SOL_PACKET, PACKET_ADD_MEMBERSHIP, "receive all multicast");
      linkAddress();
      socket.bindToStruct("bind a packet socket");
    } catch (LinuxException e) {
      socket.close();
      throw e;
    }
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
    int length = socket.receive(packet.bytes());
    if (length < 0 || !packet.accept(length)) {
      return length < 0 ? -1 : 0;
    }
    int status = socket.findControl(SOL_PACKET, PACKET_AUXDATA);
    if (status >= 0 && (socket.control().getInt(status) & TP_STATUS_CSUMNOTREADY) != 0) {
      packet.setUdpChecksum();
    }
    return 1;
  }

  /** Returns whether the packet went. */
  public boolean send(IpPacket packet) {
    packet.putMulticastMac(linkAddress().put(11, (byte) 6), 12);
    return socket.sendToStruct(packet.bytes(), packet.length());
  }

  /** Closes it on another thread: the kernel takes tens of milliseconds, which BFD cannot spare. */
  @Override
  public void close() {
    Thread closer = new Thread(socket::close, "closer");
    closer.setDaemon(true);
    closer.start();
  }

  /** Fills in a struct sockaddr_ll. */
  private ByteBuffer linkAddress() {
    return socket.struct(20).putShort(0, (short) AF_PACKET).putShort(2, etherType).putInt(4, index);
  }
}
