package io.pimdr.cli.capture;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** The classic format: one file header, then a short header before each packet. */
final class Pcap implements Format {
  private static final int MICROSECONDS = 0xa1b2c3d4;
  private static final int NANOSECONDS = 0xa1b23c4d;

  /** Old patched Linux tcpdumps, and some home routers, add 8 bytes to each record header. */
  private static final int PATCHED = 0xa1b2cd34;

  private final Input in;
  private final int linkType;
  private final long nanosPerTick;
  private final int recordHeaderLength;

  static boolean recognises(int firstWord) {
    return isMagic(firstWord) || isMagic(Integer.reverseBytes(firstWord));
  }

  private static boolean isMagic(int word) {
    return word == MICROSECONDS || word == NANOSECONDS || word == PATCHED;
  }

  Pcap(Input in, int firstWord) throws IOException {
    this.in = in;
    in.order(isMagic(firstWord) ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    ByteBuffer header = in.fields(24);
    if (header.getChar(4) != 2) {
      throw in.damaged("pcap version " + (int) header.getChar(4) + ", where 2 is expected");
    }
    nanosPerTick = header.getInt(0) == NANOSECONDS ? 1 : 1000;
    recordHeaderLength = header.getInt(0) == PATCHED ? 24 : 16;
    linkType = header.getInt(20) & 0xffff; // The upper half describes the FCS.
  }

  @Override
  public @Nullable Frame next() throws IOException {
    if (!in.startRecord()) {
      return null;
    }
    ByteBuffer header = in.fields(recordHeaderLength);
    long time =
        Integer.toUnsignedLong(header.getInt(0)) * 1_000_000_000
            + Integer.toUnsignedLong(header.getInt(4)) * nanosPerTick;
    return in.frame(time, 0, linkType, in.packet(Integer.toUnsignedLong(header.getInt(8))));
  }
}
