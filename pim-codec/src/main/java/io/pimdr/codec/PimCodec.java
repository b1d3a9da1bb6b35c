package io.pimdr.codec;

import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Check;
import java.util.List;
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
  private static final int MAX_LENGTH = 0xffff;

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
    return type == TYPE_ASSERT
        ? AssertReader.read(bytes, offset, offset + length)
        : new PimMessage.Other(type);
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
    bytes[offset + 1] = 0;
    writeHeader(TYPE_HELLO, source, bytes, offset, hello.length());
    return hello.length();
  }

  /** {@return the bytes of an Assert from {@code source} to ALL-PIM-ROUTERS} */
  public static byte[] encode(Assert message, Address source) {
    byte[] bytes = AssertWriter.plain(message);
    writeHeader(TYPE_ASSERT, source, bytes, 0, bytes.length);
    return bytes;
  }

  /**
   * {@return messages from {@code source} to ALL-PIM-ROUTERS that together stand for these Asserts}
   * Each is in the smaller of the two formats of RFC 9466, or is a plain Assert if it holds only
   * one. Asserts for one group keep their order; those for different groups may not.
   *
   * <p>Send them only while every neighbour {@linkplain Hello#packsAsserts() can read them}.
   *
   * @param maxLength the most bytes in one message: the MTU less the IP header
   * @throws IllegalArgumentException if an Assert does not fit in {@code maxLength}
   */
  public static List<byte[]> encodePacked(List<Assert> asserts, Address source, int maxLength) {
    List<byte[]> messages =
        AssertWriter.packed(AssertOrder.forPacking(asserts), Math.min(maxLength, MAX_LENGTH));
    for (byte[] message : messages) {
      writeHeader(TYPE_ASSERT, source, message, 0, message.length);
    }
    return messages;
  }

  private static boolean isHelloOrAssert(int firstByte) {
    return firstByte == (VERSION << 4 | TYPE_HELLO) || firstByte == (VERSION << 4 | TYPE_ASSERT);
  }

  /** Writes all of the header but its flags. */
  private static void writeHeader(int type, Address source, byte[] bytes, int offset, int length) {
    bytes[offset] = (byte) (VERSION << 4 | type);
    Bytes.put16(bytes, offset + 2, 0);
    Address destination = source.family().allPimRouters();
    Bytes.put16(bytes, offset + 2, Checksum.of(source, destination, bytes, offset, length));
  }
}
