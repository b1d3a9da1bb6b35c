package io.pimdr.linux.internal;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import io.pimdr.linux.LinuxException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The system calls. Pointers are plain {@code long}s, so that a call allocates nothing. Constants
 * and structure layouts in this package are those that x86-64 and AArch64 share.
 */
public final class Libc {
  public static final int NONBLOCK = 0x800;
  public static final int CLOEXEC = 0x80000;

  public static final int EPERM = 1;
  public static final int EINTR = 4;
  public static final int EAGAIN = 11;
  public static final int EACCES = 13;
  public static final int EADDRINUSE = 98;
  public static final int ENOBUFS = 105;

  static {
    Native.register(Libc.class, Platform.C_LIBRARY_NAME);
  }

  private Libc() {}

  public static native int socket(int domain, int type, int protocol);

  public static native int bind(int fd, long address, int length);

  public static native int setsockopt(int fd, int level, int name, long value, int length);

  public static native long sendto(
      int fd, long data, long length, int flags, long to, int toLength);

  public static native long recvmsg(int fd, long message, int flags);

  public static native int ppoll(long fds, long count, long timeout, long signalMask);

  public static native int eventfd(int initial, int flags);

  public static native long read(int fd, long data, long length);

  public static native long write(int fd, long data, long length);

  public static native int clock_gettime(int clock, long time);

  public static native int open(String path, int flags);

  public static native int close(int fd);

  public static native int setns(int fd, int type);

  public static native int prctl(int option, long a, long b, long c, long d);

  public static native int sched_setscheduler(int thread, int policy, long parameters);

  public static native String strerror(int errno);

  /** Returns zeroed memory that C can see, in C's byte order. Keep it for as long as C uses it. */
  public static ByteBuffer allocate(int size) {
    return ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
  }

  public static long addressOf(ByteBuffer memory) {
    return Pointer.nativeValue(Native.getDirectBufferPointer(memory));
  }

  public static int errno() {
    return Native.getLastError();
  }

  /** Returns the result of a call, unless it says that the call failed. */
  public static int check(int result, String what) {
    if (result < 0) {
      throw new LinuxException(what, errno());
    }
    return result;
  }
}
