package io.pimdr.testkit.jqwik;

import static io.pimdr.testkit.jqwik.Numbers.flags;
import static io.pimdr.testkit.jqwik.Numbers.small;
import static io.pimdr.testkit.jqwik.Numbers.unsigned;
import static net.jqwik.api.Combinators.combine;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.HelloOption.PackedAssertCapability;
import java.util.LinkedHashMap;
import java.util.Map;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** A generator for each kind of Hello option. */
final class Options {
  private Options() {}

  static Map<Class<?>, Arbitrary<HelloOption>> of(AddressFamily family) {
    Arbitrary<Address> router = PimArbitraries.routers(family);
    Arbitrary<Address> role = Arbitraries.oneOf(Arbitraries.just(family.zero()), router, router);
    Map<Class<?>, Arbitrary<HelloOption>> all = new LinkedHashMap<>();
    all.put(Holdtime.class, small(16).map(Holdtime::new));
    all.put(LanPruneDelay.class, combine(flags(), small(15), small(16)).as(LanPruneDelay::new));
    all.put(DrPriority.class, unsigned(32).map(DrPriority::new));
    all.put(GenerationId.class, unsigned(32).map(GenerationId::new));
    all.put(
        AddressList.class,
        PimArbitraries.unicast(family).list().ofMinSize(1).ofMaxSize(4).map(AddressList::new));
    all.put(InterfaceId.class, combine(unsigned(32), unsigned(1, 32)).as(InterfaceId::new));
    all.put(DrlbCapability.class, small(8).map(DrlbCapability::new));
    all.put(DrlbList.class, PimArbitraries.drlbLists(family).map(list -> list));
    all.put(DrAddress.class, combine(role, flags()).as(DrAddress::new));
    all.put(BdrAddress.class, combine(role, flags()).as(BdrAddress::new));
    all.put(PackedAssertCapability.class, Arbitraries.just(new PackedAssertCapability()));
    all.put(GracefulHandoff.class, Arbitraries.just(GracefulHandoff.DEFAULT));
    // Private-use types, above those that this library sends.
    all.put(
        Opaque.class,
        combine(Arbitraries.integers().between(65200, 65535), Numbers.bytes(0, 9)).as(Opaque::new));
    all.put(BfdDiscriminator.class, unsigned(1, 32).map(BfdDiscriminator::new));
    return all;
  }
}
