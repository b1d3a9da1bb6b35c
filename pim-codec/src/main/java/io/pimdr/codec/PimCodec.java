package io.pimdr.codec;

import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Check;
import java.util.Objects;

/**
 * PIM messages to and from bytes: the payload of IP protocol 103, without the IP header.
 *
 * <p>Decoding is about bytes only. Whether the sender and destination are acceptable is for the
 * engine to say. All methods are thread-safe.
 */
public final class PimCodec {
  static final int HEADER_LENGTH = 4;

  private static final int VERSION = 2;
  private static final int TYPE_HELLO = 0;
  private static final int TYPE_ASSERT = 5;
  private static final int FLAG_PACKED = 1;

  private PimCodec() {}

  /**
   * {@return the message in these bytes, with its checksum verified} The addresses are those of the
   * IP header.
   */
  public static PimMessage decode(
      Address source, Address destination, byte[] bytes, int offset, int length) {
    Check.family("destination", destination, source.family());
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (length >= HEADER_LENGTH
        && isHelloOrAssert(Bytes.u8(bytes, offset))
        && Checksum.of(source, destination, bytes, offset, length) != 0) {
      return new PimMessage.Malformed(DiscardReason.BAD_CHECKSUM);
    }
    return decodeIgnoringChecksum(source.family(), bytes, offset, length);
  }

  /** {@return the message in these bytes, whatever its checksum} For analysers. */
  public static PimMessage decodeIgnoringChecksum(
      AddressFamily family, byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (length < HEADER_LENGTH) {
      return new PimMessage.Malformed(DiscardReason.TRUNCATED);
    }
    if (Bytes.u8(bytes, offset) >> 4 != VERSION) {
      return new PimMessage.Malformed(DiscardReason.BAD_VERSION);
    }
    int type = bytes[offset] & 0xf;
    if (type == TYPE_HELLO) {
      return Hello.decode(family, bytes, offset + HEADER_LENGTH, offset + length);
    }
    if (type != TYPE_ASSERT) {
      return new PimMessage.Other(type);
    }
    return (bytes[offset + 1] & FLAG_PACKED) != 0
        ? new PimMessage.Malformed(DiscardReason.PACKED_ASSERT)
        : AssertCodec.decode(bytes, offset + HEADER_LENGTH, offset + length);
  }

  /** {@return the bytes of a Hello from {@code source} to ALL-PIM-ROUTERS} */
  public static byte[] encode(Hello hello, Address source) {
    byte[] bytes = new byte[hello.length()];
    encode(hello, source, bytes, 0);
    return bytes;
  }

  /**
   * Writes a Hello from {@code source} to ALL-PIM-ROUTERS into the caller's buffer.
   *
   * @return the number of bytes written, which is {@link Hello#length()}
   */
  public static int encode(Hello hello, Address source, byte[] bytes, int offset) {
    Check.family("source", source, hello.family());
    Objects.checkFromIndexSize(offset, hello.length(), bytes.length);
    hello.writeOptions(bytes, offset + HEADER_LENGTH);
    writeHeader(TYPE_HELLO, source, bytes, offset, hello.length());
    return hello.length();
  }

  /** {@return the bytes of an Assert from {@code source} to ALL-PIM-ROUTERS} */
  public static byte[] encode(Assert message, Address source) {
    byte[] bytes = new byte[HEADER_LENGTH + AssertCodec.length(message)];
    AssertCodec.encode(message, bytes, HEADER_LENGTH);
    writeHeader(TYPE_ASSERT, source, bytes, 0, bytes.length);
    return bytes;
  }

  private static boolean isHelloOrAssert(int firstByte) {
    return firstByte == (VERSION << 4 | TYPE_HELLO) || firstByte == (VERSION << 4 | TYPE_ASSERT);
  }

  private static void writeHeader(int type, Address source, byte[] bytes, int offset, int length) {
    Bytes.put32(bytes, offset, (long) (VERSION << 4 | type) << 24);
    Address destination = source.family().allPimRouters();
    Bytes.put16(bytes, offset + 2, Checksum.of(source, destination, bytes, offset, length));
  }
}
