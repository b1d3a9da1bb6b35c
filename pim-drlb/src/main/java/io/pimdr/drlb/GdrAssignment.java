package io.pimdr.drlb;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.Check;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An accepted list: which candidate is GDR for each flow (RFC 8775 section 5.6). */
public final class GdrAssignment {
  private final HashAlgorithm algorithm;
  private final DrlbList list;
  private final FlowHash hash;
  private final AddressFamily family;
  private final int candidates;

  private GdrAssignment(HashAlgorithm algorithm, DrlbList list) {
    this.algorithm = algorithm;
    this.list = list;
    this.hash = algorithm.bind(list);
    this.family = list.groupMask().family();
    this.candidates = list.candidates().size();
  }

  /**
   * {@return the assignment, or empty if the DR does not announce our algorithm} The list's masks
   * apply, not the configured ones.
   *
   * @param config this router's settings
   * @param drAlgorithm option 34 of the DR's Hello
   * @param list option 35 of the DR's Hello; never pass that of another router
   */
  public static Optional<GdrAssignment> accept(
      DrlbConfig config, OptionalInt drAlgorithm, DrlbList list) {
    return drAlgorithm.equals(OptionalInt.of(config.algorithm().id()))
        ? Optional.of(new GdrAssignment(config.algorithm(), list))
        : Optional.empty();
  }

  /** {@return the DR's list} */
  public DrlbList list() {
    return list;
  }

  /**
   * {@return the position of the flow's GDR in the list, or {@link FlowHash#NONE} if the flow stays
   * with the DR} So does a flow for which the algorithm answers out of range.
   *
   * @param flow a flow of the list's family
   * @param rp the RP of an ASM group, or null: see {@link FlowHash#ordinal}
   * @throws IllegalArgumentException if the flow or the RP is of the other family
   */
  public int ordinal(Flow flow, @Nullable Address rp) {
    if (flow.family() != family) {
      throw new IllegalArgumentException("flow is " + flow + "; it must be " + family);
    }
    int ordinal = hash.ordinal(flow, rp == null ? null : Check.family("rp", rp, family));
    return ordinal >= 0 && ordinal < candidates ? ordinal : FlowHash.NONE;
  }

  /** {@return the candidate address of the flow's GDR, or empty if the flow stays with the DR} */
  public Optional<Address> gdr(Flow flow, @Nullable Address rp) {
    int ordinal = ordinal(flow, rp);
    return ordinal == FlowHash.NONE
        ? Optional.empty()
        : Optional.of(list.candidates().get(ordinal));
  }

  /** {@return whether the list holds this {@link DrlbRouter#candidateAddress()}} */
  public boolean lists(Address candidateAddress) {
    return list.candidates().contains(candidateAddress);
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof GdrAssignment other
        && list.equals(other.list)
        && algorithm.equals(other.algorithm);
  }

  @Override
  public int hashCode() {
    return 31 * list.hashCode() + algorithm.hashCode();
  }

  @Override
  public String toString() {
    return "GdrAssignment[algorithm=" + algorithm + ", list=" + list + "]";
  }
}
