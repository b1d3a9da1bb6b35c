package io.pimdr.linux;

import io.pimdr.linux.internal.Libc;

/** A system call failed. */
public final class LinuxException extends RuntimeException {
  private final int errno;

  /** Makes one for a failure to do {@code what}, such as "open a socket". */
  public LinuxException(String what, int errno) {
    super("cannot " + what + ": " + Libc.strerror(errno));
    this.errno = errno;
  }

  /** {@return whether the process lacks a privilege} */
  public boolean isDenied() {
    return errno == Libc.EPERM || errno == Libc.EACCES;
  }

  /** {@return whether another socket has the port} */
  public boolean isInUse() {
    return errno == Libc.EADDRINUSE;
  }
}
