package io.pimdr.drlb;

import static io.pimdr.drlb.Hashed.listOf;
import static io.pimdr.drlb.Hashed.number;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import java.math.BigInteger;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class ModuloHashTest {
  private static final String ALL = "255.255.255.255";
  private static final String[] THREE = {"203.0.113.3", "203.0.113.2", "203.0.113.1"};

  private static int ordinal(DrlbList list, String group, String rp) {
    return HashAlgorithm.modulo()
        .bind(list)
        .ordinal(Flow.anySource(Address.parse(group)), rp == null ? null : Address.parse(rp));
  }

  @Test
  void ipv4ExampleOfSection521() {
    DrlbList list = listOf(ALL, ALL, "0.0.255.0", THREE);
    assertThat(ordinal(list, "239.0.0.1", "192.0.2.1")).isEqualTo(2);
    assertThat(ordinal(list, "239.0.0.2", "198.51.100.2")).isEqualTo(1);
  }

  @Test
  void ipv6ExampleOfSection521() {
    DrlbList list = listOf("::", "::", "::ffff:ffff:ffff:0", "fe80::3", "fe80::2", "fe80::1");
    assertThat(ordinal(list, "ff0e::1", "2001:db8::1:0:5678:1")).isEqualTo(2);
    assertThat(ordinal(list, "ff0e::2", "2001:db8::1:0:1234:2")).isEqualTo(1);
  }

  @Test
  void lszcExamplesOfSection52() {
    assertThat(ordinal(listOf(ALL, ALL, "255.255.255.128", THREE), "239.0.0.1", "0.0.0.255"))
        .isOne();
    assertThat(
            ordinal(listOf("::", "::", "ffff:8000::", "::3", "::2", "::1"), "ff0e::1", "0:ffff::"))
        .isOne();
  }

  @Test
  void f2TheRemainderIsUnsigned() {
    // 0xe0000000 is 3758096384, which is 3 * 1252698794 + 2.
    assertThat(ordinal(listOf(ALL, ALL, "0.0.0.0", THREE), "224.0.0.0", null)).isEqualTo(2);
  }

  @Test
  void f2AZeroMaskGivesZero() {
    assertThat(ordinal(listOf("0.0.0.0", ALL, "0.0.0.0", THREE), "224.0.0.0", null)).isZero();
  }

  @Test
  void f2AFlowWithAnUnknownRpStaysWithTheDr() {
    assertThat(ordinal(listOf(ALL, ALL, ALL, THREE), "239.0.0.1", null)).isEqualTo(FlowHash.NONE);
  }

  @Provide
  Arbitrary<Hashed> cases() {
    return Hashed.any();
  }

  @Property(seed = "8775", tries = 5000)
  void equalsTheFormulaInBigIntegers(@ForAll("cases") Hashed c) {
    DrlbList list = c.list();
    BigInteger value = term(c.flow().group(), list.groupMask());
    if (c.flow().hasSource() && c.rp() == null) {
      value = value.xor(term(c.flow().source(), list.sourceMask()));
    } else if (number(list.rpMask()).signum() != 0) {
      value = c.rp() == null ? null : term(c.rp(), list.rpMask());
    }
    BigInteger gdrc = BigInteger.valueOf(list.candidates().size());
    assertThat(HashAlgorithm.modulo().bind(list).ordinal(c.flow(), c.rp()))
        .isEqualTo(value == null ? FlowHash.NONE : value.mod(gdrc).intValue());
  }

  private static BigInteger term(Address address, Address mask) {
    int lszc = mask.isZero() ? 8 * mask.family().addressLength() : number(mask).getLowestSetBit();
    return number(address).and(number(mask)).shiftRight(lszc).and(BigInteger.valueOf(0xffffffffL));
  }
}
