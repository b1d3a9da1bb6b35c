package io.pimdr.linux.internal;

import io.pimdr.linux.LinuxException;
import java.nio.ByteBuffer;

/** A non-blocking datagram socket of any domain, with buffers of its own for one packet. */
public final class Socket implements AutoCloseable {
  public static final int DGRAM = 2;
  public static final int RAW = 3;
  public static final int SOL_SOCKET = 1;
  public static final int MAX_PACKET = 0x10000;

  private static final int SO_RCVBUF = 8;
  private static final int SO_RCVBUFFORCE = 33;
  private static final int SO_TIMESTAMPNS = 35;
  private static final int CLOCK_REALTIME = 0;
  private static final int NAME_SIZE = 32;
  private static final int SCRATCH_SIZE = 512;
  private static final int CONTROL_SIZE = 128;
  private static final int CMSG_HEADER = 16;

  // Offsets in struct msghdr. Its one iovec follows it.
  private static final int MSG_NAMELEN = 8;
  private static final int MSG_IOV = 16;
  private static final int MSG_IOVLEN = 24;
  private static final int MSG_CONTROL = 32;
  private static final int MSG_CONTROLLEN = 40;
  private static final int IOVEC = 56;

  private final int fd;
  private final ByteBuffer data = Libc.allocate(MAX_PACKET);
  private final ByteBuffer sender = Libc.allocate(NAME_SIZE);
  private final ByteBuffer control = Libc.allocate(CONTROL_SIZE);
  private final ByteBuffer message = Libc.allocate(IOVEC + 16);
  private final ByteBuffer scratch = Libc.allocate(SCRATCH_SIZE);
  private final long dataAddress = Libc.addressOf(data);
  private final long messageAddress = Libc.addressOf(message);
  private final long scratchAddress = Libc.addressOf(scratch);
  private boolean closed;

  public Socket(int domain, int type, int protocol) {
    fd =
        Libc.check(
            Libc.socket(domain, type | Libc.NONBLOCK | Libc.CLOEXEC, protocol), "open a socket");
    message.putLong(0, Libc.addressOf(sender)).putLong(MSG_CONTROL, Libc.addressOf(control));
    message.putLong(MSG_IOV, messageAddress + IOVEC).putLong(MSG_IOVLEN, 1);
    message.putLong(IOVEC, dataAddress).putLong(IOVEC + 8, MAX_PACKET);
  }

  public int fd() {
    return fd;
  }

  /** Returns zeroed room for the structure that the next set, bind or send passes. */
  public ByteBuffer struct(int size) {
    scratch.clear().limit(size);
    for (int i = 0; i < size; i++) {
      scratch.put(i, (byte) 0);
    }
    return scratch;
  }

  public void set(int level, int option, int value) {
    struct(4).putInt(0, value);
    setStruct(level, option, "set socket option " + level + "/" + option);
  }

  public void setStruct(int level, int option, String what) {
    Libc.check(Libc.setsockopt(fd, level, option, scratchAddress, scratch.limit()), what);
  }

  /** Without CAP_NET_ADMIN, the kernel caps the size at net.core.rmem_max. */
  public void setReceiveBuffer(int bytes) {
    try {
      set(SOL_SOCKET, SO_RCVBUFFORCE, bytes);
    } catch (LinuxException denied) {
      set(SOL_SOCKET, SO_RCVBUF, bytes);
    }
  }

  public void bindToStruct(String what) {
    Libc.check(Libc.bind(fd, scratchAddress, scratch.limit()), what);
  }

  public boolean sendToStruct(byte[] bytes, int length) {
    data.put(0, bytes, 0, length);
    return Libc.sendto(fd, dataAddress, length, 0, scratchAddress, scratch.limit()) == length;
  }

  /** Reads a packet and returns its length, or minus the error number, as with an empty queue. */
  public int receive(byte[] bytes) {
    message.putInt(MSG_NAMELEN, NAME_SIZE).putLong(MSG_CONTROLLEN, CONTROL_SIZE);
    int length = (int) Libc.recvmsg(fd, messageAddress, 0);
    if (length < 0) {
      return -Libc.errno();
    }
    length = Math.min(length, bytes.length);
    data.get(0, bytes, 0, length);
    return length;
  }

  public void stampArrivals() {
    set(SOL_SOCKET, SO_TIMESTAMPNS, 1);
  }

  /** Returns the nanoseconds since the kernel stamped the last packet, or 0 if it did not. */
  public long age() {
    int stamp = findControl(SOL_SOCKET, SO_TIMESTAMPNS);
    ByteBuffer now = scratch.clear();
    if (stamp < 0 || Libc.clock_gettime(CLOCK_REALTIME, scratchAddress) < 0) {
      return 0;
    }
    long seconds = now.getLong(0) - control.getLong(stamp);
    return seconds * 1_000_000_000 + now.getLong(8) - control.getLong(stamp + 8);
  }

  /** Returns the socket address that the last packet came from. */
  public ByteBuffer sender() {
    return sender;
  }

  /** Returns the last packet's ancillary data. */
  public ByteBuffer control() {
    return control;
  }

  /** Returns where an item's value is in {@link #control()}, or -1. */
  public int findControl(int level, int type) {
    int end = (int) message.getLong(MSG_CONTROLLEN);
    for (int at = 0; at + CMSG_HEADER <= end; at += ((int) control.getLong(at) + 7) & ~7) {
      if (control.getInt(at + 8) == level && control.getInt(at + 12) == type) {
        return at + CMSG_HEADER;
      }
    }
    return -1;
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      Libc.close(fd);
    }
  }
}
