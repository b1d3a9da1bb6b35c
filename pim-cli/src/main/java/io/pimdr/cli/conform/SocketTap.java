package io.pimdr.cli.conform;

import io.pimdr.cli.BadInputException;
import io.pimdr.linux.Link;
import io.pimdr.linux.LinuxException;
import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A packet(7) socket in promiscuous mode, which ends when the socket closes. */
final class SocketTap implements Tap {
  private static final int AF_PACKET = 17;
  private static final short ETH_P_ALL = 3;
  private static final int SOL_PACKET = 263;
  private static final int PACKET_ADD_MEMBERSHIP = 1;
  private static final short PACKET_MR_PROMISC = 1;
  private static final int PACKET_AUXDATA = 8;
  private static final int AUXDATA_VLAN_TCI = 16;
  private static final short POLLIN = 1;
  private static final int ENETDOWN = 100;

  private final Link link;
  private final Socket socket = new Socket(AF_PACKET, Socket.RAW, 0);
  private final byte[] buffer = new byte[Socket.MAX_PACKET];

  /** A struct pollfd, and a struct timespec after it. */
  private final ByteBuffer poll = Libc.allocate(24);

  SocketTap(Link link) {
    this.link = link;
    try {
      socket.setReceiveBuffer(4 << 20);
      socket.stampArrivals();
      socket.set(SOL_PACKET, PACKET_AUXDATA, 1);
      socket.struct(16).putInt(0, link.index()).putShort(4, PACKET_MR_PROMISC);
      socket.setStruct(SOL_PACKET, PACKET_ADD_MEMBERSHIP, "receive all frames");
      linkAddress().put(3, (byte) ETH_P_ALL);
      socket.bindToStruct("bind a packet socket");
    } catch (LinuxException e) {
      socket.close();
      throw e;
    }
    poll.putInt(0, socket.fd()).putShort(4, POLLIN);
  }

  private ByteBuffer linkAddress() {
    return socket.struct(20).putShort(0, (short) AF_PACKET).putInt(4, link.index());
  }

  @Override
  public Duration now() {
    return Duration.ofNanos(System.nanoTime());
  }

  @Override
  public synchronized void send(byte[] frame) {
    linkAddress().put(2, frame, Frames.ETHER_TYPE, 2);
    if (!socket.sendToStruct(frame, frame.length)) {
      throw new BadInputException(link.name() + ": cannot send: " + Libc.strerror(Libc.errno()));
    }
  }

  @Override
  public @Nullable Seen receive(Duration deadline) {
    while (true) {
      Seen seen = read();
      Duration left = deadline.minus(now());
      if (seen != null || left.isNegative()) {
        return seen;
      }
      poll.putLong(8, left.toSeconds()).putLong(16, left.toNanosPart());
      Libc.ppoll(Libc.addressOf(poll), 1, Libc.addressOf(poll) + 8, 0);
    }
  }

  /** Synchronized, as an interrupted run says goodbye from another thread. */
  private synchronized @Nullable Seen read() {
    int length;
    while ((length = socket.receive(buffer)) >= 0) {
      // The kernel takes a tag off before we see the frame, which belongs to another LAN.
      int aux = socket.findControl(SOL_PACKET, PACKET_AUXDATA);
      if (aux < 0 || (socket.control().getShort(aux + AUXDATA_VLAN_TCI) & 0xfff) == 0) {
        return new Seen(now().minusNanos(Math.max(0, socket.age())), Arrays.copyOf(buffer, length));
      }
    }
    if (length == -ENETDOWN) {
      throw new BadInputException(link.name() + " went down");
    }
    return null;
  }

  @Override
  public synchronized void close() {
    socket.close();
  }
}
