package io.pimdr.cli.linux;

/** A system call failed. */
public final class LinuxException extends RuntimeException {
  static final int EPERM = 1;
  static final int EINTR = 4;
  static final int EAGAIN = 11;
  static final int EACCES = 13;
  static final int EADDRINUSE = 98;
  static final int ENOBUFS = 105;

  private final int errno;

  LinuxException(String what, int errno) {
    super("cannot " + what + ": " + Libc.strerror(errno));
    this.errno = errno;
  }

  /** {@return whether the process lacks a privilege} */
  public boolean isDenied() {
    return errno == EPERM || errno == EACCES;
  }

  /** {@return whether another socket has the port} */
  public boolean isInUse() {
    return errno == EADDRINUSE;
  }
}
