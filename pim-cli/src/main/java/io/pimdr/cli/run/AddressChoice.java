package io.pimdr.cli.run;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.Prefix;
import io.pimdr.linux.Link;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Which of an interface's addresses the router speaks from.
 *
 * @param family the router's
 * @param configured the only one that will do, if the file names one
 */
record AddressChoice(AddressFamily family, Optional<InterfaceAddresses> configured) {
  /** Few enough to leave room in any Hello. */
  static final int MAX_SECONDARIES = 16;

  private static final Address ZEROCONF = Address.parse("169.254.0.0");

  /** Returns whether the interface has a primary address, even one that is not yet usable. */
  boolean isPossibleOn(Link link) {
    return link.addresses().stream().anyMatch(this::canBePrimary);
  }

  /**
   * Keeps the current primary for as long as the interface has it, and else takes the oldest. An
   * IPv4 address of link scope is the last resort, and gives way to any other.
   */
  Optional<InterfaceAddresses> on(Link link, Optional<InterfaceAddresses> current) {
    List<Link.Assigned> usable =
        link.addresses().stream()
            .filter(each -> each.address().family() == family && !each.tentative())
            .filter(each -> !each.address().isMulticast())
            .toList();
    Address kept = current.map(InterfaceAddresses::primary).orElse(family.zero());
    return usable.stream()
        .filter(this::canBePrimary)
        .min(
            Comparator.comparing(this::isLastResort)
                .thenComparing(each -> !each.address().equals(kept)))
        .map(primary -> withSecondaries(primary, usable));
  }

  private InterfaceAddresses withSecondaries(Link.Assigned primary, List<Link.Assigned> all) {
    int given = configured.map(InterfaceAddresses::prefixLength).orElse(0);
    // Any link-local sender is on the link, and a host address says nothing of its neighbours.
    int own =
        family == AddressFamily.IPV6 || primary.prefixLength() == 32 ? 0 : primary.prefixLength();
    int length = given != 0 ? given : own;
    return new InterfaceAddresses(
        primary.address(),
        length,
        all.stream()
            .map(Link.Assigned::address)
            .filter(address -> !address.equals(primary.address()))
            .distinct()
            .limit(MAX_SECONDARIES)
            .toList(),
        all.stream()
            .filter(each -> !each.address().sharesPrefix(primary.address(), length))
            .map(each -> new Prefix(each.address(), each.prefixLength()))
            .toList(),
        List.of());
  }

  private boolean isLastResort(Link.Assigned assigned) {
    return family == AddressFamily.IPV4
        && (assigned.linkScope() || assigned.address().sharesPrefix(ZEROCONF, 16));
  }

  private boolean canBePrimary(Link.Assigned assigned) {
    Address address = assigned.address();
    return configured.isPresent()
        ? address.equals(configured.get().primary())
        : address.family() == family && (family == AddressFamily.IPV4 || address.isLinkLocal());
  }
}
