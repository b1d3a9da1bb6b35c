package io.pimdr.cli.linux;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The system calls. Pointers are plain {@code long}s, so that a call allocates nothing. Constants
 * and structure layouts in this package are those that x86-64 and AArch64 share.
 */
final class Libc {
  static final int NONBLOCK = 0x800;
  static final int CLOEXEC = 0x80000;

  static {
    Native.register(Libc.class, Platform.C_LIBRARY_NAME);
  }

  private Libc() {}

  static native int socket(int domain, int type, int protocol);

  static native int bind(int fd, long address, int length);

  static native int setsockopt(int fd, int level, int name, long value, int length);

  static native long sendto(int fd, long data, long length, int flags, long to, int toLength);

  static native long recvmsg(int fd, long message, int flags);

  static native int ppoll(long fds, long count, long timeout, long signalMask);

  static native int eventfd(int initial, int flags);

  static native long read(int fd, long data, long length);

  static native long write(int fd, long data, long length);

  static native int clock_gettime(int clock, long time);

  static native int open(String path, int flags);

  static native int close(int fd);

  static native int setns(int fd, int type);

  static native int prctl(int option, long a, long b, long c, long d);

  static native int sched_setscheduler(int thread, int policy, long parameters);

  static native String strerror(int errno);

  /** Returns zeroed memory that C can see, in C's byte order. Keep it for as long as C uses it. */
  static ByteBuffer allocate(int size) {
    return ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
  }

  static long addressOf(ByteBuffer memory) {
    return Pointer.nativeValue(Native.getDirectBufferPointer(memory));
  }

  static int errno() {
    return Native.getLastError();
  }

  /** Returns the result of a call, unless it says that the call failed. */
  static int check(int result, String what) {
    if (result < 0) {
      throw new LinuxException(what, errno());
    }
    return result;
  }
}
