package io.pimdr.drlb;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.internal.Check;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * What load balancing needs to know of one router on the LAN.
 *
 * @param address the source address of its Hellos
 * @param priority option 19, if it sends one
 * @param algorithm option 34, if it sends one
 * @param routerId the router ID of option 31, unsigned; 0 for none
 */
public record DrlbRouter(
    Address address, OptionalLong priority, OptionalInt algorithm, long routerId) {
  /** Checks the ranges. */
  public DrlbRouter {
    requireNonNull(address, "address");
    Check.u32("priority", priority.orElse(0));
    Check.range("algorithm", algorithm.orElse(0), 0, 255);
    Check.u32("routerId", routerId);
  }

  /** {@return what this Hello says of its sender} */
  public static DrlbRouter of(Address source, Hello hello) {
    return new DrlbRouter(
        source,
        hello.drPriority(),
        hello.drlbCapability().stream().mapToInt(DrlbCapability::algorithm).findFirst(),
        hello.interfaceId().map(InterfaceId::routerId).orElse(0L));
  }

  /**
   * {@return how a list names this router: by router ID if it has one, else by address} See RFC
   * 8775 section 5.3.2.
   */
  public Address candidateAddress() {
    if (routerId == 0) {
      return address;
    }
    return address.family() == AddressFamily.IPV4
        ? Address.ipv4((int) routerId)
        : Address.ipv6(0, routerId);
  }
}
