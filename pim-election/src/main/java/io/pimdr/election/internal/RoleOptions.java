package io.pimdr.election.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.DrAddress;
import java.util.List;
import java.util.Optional;

/** Options 37 and 38. */
public final class RoleOptions {
  private RoleOptions() {}

  /** Sticky draft sections 3.1 and 3.2: zero while waiting, but no 38 with a DR and no BDR. */
  public static List<HelloOption> of(
      Optional<Address> dr, Optional<Address> bdr, AddressFamily family, boolean encoded) {
    HelloOption first = new DrAddress(dr.orElse(family.zero()), encoded);
    return dr.isPresent() && bdr.isEmpty()
        ? List.of(first)
        : List.of(first, new BdrAddress(bdr.orElse(family.zero()), encoded));
  }
}
