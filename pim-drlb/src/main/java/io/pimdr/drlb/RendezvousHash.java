package io.pimdr.drlb;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import org.jspecify.annotations.Nullable;

/**
 * Rendezvous hashing (ruling F8): each candidate draws a weight for the flow, and the heaviest
 * takes it. A weight does not depend on the other candidates, so only the flows of one that comes
 * or goes can move.
 *
 * <p>This is a wire protocol, defined in docs/load-balancing.md: no constant here may change.
 */
final class RendezvousHash implements FlowHash {
  record Algorithm(int id) implements HashAlgorithm {
    @Override
    public FlowHash bind(DrlbList list) {
      return new RendezvousHash(list);
    }

    @Override
    public String toString() {
      return "rendezvous(" + id + ")";
    }
  }

  private final Address groupMask;
  private final Address sourceMask;
  private final Address rpMask;
  private final long[] seeds;

  private RendezvousHash(DrlbList list) {
    groupMask = list.groupMask();
    sourceMask = list.sourceMask();
    rpMask = list.rpMask();
    seeds = list.candidates().stream().mapToLong(c -> absorb(0, c.high(), c.low())).toArray();
  }

  @Override
  public int ordinal(Flow flow, @Nullable Address rp) {
    if (rp == null && flow.hasSource()) {
      return heaviest(absorb(absorb(0, flow.source(), sourceMask), flow.group(), groupMask));
    }
    if (rpMask.isZero()) {
      return heaviest(absorb(0, flow.group(), groupMask));
    }
    return rp == null ? NONE : heaviest(absorb(0, rp, rpMask));
  }

  private int heaviest(long key) {
    int best = 0;
    long bestWeight = 0;
    for (int i = 0; i < seeds.length; i++) {
      long weight = mix(key ^ seeds[i]);
      if (Long.compareUnsigned(weight, bestWeight) > 0) {
        best = i;
        bestWeight = weight;
      }
    }
    return best;
  }

  private static long absorb(long state, Address address, Address mask) {
    return absorb(state, address.high() & mask.high(), address.low() & mask.low());
  }

  private static long absorb(long state, long high, long low) {
    return mix(mix(state ^ high) ^ low);
  }

  /** One step of SplitMix64: a bijection in which every input bit affects every output bit. */
  private static long mix(long value) {
    long z = value + 0x9e3779b97f4a7c15L;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
