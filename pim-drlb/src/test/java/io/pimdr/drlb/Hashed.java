package io.pimdr.drlb;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** A list and a flow to hash with it: either family, any mode, masks of every shape. */
record Hashed(DrlbList list, Flow flow, Address rp) {
  static Arbitrary<Hashed> any() {
    return Arbitraries.longs().withoutEdgeCases().map(seed -> draw(new SplittableRandom(seed)));
  }

  private static Hashed draw(SplittableRandom random) {
    boolean ipv4 = random.nextBoolean();
    List<Address> candidates =
        Stream.generate(() -> bits(random, ipv4))
            .distinct()
            .limit(random.nextInt(2, 12))
            .sorted(Comparator.reverseOrder())
            .toList();
    DrlbList list =
        new DrlbList(mask(random, ipv4), mask(random, ipv4), mask(random, ipv4), candidates);
    Address group =
        ipv4
            ? Address.ipv4(0xe0000000 | (random.nextInt() >>> 4))
            : Address.ipv6(0xffL << 56 | random.nextLong(), random.nextLong());
    Address source = bits(random, ipv4);
    boolean hasSource = random.nextBoolean() && !source.isMulticast();
    return new Hashed(
        list,
        hasSource ? Flow.of(source, group) : Flow.anySource(group),
        random.nextBoolean() ? bits(random, ipv4) : null);
  }

  private static Address bits(SplittableRandom random, boolean ipv4) {
    return ipv4
        ? Address.ipv4(random.nextInt())
        : Address.ipv6(random.nextLong(), random.nextLong());
  }

  /** Zero, or contiguous or scattered bits above any number of zeros. */
  private static Address mask(SplittableRandom random, boolean ipv4) {
    int shape = random.nextInt(4);
    BigInteger bits = shape < 2 ? BigInteger.valueOf(-shape) : number(bits(random, ipv4));
    BigInteger mask = bits.shiftLeft(random.nextInt(ipv4 ? 32 : 128));
    return ipv4
        ? Address.ipv4(mask.intValue())
        : Address.ipv6(mask.shiftRight(64).longValue(), mask.longValue());
  }

  static BigInteger number(Address address) {
    return new BigInteger(1, address.toInetAddress().getAddress());
  }

  static DrlbList listOf(String groupMask, String sourceMask, String rpMask, String... candidates) {
    return new DrlbList(
        Address.parse(groupMask),
        Address.parse(sourceMask),
        Address.parse(rpMask),
        Stream.of(candidates).map(Address::parse).toList());
  }

  static DrlbList without(DrlbList list, int ordinal) {
    List<Address> rest = new ArrayList<>(list.candidates());
    rest.remove(ordinal);
    return new DrlbList(list.groupMask(), list.sourceMask(), list.rpMask(), rest);
  }
}
