package io.pimdr.drlb;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import org.jspecify.annotations.Nullable;

/** The modulo hash (RFC 8775 section 5.2, ruling F2). */
final class ModuloHash implements FlowHash {
  record Algorithm() implements HashAlgorithm {
    @Override
    public int id() {
      return 0;
    }

    @Override
    public FlowHash bind(DrlbList list) {
      return new ModuloHash(list);
    }

    @Override
    public String toString() {
      return "modulo";
    }
  }

  /** A mask with its LSZC, the count of zeros at its low end. */
  private record Mask(long high, long low, int lszc) {
    static Mask of(Address mask) {
      int lszc =
          mask.low() != 0
              ? Long.numberOfTrailingZeros(mask.low())
              : 64 + Long.numberOfTrailingZeros(mask.high());
      return new Mask(mask.high(), mask.low(), lszc);
    }

    /** Computes {@code ((address & mask) >> LSZC(mask)) & 0xffffffff}. */
    int extract(Address address) {
      if (lszc <= 32) {
        return (int) ((address.low() & low) >>> lszc);
      }
      long upper = address.high() & high;
      return lszc >= 64
          ? (int) (upper >>> (lszc - 64))
          : (int) ((upper << (64 - lszc)) | ((address.low() & low) >>> lszc));
    }
  }

  private final Mask groupMask;
  private final Mask sourceMask;
  private final Mask rpMask;
  private final boolean byRp;
  private final int candidates;

  private ModuloHash(DrlbList list) {
    groupMask = Mask.of(list.groupMask());
    sourceMask = Mask.of(list.sourceMask());
    rpMask = Mask.of(list.rpMask());
    byRp = !list.rpMask().isZero();
    candidates = list.candidates().size();
  }

  @Override
  public int ordinal(Flow flow, @Nullable Address rp) {
    int value;
    if (rp == null && flow.hasSource()) {
      value = sourceMask.extract(flow.source()) ^ groupMask.extract(flow.group());
    } else if (!byRp) {
      value = groupMask.extract(flow.group());
    } else if (rp != null) {
      value = rpMask.extract(rp);
    } else {
      return NONE;
    }
    return Integer.remainderUnsigned(value, candidates);
  }
}
