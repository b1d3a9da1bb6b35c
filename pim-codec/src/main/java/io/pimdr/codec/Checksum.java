package io.pimdr.codec;

import io.pimdr.codec.internal.Bytes;

/** The PIM checksum (RFC 7761 section 4.9). */
final class Checksum {
  private static final int PROTOCOL_PIM = 103;

  private Checksum() {}

  /** Returns the value for a zeroed checksum field; over a correct message, returns 0. */
  static int of(Address source, Address destination, byte[] bytes, int offset, int length) {
    long sum = 0;
    if (source.family() == AddressFamily.IPV6) {
      sum = words(source) + words(destination) + length + PROTOCOL_PIM;
    }
    // One's complement addition is associative, so 32 bits at a time gives the same 16-bit sum.
    int at = offset;
    int end = offset + length;
    for (; end - at >= 8; at += 8) {
      sum += words(Bytes.u64(bytes, at));
    }
    for (; end - at >= 2; at += 2) {
      sum += Bytes.u16(bytes, at);
    }
    if (at < end) {
      sum += Bytes.u8(bytes, at) << 8;
    }
    // Adding the carry can itself carry.
    while (sum >>> 16 != 0) {
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return (int) sum ^ 0xffff;
  }

  private static long words(Address address) {
    return words(address.high()) + words(address.low());
  }

  private static long words(long bits) {
    return (bits >>> 32) + (bits & 0xffff_ffffL);
  }
}
