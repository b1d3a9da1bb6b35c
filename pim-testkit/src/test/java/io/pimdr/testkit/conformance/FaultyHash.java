package io.pimdr.testkit.conformance;

import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.drlb.FlowHash;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.cases.ModuloFormula;
import java.math.BigInteger;

/** Modulo hashes with one fault each, but for {@link #NONE}. */
enum FaultyHash implements HashAlgorithm {
  NONE,
  SIGNED_REMAINDER,
  NO_SHIFT,
  TRUNCATES_BEFORE_THE_SHIFT,
  MASKS_SWAPPED,
  IGNORES_THE_RP_MASK,
  ADDS_SOURCE_AND_GROUP,
  COUNTS_FROM_THE_END;

  @Override
  public int id() {
    return 0;
  }

  @Override
  public FlowHash bind(DrlbList list) {
    Address groupMask = this == MASKS_SWAPPED ? list.sourceMask() : list.groupMask();
    Address sourceMask = this == MASKS_SWAPPED ? list.groupMask() : list.sourceMask();
    boolean byRp = !list.rpMask().isZero() && this != IGNORES_THE_RP_MASK;
    int count = list.candidates().size();
    return (flow, rp) -> {
      int value = term(flow.group(), groupMask);
      if (flow.hasSource()) {
        int source = term(flow.source(), sourceMask);
        value = this == ADDS_SOURCE_AND_GROUP ? value + source : value ^ source;
      } else if (byRp && rp == null) {
        return FlowHash.NONE;
      } else if (byRp) {
        value = term(rp, list.rpMask());
      }
      int ordinal =
          this == SIGNED_REMAINDER
              ? Math.floorMod(value, count)
              : Integer.remainderUnsigned(value, count);
      return this == COUNTS_FROM_THE_END ? count - 1 - ordinal : ordinal;
    };
  }

  private int term(Address address, Address mask) {
    BigInteger bits = ModuloFormula.number(mask);
    int shift = this == NO_SHIFT ? 0 : Math.max(0, bits.getLowestSetBit());
    BigInteger masked = ModuloFormula.number(address).and(bits);
    return this == TRUNCATES_BEFORE_THE_SHIFT
        ? masked.intValue() >>> shift
        : masked.shiftRight(shift).intValue();
  }
}
