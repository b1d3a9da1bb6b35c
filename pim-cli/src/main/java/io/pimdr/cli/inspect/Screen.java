package io.pimdr.cli.inspect;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Standard output, and a progress line that keeps out of its way on a shared terminal. */
final class Screen {
  private static final long QUIET_NANOS = 500_000_000;
  private static final long REDRAW_NANOS = 200_000_000;

  private final PrintWriter out;
  private final @Nullable PrintWriter terminal;
  private final LongSupplier nanoTime;
  private long nextDraw;
  private boolean drawn;

  /** Shows no progress if {@code terminal} is null. */
  Screen(PrintWriter out, @Nullable PrintWriter terminal, LongSupplier nanoTime) {
    this.out = out;
    this.terminal = terminal;
    this.nanoTime = nanoTime;
    this.nextDraw = nanoTime.getAsLong() + QUIET_NANOS;
  }

  void print(String line) {
    erase();
    out.write(line);
    out.write('\n');
  }

  /** Leaves everything printed, and the terminal clean. */
  void finish() {
    erase();
    out.flush();
  }

  /**
   * Returns the stream, made to flush our output before each read, which on a live capture may
   * block, and to show progress through {@code size} bytes (0 if unknown).
   */
  InputStream watch(InputStream in, long size) {
    return new InputStream() {
      private long done;

      @Override
      public int read() throws IOException {
        return in.read();
      }

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        out.flush();
        draw(done, size);
        int count = in.read(bytes, offset, length);
        done += Math.max(count, 0);
        return count;
      }
    };
  }

  private void draw(long done, long size) {
    if (terminal == null || nanoTime.getAsLong() - nextDraw < 0) {
      return;
    }
    nextDraw = nanoTime.getAsLong() + REDRAW_NANOS;
    String share = size < Math.max(done, 1) ? "" : " (" + 100 * done / size + "%)";
    terminal.append("\rRead " + done / 1_000_000 + " MB" + share + "\033[K").flush();
    drawn = true;
  }

  private void erase() {
    if (drawn && terminal != null) {
      terminal.append("\r\033[K").flush();
      drawn = false;
    }
  }
}
