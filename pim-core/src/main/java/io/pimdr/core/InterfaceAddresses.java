package io.pimdr.core;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.internal.Check;
import java.util.List;
import java.util.stream.Stream;

/**
 * The addresses of an interface. A sender in any of its subnets is on the link, and others are
 * dropped.
 *
 * @param primary the source of our packets; link-local for IPv6
 * @param prefixLength of the primary's subnet; 0, or the whole length as in a /32, accepts all
 * @param secondaries advertised in option 24; of the primary's family, and without it
 * @param subnets those of the secondaries
 * @param ipv6NextHops for IPv4 PIM over IPv6 next hops: addresses for option 24, as FRR sends. They
 *     take the secondaries' place there, as RFC 7761 section 4.3.4 allows one family in a Hello.
 */
public record InterfaceAddresses(
    Address primary,
    int prefixLength,
    List<Address> secondaries,
    List<Prefix> subnets,
    List<Address> ipv6NextHops) {
  /** Checks the addresses and copies the lists. */
  public InterfaceAddresses {
    Check.unicast("primary address", primary);
    checkArgument(
        primary.family() == AddressFamily.IPV4 || primary.isLinkLocal(),
        "primary address is %s; for IPv6 it must be link-local (fe80::/10)",
        primary);
    Check.range("prefixLength", prefixLength, 0, 8 * primary.family().addressLength());
    secondaries = List.copyOf(secondaries);
    for (Address secondary : secondaries) {
      Check.unicast(
          "secondary address", Check.family("secondary address", secondary, primary.family()));
      checkArgument(
          !secondary.equals(primary),
          "secondary address is %s; it must differ from the primary",
          secondary);
    }
    subnets = List.copyOf(subnets);
    for (Prefix subnet : subnets) {
      Check.family("subnet", subnet.address(), primary.family());
    }
    ipv6NextHops = List.copyOf(ipv6NextHops);
    for (Address nextHop : ipv6NextHops) {
      Check.family("primary address, with IPv6 next hops,", primary, AddressFamily.IPV4);
      Check.unicast("next hop", Check.family("next hop", nextHop, AddressFamily.IPV6));
    }
  }

  /** Makes addresses that are all in the primary's subnet. */
  public InterfaceAddresses(Address primary, int prefixLength, List<Address> secondaries) {
    this(primary, prefixLength, secondaries, List.of(), List.of());
  }

  /** {@return one address, with no secondaries} */
  public static InterfaceAddresses of(Address primary, int prefixLength) {
    return new InterfaceAddresses(primary, prefixLength, List.of());
  }

  /** {@return a copy with one more secondary address, and its subnet} */
  public InterfaceAddresses withSecondary(Address secondary, int prefixLength) {
    return new InterfaceAddresses(
        primary,
        this.prefixLength,
        plus(secondaries, secondary),
        plus(subnets, new Prefix(secondary, prefixLength)),
        ipv6NextHops);
  }

  /** {@return a copy with these IPv6 next hops} */
  public InterfaceAddresses withIpv6NextHops(List<Address> nextHops) {
    return new InterfaceAddresses(primary, prefixLength, secondaries, subnets, nextHops);
  }

  private static <T> List<T> plus(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }
}
