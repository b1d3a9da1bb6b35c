package io.pimdr.core;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.internal.Check;
import java.util.List;

/**
 * The addresses of an interface.
 *
 * @param primary the source of our packets; link-local for IPv6
 * @param prefixLength of the primary's subnet, outside which senders are dropped; 0 accepts all
 * @param secondaries advertised in option 24; of the primary's family, and without it
 */
public record InterfaceAddresses(Address primary, int prefixLength, List<Address> secondaries) {
  /** Checks the addresses and copies the list. */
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
  }

  /** {@return one address, with no secondaries} */
  public static InterfaceAddresses of(Address primary, int prefixLength) {
    return new InterfaceAddresses(primary, prefixLength, List.of());
  }

  boolean isOnLink(Address sender) {
    return !sender.isZero()
        && !sender.isMulticast()
        && primary.sharesPrefix(sender, prefixLength)
        && (primary.family() == AddressFamily.IPV4 || sender.isLinkLocal());
  }
}
