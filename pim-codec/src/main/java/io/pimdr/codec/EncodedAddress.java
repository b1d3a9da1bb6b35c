package io.pimdr.codec;

import io.pimdr.codec.internal.Bytes;
import org.jspecify.annotations.Nullable;

/** The Encoded-Unicast and Encoded-Group formats of RFC 7761 section 4.9.1. */
final class EncodedAddress {
  /** Family and encoding type. */
  static final int UNICAST_PREFIX = 2;

  /** Family, encoding type, flags and mask length. */
  static final int GROUP_PREFIX = 4;

  private static final int NATIVE_IPV4 = 0x0100;
  private static final int NATIVE_IPV6 = 0x0200;

  private EncodedAddress() {}

  /** Reads the first two bytes of either format; null if they name no native IP encoding. */
  static @Nullable AddressFamily family(byte[] bytes, int at) {
    return switch (Bytes.u16(bytes, at)) {
      case NATIVE_IPV4 -> AddressFamily.IPV4;
      case NATIVE_IPV6 -> AddressFamily.IPV6;
      default -> null;
    };
  }

  static int unicastLength(AddressFamily family) {
    return UNICAST_PREFIX + family.addressLength();
  }

  /** Writes an address and returns the offset after it. */
  static int putUnicast(byte[] bytes, int at, Address address) {
    return put(bytes, at, UNICAST_PREFIX, address);
  }

  /** Writes a group and returns the offset after it. */
  static int putGroup(byte[] bytes, int at, Address group, int maskLength) {
    Bytes.put16(bytes, at + 2, maskLength);
    return put(bytes, at, GROUP_PREFIX, group);
  }

  private static int put(byte[] bytes, int at, int prefix, Address address) {
    Bytes.put16(bytes, at, address.family() == AddressFamily.IPV4 ? NATIVE_IPV4 : NATIVE_IPV6);
    address.write(bytes, at + prefix);
    return at + prefix + address.family().addressLength();
  }
}
