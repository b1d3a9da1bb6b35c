package io.pimdr.cli.conform;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.Link;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Chooses the addresses that played neighbours take. */
final class SpareAddresses {
  private static final int LEAST = 4;
  private static final int DEFAULT_PREFIX = 24;

  private SpareAddresses() {}

  /** Returns those of the file, or else some either side of the router's that nobody has used. */
  static List<Address> of(Target target, Link link, Survey.Subject subject, Set<Address> heard) {
    Address router = subject.address();
    Set<Address> spare = new TreeSet<>(target.spare());
    spare.removeIf(address -> address.family() != router.family());
    if (spare.isEmpty()) {
      (router.family() == AddressFamily.IPV4 ? inSubnet(link, router) : linkLocal(router))
          .forEach(spare::add);
    }
    spare.remove(router);
    spare.removeAll(heard);
    subject.hello().secondaryAddresses().forEach(spare::remove);
    link.addresses().forEach(ours -> spare.remove(ours.address()));
    if (spare.size() < LEAST) {
      throw target.error(
          "spare",
          "neighbours of %s need %s free addresses, and there are %s; use a larger subnet, or list more under 'spare'"
              .formatted(router, LEAST, spare.size()));
    }
    return List.copyOf(spare);
  }

  private static Stream<Address> inSubnet(Link link, Address router) {
    int prefix =
        link.addresses().stream()
            .filter(ours -> ours.address().family() == router.family() && ours.prefixLength() >= 8)
            .filter(ours -> ours.address().sharesPrefix(router, ours.prefixLength()))
            .mapToInt(Link.Assigned::prefixLength)
            .findFirst()
            .orElse(DEFAULT_PREFIX);
    long size = 1L << (32 - prefix);
    long network = router.low() & -size;
    // An odd stride varies the last byte too.
    long stride = (size / 256) | 1;
    return LongStream.concat(near(router), LongStream.range(0, 256).map(i -> network + i * stride))
        .filter(bits -> bits > network && bits < network + size - 1)
        .mapToObj(bits -> Address.ipv4((int) bits));
  }

  private static Stream<Address> linkLocal(Address router) {
    return LongStream.concat(near(router), LongStream.range(0, 256).map(i -> i << 56 | (0x100 + i)))
        .filter(bits -> bits != 0)
        .mapToObj(bits -> Address.ipv6(0xfe80L << 48, bits));
  }

  private static LongStream near(Address router) {
    return LongStream.rangeClosed(-8, 8).map(offset -> router.low() + offset);
  }
}
