package io.pimdr.codec;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.internal.Check;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What receivers ask for: one source of a group, (S,G), or all of them, (*,G). */
public final class Flow implements Comparable<Flow> {
  private record Ipv6(long sourceHigh, long sourceLow, long groupHigh, long groupLow) {}

  // Bits, not Address objects, and for IPv4 no more than it needs: a takeover reads a million
  // flows as fast as memory can deliver them.
  private final int ipv4Source;
  private final int ipv4Group;
  private final @Nullable Ipv6 ipv6;

  private Flow(Address source, Address group) {
    checkArgument(group.isMulticast(), "group is %s; it must be a multicast address", group);
    boolean ipv4 = group.family() == AddressFamily.IPV4;
    ipv4Source = ipv4 ? (int) source.low() : 0;
    ipv4Group = ipv4 ? (int) group.low() : 0;
    ipv6 = ipv4 ? null : new Ipv6(source.high(), source.low(), group.high(), group.low());
  }

  /** {@return (S,G)} */
  public static Flow of(Address source, Address group) {
    Check.family("source", source, group.family());
    Check.unicast("source", source);
    return new Flow(source, group);
  }

  /** {@return (*,G)} */
  public static Flow anySource(Address group) {
    return new Flow(group.family().zero(), group);
  }

  /** {@return IPv4 or IPv6} */
  public AddressFamily family() {
    return ipv6 == null ? AddressFamily.IPV4 : AddressFamily.IPV6;
  }

  /** {@return whether this is (S,G)} */
  public boolean hasSource() {
    return ipv6 == null ? ipv4Source != 0 : (ipv6.sourceHigh | ipv6.sourceLow) != 0;
  }

  /** {@return S, or the zero address for (*,G), as in an Assert} */
  public Address source() {
    // One allocation site, which the JIT can remove even where both families pass.
    return new Address(
        family(),
        ipv6 == null ? 0 : ipv6.sourceHigh,
        ipv6 == null ? Integer.toUnsignedLong(ipv4Source) : ipv6.sourceLow);
  }

  /** {@return G} */
  public Address group() {
    return new Address(
        family(),
        ipv6 == null ? 0 : ipv6.groupHigh,
        ipv6 == null ? Integer.toUnsignedLong(ipv4Group) : ipv6.groupLow);
  }

  /** Orders by group, then by source. */
  @Override
  public int compareTo(Flow other) {
    int byGroup = group().compareTo(other.group());
    return byGroup != 0 ? byGroup : source().compareTo(other.source());
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof Flow other
        && ipv4Group == other.ipv4Group
        && ipv4Source == other.ipv4Source
        && Objects.equals(ipv6, other.ipv6);
  }

  @Override
  public int hashCode() {
    return ipv6 == null
        ? 31 * Address.hash(0, Integer.toUnsignedLong(ipv4Source))
            + Address.hash(0, Integer.toUnsignedLong(ipv4Group))
        : 31 * Address.hash(ipv6.sourceHigh, ipv6.sourceLow)
            + Address.hash(ipv6.groupHigh, ipv6.groupLow);
  }

  @Override
  public String toString() {
    return "(" + (hasSource() ? source() : "*") + "," + group() + ")";
  }
}
