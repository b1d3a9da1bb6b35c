package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Flows with consecutive groups.
 *
 * @param first the flow with the lowest group
 * @param rp their RP; empty for SSM
 * @param count how many, up to a million
 * @param sources those that each ASM group carries, and that are measured apart; with none, a group
 *     has one source that no router can name
 * @param silent whether trees come, but no packets do
 */
public record FlowRange(
    Flow first, Optional<Address> rp, int count, List<Address> sources, boolean silent) {
  /** Checks that every group is multicast, and that there is a source or an RP but not both. */
  public FlowRange {
    checkArgument(
        count >= 1 && count <= 1_000_000, "count is %s; it must be from 1 to 1000000", count);
    checkArgument(first.hasSource() != rp.isPresent(), "%s needs either a source or an RP", first);
    if (rp.isPresent()) {
      Address address = rp.get();
      checkArgument(
          address.family() == first.family() && !address.isZero() && !address.isMulticast(),
          "rp is %s; it must be a unicast %s address",
          address,
          first.family());
    }
    checkArgument(
        plus(first.group(), count - 1).isMulticast(),
        "count is %s; from %s that runs past the last multicast address",
        count,
        first.group());
    sources = List.copyOf(sources);
    checkArgument(sources.isEmpty() || rp.isPresent(), "sources is %s; it needs an rp", sources);
    checkArgument(
        Set.copyOf(sources).size() == sources.size(), "sources is %s; none may repeat", sources);
    for (Address source : sources) {
      checkArgument(
          source.family() == first.family() && !source.isZero() && !source.isMulticast(),
          "a source is %s; it must be a unicast %s address",
          source,
          first.family());
    }
  }

  /** Makes flows that have packets, and no named sources. */
  public FlowRange(Flow first, Optional<Address> rp, int count) {
    this(first, rp, count, List.of(), false);
  }

  /** {@return (S,G) flows} */
  public static FlowRange ssm(Address source, Address group, int count) {
    return new FlowRange(Flow.of(source, group), Optional.empty(), count);
  }

  /** {@return (*,G) flows} */
  public static FlowRange asm(Address rp, Address group, int count) {
    return new FlowRange(Flow.anySource(group), Optional.of(rp), count);
  }

  /** {@return these ASM groups, each carrying these sources} */
  public FlowRange withSources(List<Address> sources) {
    return new FlowRange(first, rp, count, sources, silent);
  }

  /** {@return these flows, with or without packets} */
  public FlowRange withSilent(boolean silent) {
    return new FlowRange(first, rp, count, sources, silent);
  }

  /** {@return each flow, in order of group} */
  public List<Flow> flows() {
    List<Flow> flows = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      Address group = plus(first.group(), i);
      flows.add(first.hasSource() ? Flow.of(first.source(), group) : Flow.anySource(group));
    }
    return Collections.unmodifiableList(flows);
  }

  private static Address plus(Address address, int offset) {
    long low = address.low() + offset;
    if (address.family() == AddressFamily.IPV4) {
      return Address.ipv4((int) low);
    }
    int carry = Long.compareUnsigned(low, address.low()) < 0 ? 1 : 0;
    return Address.ipv6(address.high() + carry, low);
  }
}
