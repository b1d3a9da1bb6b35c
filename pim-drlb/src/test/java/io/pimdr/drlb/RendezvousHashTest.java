package io.pimdr.drlb;

import static io.pimdr.drlb.Hashed.listOf;
import static io.pimdr.drlb.Hashed.number;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import java.math.BigInteger;
import java.util.Collections;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class RendezvousHashTest {
  private static final HashAlgorithm RENDEZVOUS = HashAlgorithm.rendezvous(200);

  @Provide
  Arbitrary<Hashed> cases() {
    return Hashed.any();
  }

  private static Address owner(DrlbList list, Hashed c) {
    int ordinal = RENDEZVOUS.bind(list).ordinal(c.flow(), c.rp());
    return ordinal == FlowHash.NONE ? null : list.candidates().get(ordinal);
  }

  @Property(seed = "8")
  void f8OnlyTheFlowsOfACandidateThatComesOrGoesMove(@ForAll("cases") Hashed c) {
    Address owner = owner(c.list(), c);
    for (int i = 0; i < c.list().candidates().size(); i++) {
      if (!c.list().candidates().get(i).equals(owner)) {
        assertThat(owner(Hashed.without(c.list(), i), c)).isEqualTo(owner);
      }
    }
  }

  @Property(seed = "8")
  void followsTheDefinitionInTheManual(@ForAll("cases") Hashed c) {
    DrlbList list = c.list();
    long key;
    if (c.flow().hasSource() && c.rp() == null) {
      long source = absorb(0, masked(c.flow().source(), list.sourceMask()));
      key = absorb(source, masked(c.flow().group(), list.groupMask()));
    } else if (list.rpMask().isZero()) {
      key = absorb(0, masked(c.flow().group(), list.groupMask()));
    } else if (c.rp() != null) {
      key = absorb(0, masked(c.rp(), list.rpMask()));
    } else {
      assertThat(owner(list, c)).isNull();
      return;
    }
    Comparator<Address> byWeight =
        Comparator.comparing(name -> mix(key ^ absorb(0, number(name))), Long::compareUnsigned);
    assertThat(owner(list, c)).isEqualTo(Collections.max(list.candidates(), byWeight));
  }

  private static BigInteger masked(Address address, Address mask) {
    return number(address).and(number(mask));
  }

  private static long absorb(long state, BigInteger address) {
    return mix(mix(state ^ address.shiftRight(64).longValue()) ^ address.longValue());
  }

  /** The JDK's own SplitMix64. */
  private static long mix(long value) {
    return new SplittableRandom(value).nextLong();
  }

  @Test
  void f8EveryBitOfAnIpv6AddressCounts() {
    String all = "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff";
    FlowHash hash = RENDEZVOUS.bind(listOf(all, all, all, "fe80::3", "fe80::2", "fe80::1"));
    Flow flow = Flow.anySource(Address.parse("ff0e::1"));
    for (int bit = 0; bit < 128; bit++) {
      long high = bit < 64 ? 0 : 1L << (bit - 64);
      long low = bit < 64 ? 1L << bit : 0;
      assertThat(IntStream.range(0, 64))
          .as("bit %s", bit)
          .anyMatch(
              n ->
                  hash.ordinal(flow, Address.ipv6(0, n))
                      != hash.ordinal(flow, Address.ipv6(high, n ^ low)));
    }
  }

  @Test
  void f8TheOperatorChoosesANumberOtherThanZero() {
    assertThat(RENDEZVOUS.id()).isEqualTo(200);
    assertThat(RENDEZVOUS)
        .isEqualTo(HashAlgorithm.rendezvous(200))
        .isNotEqualTo(HashAlgorithm.rendezvous(201));
    assertThatIllegalArgumentException().isThrownBy(() -> HashAlgorithm.rendezvous(0));
    assertThatIllegalArgumentException().isThrownBy(() -> HashAlgorithm.rendezvous(256));
  }
}
