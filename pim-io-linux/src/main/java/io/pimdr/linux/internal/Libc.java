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
  public static final int CLOCK_REALTIME = 0;

  public static final int EPERM = 1;
  public static final int EINTR = 4;
  public static final int EAGAIN = 11;
  public static final int EACCES = 13;
  public static final int EINVAL = 22;
  public static final int ENOPROTOOPT = 92;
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

  public static native int recvmmsg(int fd, long messages, int count, int flags, long timeout);

  public static native int ioctl(int fd, long request, long argument);

  public static native int fcntl(int fd, int command, int argument);

  public static native int epoll_create1(int flags);

  public static native int epoll_ctl(int epoll, int operation, int fd, long event);

  public static native int epoll_wait(int epoll, long events, int count, int timeout);

  public static native int memfd_create(String name, int flags);

  public static native int umask(int mask);

  public static native int setenv(String name, String value, int overwrite);

  public static native int execv(String path, long arguments);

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
