package io.pimdr.testkit.cases;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** RFC 8775 section 5.2, in numbers that have neither a sign bit nor a width. */
public final class ModuloFormula {
  private static final BigInteger LOW_32_BITS = BigInteger.valueOf(0xffff_ffffL);

  private ModuloFormula() {}

  /** Returns the ordinal of a flow, which is SSM if it has no RP. */
  public static int ordinal(DrlbList list, Flow flow, @Nullable Address rp) {
    BigInteger value = term(flow.group(), list.groupMask());
    if (rp == null) {
      value = value.xor(term(flow.source(), list.sourceMask()));
    } else if (!list.rpMask().isZero()) {
      value = term(rp, list.rpMask());
    }
    return value.mod(BigInteger.valueOf(list.candidates().size())).intValueExact();
  }

  private static BigInteger term(Address address, Address mask) {
    int lszc = Math.max(0, number(mask).getLowestSetBit());
    return number(address).and(number(mask)).shiftRight(lszc).and(LOW_32_BITS);
  }

  public static BigInteger number(Address address) {
    return new BigInteger(1, address.toInetAddress().getAddress());
  }
}
