package io.pimdr.linux.internal;

import io.pimdr.linux.LinuxException;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A non-blocking datagram socket of any domain. It takes buffers when it first needs them. */
public final class Socket implements AutoCloseable {
  public static final int DGRAM = 2;
  public static final int RAW = 3;
  public static final int SOL_SOCKET = 1;
  public static final int MAX_PACKET = 0x10000;

  private static final int SO_RCVBUF = 8;
  private static final int SO_PRIORITY = 12;
  private static final int SO_ATTACH_FILTER = 26;
  private static final int SO_RCVBUFFORCE = 33;
  private static final int SO_TIMESTAMPNS = 35;
  private static final int TC_PRIO_INTERACTIVE = 6;
  private static final int SCRATCH_SIZE = 512;

  private final int fd;
  private final ByteBuffer scratch = Libc.allocate(SCRATCH_SIZE);
  private final long scratchAddress = Libc.addressOf(scratch);
  private @Nullable Inbox inbox;
  private @Nullable ByteBuffer outgoing;
  private long outgoingAddress;
  private boolean closed;

  public Socket(int domain, int type, int protocol) {
    this(
        Libc.check(
            Libc.socket(domain, type | Libc.NONBLOCK | Libc.CLOEXEC, protocol), "open a socket"));
  }

  /** Takes over a socket that is open already. */
  public Socket(int fd) {
    this.fd = fd;
  }

  public int fd() {
    return fd;
  }

  /** Returns zeroed room for the structure that the next call passes. */
  public ByteBuffer struct(int size) {
    for (int at = 0; at < size; at += 8) {
      scratch.clear().putLong(at, 0);
    }
    return scratch.limit(size);
  }

  public void set(int level, int option, int value) {
    struct(4).putInt(0, value);
    setStruct(level, option, "set socket option " + level + "/" + option);
  }

  public void setStruct(int level, int option, String what) {
    Libc.check(trySetStruct(level, option) ? 0 : -1, what);
  }

  public boolean trySetStruct(int level, int option) {
    return Libc.setsockopt(fd, level, option, scratchAddress, scratch.limit()) == 0;
  }

  /** Returns whether the request worked. Its answer is in the structure. */
  public boolean ioctlOnStruct(int request) {
    return Libc.ioctl(fd, request, scratchAddress) == 0;
  }

  /** Without CAP_NET_ADMIN, the kernel caps the size at net.core.rmem_max. */
  public void setReceiveBuffer(int bytes) {
    try {
      set(SOL_SOCKET, SO_RCVBUFFORCE, bytes);
    } catch (LinuxException denied) {
      set(SOL_SOCKET, SO_RCVBUF, bytes);
    }
  }

  /** Puts its packets in the first band of a queue. Six is the most that needs no privilege. */
  public void sendAheadOfData() {
    set(SOL_SOCKET, SO_PRIORITY, TC_PRIO_INTERACTIVE);
  }

  public void attach(Filter filter) {
    ByteBuffer code = filter.code();
    struct(16).putShort(0, (short) (code.capacity() / 8)).putLong(8, Libc.addressOf(code));
    try {
      setStruct(SOL_SOCKET, SO_ATTACH_FILTER, "filter a socket");
    } finally {
      Reference.reachabilityFence(code);
    }
  }

  public void bindToStruct(String what) {
    Libc.check(Libc.bind(fd, scratchAddress, scratch.limit()), what);
  }

  public boolean sendToStruct(byte[] bytes, int length) {
    if (outgoing == null || outgoing.capacity() < length) {
      outgoing = Libc.allocate(Math.max(256, 2 * length));
      outgoingAddress = Libc.addressOf(outgoing);
    }
    outgoing.put(0, bytes, 0, length);
    return Libc.sendto(fd, outgoingAddress, length, 0, scratchAddress, scratch.limit()) == length;
  }

  /**
   * Has each system call read up to {@code count} packets, cut to {@code size} bytes. A reader must
   * then not sleep while {@link #hasMore()}.
   */
  public void receiveInBatches(int count, int size) {
    inbox = new Inbox(count, size);
  }

  public boolean hasMore() {
    return inbox().hasMore();
  }

  /** Reads a packet and returns its length, or minus the error number, as with an empty queue. */
  public int receive(byte[] bytes) {
    return inbox().next(fd, bytes);
  }

  public void stampArrivals() {
    set(SOL_SOCKET, SO_TIMESTAMPNS, 1);
  }

  /** Returns the nanoseconds since the kernel stamped the last packet, or 0 if it did not. */
  public long age() {
    int stamp = findControl(SOL_SOCKET, SO_TIMESTAMPNS);
    ByteBuffer now = scratch.clear();
    if (stamp < 0 || Libc.clock_gettime(Libc.CLOCK_REALTIME, scratchAddress) < 0) {
      return 0;
    }
    long seconds = now.getLong(0) - control().getLong(stamp);
    return seconds * 1_000_000_000 + now.getLong(8) - control().getLong(stamp + 8);
  }

  /** Returns the socket address that the last packet came from. */
  public ByteBuffer sender() {
    return inbox().sender();
  }

  /** Returns the last packet's ancillary data. */
  public ByteBuffer control() {
    return inbox().control();
  }

  /** Returns where an item's value is in {@link #control()}, or -1. */
  public int findControl(int level, int type) {
    return inbox().findControl(level, type);
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      Libc.close(fd);
    }
  }

  private Inbox inbox() {
    if (inbox == null) {
      inbox = new Inbox(1, MAX_PACKET);
    }
    return inbox;
  }
}
