package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.drlb.FlowHash;
import io.pimdr.drlb.GdrAssignment;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Who owns each flow, as we see it: its GDR when a list is accepted, else the DR (F1). */
final class Ownership {
  /** While stopped. */
  static final Ownership NONE = new Ownership(null, null, null, null, null);

  private final @Nullable Address self;
  private final @Nullable Address dr;
  private final @Nullable GdrAssignment assignment;

  /** The DR's list even if we cannot use it: when it changes, flows move among the others. */
  private final @Nullable DrlbList announced;

  private final boolean isDr;
  private final BitSet ownOrdinals = new BitSet(0);

  /** {@code ownEntry} is what stands for us in a candidate list. */
  Ownership(
      @Nullable Address self,
      @Nullable Address ownEntry,
      @Nullable Address dr,
      @Nullable DrlbList announced,
      @Nullable GdrAssignment assignment) {
    this.announced = announced;
    this.self = self;
    this.dr = dr;
    this.assignment = assignment;
    this.isDr = self != null && self.equals(dr);
    List<Address> candidates = assignment == null ? List.of() : assignment.list().candidates();
    for (int ordinal = 0; ordinal < candidates.size(); ordinal++) {
      ownOrdinals.set(ordinal, candidates.get(ordinal).equals(ownEntry));
    }
  }

  @Nullable Address dr() {
    return dr;
  }

  boolean isDr() {
    return isDr;
  }

  boolean isListed() {
    return !ownOrdinals.isEmpty();
  }

  Optional<DrlbList> candidates() {
    return assignment == null ? Optional.empty() : Optional.of(assignment.list());
  }

  boolean owns(Flow flow, @Nullable Address rp) {
    int ordinal = ordinal(flow, rp);
    return ordinal == FlowHash.NONE ? isDr : ownOrdinals.get(ordinal);
  }

  /** Returns the owner's primary address, or its entry in the list if that names no neighbour. */
  Optional<Address> owner(Flow flow, @Nullable Address rp, UnaryOperator<Address> entryToPrimary) {
    int ordinal = ordinal(flow, rp);
    if (assignment == null || ordinal == FlowHash.NONE) {
      return Optional.ofNullable(dr);
    }
    return ownOrdinals.get(ordinal)
        ? Optional.ofNullable(self)
        : Optional.of(entryToPrimary.apply(assignment.list().candidates().get(ordinal)));
  }

  FlowStatus.Basis basis(Flow flow, @Nullable Address rp) {
    if (assignment == null) {
      return dr == null ? FlowStatus.Basis.NO_DR : FlowStatus.Basis.DR;
    }
    return ordinal(flow, rp) == FlowHash.NONE
        ? FlowStatus.Basis.DR_BY_DEFAULT
        : FlowStatus.Basis.HASH;
  }

  private int ordinal(Flow flow, @Nullable Address rp) {
    return assignment == null ? FlowHash.NONE : assignment.ordinal(flow, rp);
  }

  boolean isSameAs(Ownership other) {
    return Objects.equals(self, other.self)
        && Objects.equals(dr, other.dr)
        && Objects.equals(announced, other.announced)
        && Objects.equals(assignment, other.assignment)
        && ownOrdinals.equals(other.ownOrdinals);
  }
}
