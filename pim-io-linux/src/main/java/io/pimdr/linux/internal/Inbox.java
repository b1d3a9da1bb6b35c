package io.pimdr.linux.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Room for the packets that one recvmmsg(2) reads, and a cursor over them. */
final class Inbox {
  private static final int NAME_SIZE = 32;
  private static final int CONTROL_SIZE = 128;
  private static final int CMSG_HEADER = 16;

  // Offsets in struct mmsghdr.
  private static final int MSG_NAMELEN = 8;
  private static final int MSG_IOV = 16;
  private static final int MSG_IOVLEN = 24;
  private static final int MSG_CONTROL = 32;
  private static final int MSG_CONTROLLEN = 40;
  private static final int MSG_LEN = 56;
  private static final int MMSGHDR = 64;
  private static final int IOVEC = 16;

  private final ByteBuffer headers;
  private final long headersAddress;
  private final ByteBuffer[] senders;
  private final ByteBuffer[] controls;
  private final ByteBuffer[] packets;
  private int filled;
  private int current;

  Inbox(int count, int size) {
    int each = IOVEC + NAME_SIZE + CONTROL_SIZE + size;
    headers = Libc.allocate(count * (MMSGHDR + each));
    headersAddress = Libc.addressOf(headers);
    senders = new ByteBuffer[count];
    controls = new ByteBuffer[count];
    packets = new ByteBuffer[count];
    for (int i = 0; i < count; i++) {
      int header = i * MMSGHDR;
      int iovec = count * MMSGHDR + i * each;
      senders[i] = part(iovec + IOVEC, NAME_SIZE, header);
      controls[i] = part(iovec + IOVEC + NAME_SIZE, CONTROL_SIZE, header + MSG_CONTROL);
      packets[i] = part(iovec + IOVEC + NAME_SIZE + CONTROL_SIZE, size, iovec);
      headers.putLong(iovec + 8, size);
      headers.putLong(header + MSG_IOV, headersAddress + iovec).putLong(header + MSG_IOVLEN, 1);
    }
    filled = count;
    current = count - 1;
  }

  /** Moves to the next packet, and returns its length or minus the error number. */
  int next(int fd, byte[] bytes) {
    if (current + 1 < filled) {
      current++;
    } else {
      for (int i = 0; i < filled; i++) {
        headers.putInt(i * MMSGHDR + MSG_NAMELEN, NAME_SIZE);
        headers.putLong(i * MMSGHDR + MSG_CONTROLLEN, CONTROL_SIZE);
      }
      int count = Libc.recvmmsg(fd, headersAddress, packets.length, 0, 0);
      current = 0;
      filled = Math.max(0, count);
      if (count < 0) {
        return -Libc.errno();
      }
    }
    int length = Math.min(headers.getInt(current * MMSGHDR + MSG_LEN), bytes.length);
    packets[current].get(0, bytes, 0, length);
    return length;
  }

  /** Returns whether packets have left the kernel's queue and not yet been taken from here. */
  boolean hasMore() {
    return current + 1 < filled;
  }

  ByteBuffer sender() {
    return senders[current];
  }

  ByteBuffer control() {
    return controls[current];
  }

  int findControl(int level, int type) {
    ByteBuffer control = controls[current];
    int end = (int) headers.getLong(current * MMSGHDR + MSG_CONTROLLEN);
    for (int at = 0; at + CMSG_HEADER <= end; at += ((int) control.getLong(at) + 7) & ~7) {
      if (control.getInt(at + 8) == level && control.getInt(at + 12) == type) {
        return at + CMSG_HEADER;
      }
    }
    return -1;
  }

  private ByteBuffer part(int at, int size, int pointerAt) {
    headers.putLong(pointerAt, headersAddress + at);
    return headers.slice(at, size).order(ByteOrder.nativeOrder());
  }
}
