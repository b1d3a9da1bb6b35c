package io.pimdr.testkit.conformance;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.ModuloFormula;
import io.pimdr.testkit.conformance.Vector.Hashed;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Cases of the modulo hash, with their answers. */
final class ModuloExamples {
  private static final String MODULO = "RFC 8775 section 5.2";

  private ModuloExamples() {}

  static void addTo(Suite suite, Consumer<Hashed> judge) {
    suite.specification(
        MODULO, "SSM flows follow hashvalue_SG", dice -> judge.accept(any(dice, true)));
    suite.specification(
        MODULO,
        "ASM flows follow hashvalue_RP or hashvalue_Group",
        dice -> judge.accept(any(dice, false)));
    suite.specification(
        MODULO + ".1",
        "the examples come out as printed",
        dice -> {
          printed(AddressFamily.IPV4).forEach(judge);
          if (dice.has(Feature.IPV6)) {
            printed(AddressFamily.IPV6).forEach(judge);
          }
        });
  }

  private static Hashed of(DrlbList list, Flow flow, Optional<Address> rp) {
    return new Hashed(list, flow, rp, ModuloFormula.ordinal(list, flow, rp.orElse(null)));
  }

  static Hashed any(Dice dice, boolean ssm) {
    DrlbList list =
        new DrlbList(dice.mask(), dice.mask(), dice.mask(), dice.hosts(dice.between(1, 9)));
    Address group = dice.group(ssm);
    return ssm
        ? of(list, Flow.of(dice.unicast(), group), Optional.empty())
        : of(list, Flow.anySource(group), Optional.of(dice.unicast()));
  }

  /** The RFC names neither the groups nor the other masks, which do not count. */
  private static List<Hashed> printed(AddressFamily family) {
    boolean ipv4 = family == AddressFamily.IPV4;
    Address ones = ipv4 ? Address.ipv4(-1) : Address.ipv6(-1, -1);
    DrlbList list =
        new DrlbList(
            ones,
            ones,
            Address.parse(ipv4 ? "0.0.255.0" : "::ffff:ffff:ffff:0"),
            Stream.of(3, 2, 1)
                .map(n -> Address.parse((ipv4 ? "203.0.113." : "fe80::") + n))
                .toList());
    Flow flow = Flow.anySource(Address.parse(ipv4 ? "239.1.1.1" : "ff0e::8000:1"));
    Address first = Address.parse(ipv4 ? "192.0.2.1" : "2001:db8::1:0:5678:1");
    Address second = Address.parse(ipv4 ? "198.51.100.2" : "2001:db8::1:0:1234:2");
    return List.of(
        new Hashed(list, flow, Optional.of(first), 2),
        new Hashed(list, flow, Optional.of(second), 1));
  }
}
