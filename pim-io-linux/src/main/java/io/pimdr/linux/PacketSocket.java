package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.Socket;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Multicast data on a packet(7) socket, below the IP stack. It does not hear what it sends. */
final class PacketSocket implements DataLink {
  private static final int AF_PACKET = 17;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final int PACKET_AUXDATA = 8;
  private static final short PACKET_MR_ALLMULTI = 2;
  private static final int TP_STATUS_CSUMNOTREADY = 8;
  private static final int SO_ATTACH_FILTER = 26;
  private static final int RECEIVE_BUFFER = 2 << 20;

  private final EventLoop loop;
  private final AddressFamily family;
  private final int index;
  private final short etherType;
  private final Socket socket = new Socket(AF_PACKET, Socket.DGRAM, 0);

  // The kernel allows a socket only so many memberships: by default, 20 for IPv4.
  private final List<IpSocket> members = new ArrayList<>();
  private final Map<Flow, IpSocket> joins = new HashMap<>();
  private int nextMember;

  PacketSocket(EventLoop loop, AddressFamily family, int index, Runnable reader) {
    this.loop = loop;
    this.family = family;
    this.index = index;
    short type = (short) (family == AddressFamily.IPV4 ? 0x0800 : 0x86dd);
    etherType = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? type : Short.reverseBytes(type);
    try {
      socket.setReceiveBuffer(RECEIVE_BUFFER);
      socket.set(SOL_PACKET, PACKET_AUXDATA, 1);
      acceptOnlyRoutableMulticast();
      socket.struct(16).putInt(0, index).putShort(4, PACKET_MR_ALLMULTI);
      socket.setStruct(SOL_PACKET, PACKET_ADD_MEMBERSHIP, "receive all multicast");
      linkAddress();
      socket.bindToStruct("bind a packet socket");
    } catch (LinuxException e) {
      socket.close();
      throw e;
    }
    loop.watch(socket.fd(), reader);
  }

  @Override
  public int receive(IpPacket packet) {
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

  @Override
  public boolean send(IpPacket packet) {
    packet.putMulticastMac(linkAddress().put(11, (byte) 6), 12);
    return socket.sendToStruct(packet.bytes(), packet.length());
  }

  @Override
  public void setJoined(Flow flow, boolean joined) {
    IpSocket member = joins.get(flow);
    if (joined && member == null) {
      joins.put(flow, join(flow));
    } else if (!joined && member != null) {
      joins.remove(flow);
      nextMember = Math.min(nextMember, members.indexOf(member));
      member.leave(flow);
    }
  }

  @Override
  public void close() {
    loop.unwatch(socket.fd());
    socket.close();
    members.forEach(IpSocket::close);
  }

  /** Joins on the first socket that has room. One socket cannot hold both (*,G) and (S,G). */
  private IpSocket join(Flow flow) {
    for (; nextMember < members.size(); nextMember++) {
      try {
        members.get(nextMember).join(flow);
        return members.get(nextMember);
      } catch (LinuxException full) {
        // Try the next. A fault of any other kind will show on a new socket too.
      }
    }
    IpSocket member = IpSocket.udp(family, index);
    members.add(member);
    member.join(flow);
    return member;
  }

  /** Fills in a struct sockaddr_ll. */
  private ByteBuffer linkAddress() {
    return socket.struct(20).putShort(0, (short) AF_PACKET).putShort(2, etherType).putInt(4, index);
  }

  /** Classic BPF, so that neither unicast nor control packets wake the relay. */
  private void acceptOnlyRoutableMulticast() {
    int loadWord = 0x20;
    int and = 0x54;
    int jumpIfAtLeast = 0x35;
    int accept = 0x06;
    boolean ipv4 = family == AddressFamily.IPV4;
    int[][] program = {
      {loadWord, 0, 0, ipv4 ? 16 : 24},
      {and, 0, 0, ipv4 ? -1 : 0xff0f_0000}, // Drops IPv6's flags, and keeps its scope.
      {jumpIfAtLeast, 0, 2, ipv4 ? 0xe000_0100 : 0xff03_0000},
      {jumpIfAtLeast, 1, 0, ipv4 ? 0xf000_0000 : 0xff0f_0000},
      {accept, 0, 0, Socket.MAX_PACKET},
      {accept, 0, 0, 0}
    };
    ByteBuffer code = Libc.allocate(8 * program.length);
    for (int[] step : program) {
      code.putShort((short) step[0]).put((byte) step[1]).put((byte) step[2]).putInt(step[3]);
    }
    socket.struct(16).putShort(0, (short) program.length).putLong(8, Libc.addressOf(code));
    try {
      socket.setStruct(Socket.SOL_SOCKET, SO_ATTACH_FILTER, "filter a packet socket");
    } finally {
      Reference.reachabilityFence(code);
    }
  }
}
