package io.pimdr.linux;

import io.pimdr.linux.internal.Libc;
import org.jspecify.annotations.Nullable;

/** A system call failed. */
public final class LinuxException extends RuntimeException {
  private final int errno;

  /** Makes one for a failure to do {@code what}, such as "open a socket". */
  public LinuxException(String what, int errno) {
    super("cannot " + what + ": " + Libc.strerror(errno));
    this.errno = errno;
  }

  /** Makes one with a message of its own, for a failure that has no error number. */
  public LinuxException(String message, @Nullable Throwable cause) {
    super(message, cause);
    errno = 0;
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
