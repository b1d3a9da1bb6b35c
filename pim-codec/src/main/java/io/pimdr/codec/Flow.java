package io.pimdr.codec;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.internal.Check;
import org.jspecify.annotations.Nullable;

/** What receivers ask for: one source of a group, (S,G), or all of them, (*,G). */
public final class Flow implements Comparable<Flow> {
  // Bits, not Address objects: an interface holds up to a million flows.
  private final AddressFamily family;
  private final long sourceHigh;
  private final long sourceLow;
  private final long groupHigh;
  private final long groupLow;

  private Flow(Address source, Address group) {
    checkArgument(group.isMulticast(), "group is %s; it must be a multicast address", group);
    this.family = group.family();
    this.sourceHigh = source.high();
    this.sourceLow = source.low();
    this.groupHigh = group.high();
    this.groupLow = group.low();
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
    return family;
  }

  /** {@return whether this is (S,G)} */
  public boolean hasSource() {
    return (sourceHigh | sourceLow) != 0;
  }

  /** {@return S, or the zero address for (*,G), as in an Assert} */
  public Address source() {
    return new Address(family, sourceHigh, sourceLow);
  }

  /** {@return G} */
  public Address group() {
    return new Address(family, groupHigh, groupLow);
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
        && groupLow == other.groupLow
        && sourceLow == other.sourceLow
        && groupHigh == other.groupHigh
        && sourceHigh == other.sourceHigh;
  }

  @Override
  public int hashCode() {
    long odd = 0x9e3779b97f4a7c15L;
    return Long.hashCode(((sourceHigh * odd + sourceLow) * odd + groupHigh) * odd + groupLow);
  }

  @Override
  public String toString() {
    return "(" + (hasSource() ? source() : "*") + "," + group() + ")";
  }
}
