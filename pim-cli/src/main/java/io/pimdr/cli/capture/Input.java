package io.pimdr.cli.capture;

import com.google.common.io.ByteStreams;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The bytes of a capture, read through two fixed buffers, and our place in them. */
final class Input {
  /** The largest snap length of libpcap and Wireshark. */
  static final int MAX_PACKET = 262_144;

  private final InputStream in;
  private final byte[] fields = new byte[32];
  private final byte[] packet = new byte[MAX_PACKET];
  private ByteOrder order = ByteOrder.BIG_ENDIAN;
  private long position;
  private long recordStart;
  private long frames;

  /** The stream must support {@code mark}. */
  Input(InputStream in) {
    this.in = in;
  }

  void order(ByteOrder order) {
    this.order = order;
  }

  long position() {
    return position;
  }

  long frames() {
    return frames;
  }

  /** Notes that a record starts here; false if the stream ends here instead. */
  boolean startRecord() throws IOException {
    recordStart = position;
    in.mark(1);
    boolean more = in.read() >= 0;
    in.reset();
    return more;
  }

  /** Reads a few bytes of header, in the file's byte order; valid until the next call. */
  ByteBuffer fields(int length) throws IOException {
    return read(fields, length).order(order);
  }

  ByteBuffer packet(long length) throws IOException {
    if (length > MAX_PACKET) {
      throw damaged("a packet of " + length + " bytes, where the limit is " + MAX_PACKET);
    }
    return read(packet, (int) length);
  }

  /** Reads and drops, since a pipe cannot seek. */
  void skip(long length) throws IOException {
    if (length > 0 && ByteStreams.exhaust(ByteStreams.limit(in, length)) < length) {
      throw new EOFException();
    }
    position += length;
  }

  Frame frame(long time, int interfaceId, int linkType, ByteBuffer data) {
    return new Frame(++frames, time, interfaceId, linkType, data);
  }

  CaptureException damaged(String found) {
    return new CaptureException(
        ("frame " + (frames + 1) + " (byte " + recordStart + "): " + found)
            + "; the file is damaged, so copy it again in binary mode, or try pcapfix");
  }

  private ByteBuffer read(byte[] buffer, int length) throws IOException {
    if (in.readNBytes(buffer, 0, length) < length) {
      throw new EOFException();
    }
    position += length;
    return ByteBuffer.wrap(buffer, 0, length);
  }
}
