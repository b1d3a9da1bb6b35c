package io.pimdr.cli.membership;

import java.nio.ByteBuffer;

/** The Internet checksum, from an offset to a buffer's limit. It is zero for a sound message. */
final class Checksum {
  private Checksum() {}

  static short of(ByteBuffer packet, int from, long initial) {
    long sum = initial + sum(packet, from, packet.limit());
    while (sum >>> 16 != 0) {
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return (short) ~sum;
  }

  /** Adds the pseudo-header of the IPv6 packet that the buffer holds. */
  static short ofIcmpv6(ByteBuffer packet, int from) {
    return of(packet, from, sum(packet, 8, 40) + MessageReader.ICMPV6 + packet.limit() - from);
  }

  private static long sum(ByteBuffer packet, int from, int to) {
    long sum = 0;
    for (int at = from; at < to; at++) {
      sum += (packet.get(at) & 0xff) << ((at - from) % 2 == 0 ? 8 : 0);
    }
    return sum;
  }
}
