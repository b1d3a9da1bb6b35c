package io.pimdr.codec;

import com.google.common.net.InetAddresses;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Check;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;

/**
 * An IPv4 or IPv6 address, or a mask of the same shape.
 *
 * <p>It has no scope id, so {@code fe80::1%eth0} equals the {@code fe80::1} of a Hello. Addresses
 * order as unsigned numbers, IPv4 first.
 */
public final class Address implements Comparable<Address> {
  static final Address ZERO_V4 = ipv4(0);
  static final Address ZERO_V6 = ipv6(0, 0);
  static final Address ALL_PIM_ROUTERS_V4 = ipv4(0xe000000d);
  static final Address ALL_PIM_ROUTERS_V6 = ipv6(0xff02L << 48, 0xd);

  private final AddressFamily family;
  private final long high;
  private final long low;

  Address(AddressFamily family, long high, long low) {
    this.family = family;
    this.high = high;
    this.low = low;
  }

  /** {@return the IPv4 address with these 32 bits} */
  public static Address ipv4(int bits) {
    return new Address(AddressFamily.IPV4, 0, Integer.toUnsignedLong(bits));
  }

  /** {@return the IPv6 address with these upper and lower 64 bits} */
  public static Address ipv6(long high, long low) {
    return new Address(AddressFamily.IPV6, high, low);
  }

  /** {@return the same address, without its scope id} */
  public static Address of(InetAddress address) {
    AddressFamily family =
        address instanceof Inet6Address ? AddressFamily.IPV6 : AddressFamily.IPV4;
    return read(family, address.getAddress(), 0);
  }

  /** {@return the address whose 4 or 16 bytes start at {@code offset}} */
  public static Address read(AddressFamily family, byte[] bytes, int offset) {
    return family == AddressFamily.IPV4
        ? new Address(family, 0, Bytes.u32(bytes, offset))
        : new Address(family, Bytes.u64(bytes, offset), Bytes.u64(bytes, offset + 8));
  }

  /**
   * Parses a literal such as {@code 192.0.2.1} or {@code fe80::1%eth0}. Never looks a name up.
   *
   * @throws IllegalArgumentException if the text is not an address
   */
  public static Address parse(String text) {
    boolean ipv6 = text.indexOf(':') >= 0;
    int scope = text.indexOf('%');
    String literal = ipv6 && scope >= 0 ? text.substring(0, scope) : text;
    if (!InetAddresses.isInetAddress(literal)) {
      throw new IllegalArgumentException("'" + text + "' is not an IPv4 or IPv6 address");
    }
    Address address = of(InetAddresses.forString(literal));
    // InetAddress turns ::ffff:a.b.c.d into IPv4, but it is a fair IPv6 hash mask.
    return ipv6 && address.family == AddressFamily.IPV4
        ? ipv6(0, 0xffffL << 32 | address.low)
        : address;
  }

  /** {@return IPv4 or IPv6} */
  public AddressFamily family() {
    return family;
  }

  /** {@return the upper 64 bits; 0 for IPv4} */
  public long high() {
    return high;
  }

  /** {@return the lower 64 bits; for IPv4, the address as an unsigned number} */
  public long low() {
    return low;
  }

  /** {@return whether no bit is set} */
  public boolean isZero() {
    return (high | low) == 0;
  }

  /** {@return whether this is in 224.0.0.0/4 or ff00::/8} */
  public boolean isMulticast() {
    return family == AddressFamily.IPV4 ? low >>> 28 == 0xe : high >>> 56 == 0xff;
  }

  /** {@return whether this is in 169.254.0.0/16 or fe80::/10} */
  public boolean isLinkLocal() {
    return family == AddressFamily.IPV4 ? low >>> 16 == 0xa9fe : high >>> 54 == 0x3fa;
  }

  /** {@return whether the other is of this family and starts with the same bits} */
  public boolean sharesPrefix(Address other, int prefixLength) {
    int bits = 8 * family.addressLength();
    Check.range("prefixLength", prefixLength, 0, bits);
    int common =
        high != other.high
            ? Long.numberOfLeadingZeros(high ^ other.high)
            : 64 + Long.numberOfLeadingZeros(low ^ other.low);
    return family == other.family && common - (128 - bits) >= prefixLength;
  }

  /** Writes the 4 or 16 bytes of this address at {@code offset}. */
  public void write(byte[] bytes, int offset) {
    if (family == AddressFamily.IPV4) {
      Bytes.put32(bytes, offset, low);
    } else {
      Bytes.put64(bytes, offset, high);
      Bytes.put64(bytes, offset + 8, low);
    }
  }

  /** {@return the same address for {@code java.net}, without a scope id} */
  public InetAddress toInetAddress() {
    byte[] bytes = new byte[family.addressLength()];
    write(bytes, 0);
    try {
      return family == AddressFamily.IPV4
          ? InetAddress.getByAddress(bytes)
          : Inet6Address.getByAddress(null, bytes, -1);
    } catch (UnknownHostException wrongLength) {
      throw new AssertionError(wrongLength);
    }
  }

  @Override
  public int compareTo(Address other) {
    if (family != other.family) {
      return family.compareTo(other.family);
    }
    return high != other.high
        ? Long.compareUnsigned(high, other.high)
        : Long.compareUnsigned(low, other.low);
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof Address other
        && low == other.low
        && high == other.high
        && family == other.family;
  }

  @Override
  public int hashCode() {
    return hash(high, low);
  }

  static int hash(long high, long low) {
    // Multiplied, so that addresses a power of two apart do not share a bucket.
    return (int) (((31 * high + low) * 0x9e3779b97f4a7c15L) >>> 32);
  }

  /** {@return dotted decimal, or the canonical IPv6 text of RFC 5952} */
  @Override
  public String toString() {
    return InetAddresses.toAddrString(toInetAddress());
  }
}
