package io.pimdr.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Locale;

/** Stops a command whose output fails, which a {@code PrintWriter} would let run on unheard. */
final class StrictOutput extends OutputStream {
  /** Standard output could not be written. */
  static final class Failure extends UncheckedIOException {
    private Failure(IOException cause) {
      super(cause.getMessage(), cause);
    }

    /** Whether the reader has merely had enough, as {@code head} does. */
    boolean isClosedPipe() {
      return String.valueOf(getMessage()).toLowerCase(Locale.ROOT).contains("pipe");
    }
  }

  private final OutputStream out;

  StrictOutput(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      throw new Failure(e);
    }
  }

  @Override
  public void flush() {
    try {
      out.flush();
    } catch (IOException e) {
      throw new Failure(e);
    }
  }
}
