package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowStatus;
import io.pimdr.core.PimConfig;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.roles.Ownership;
import org.jspecify.annotations.Nullable;

/** Whose each flow of the table is. */
final class Owners {
  private final FlowTable table;
  private final NeighborTable neighbors;
  private PimConfig config;
  private Ownership ownership = Ownership.NONE;
  private boolean draining;

  Owners(PimConfig config, FlowTable table, NeighborTable neighbors) {
    this.config = config;
    this.table = table;
    this.neighbors = neighbors;
  }

  /** Returns whether any flow may have changed hands. */
  boolean set(Ownership ownership, PimConfig config, boolean draining) {
    boolean same =
        ownership.isSameAs(this.ownership)
            && draining == this.draining
            && config.ssmRange().equals(this.config.ssmRange())
            && config.releaseTimeout().isZero() == this.config.releaseTimeout().isZero();
    this.ownership = ownership;
    this.config = config;
    this.draining = draining;
    return !same;
  }

  Ownership ownership() {
    return ownership;
  }

  Address self() {
    return ownership.self();
  }

  /** Whether we go on forwarding a flow that we have lost. */
  boolean isGraceful() {
    return !config.releaseTimeout().isZero();
  }

  @Nullable Address of(int slot) {
    return ownership.isBalanced() ? ownership.owner(hashed(slot), rp(slot)) : ownership.dr();
  }

  FlowStatus.Basis basis(int slot) {
    return ownership.basis(hashed(slot), rp(slot));
  }

  /**
   * Whether we are to forward it: as its owner, or for a downstream router unless we are leaving.
   */
  boolean isOurs(int slot) {

    return table.isWanted(slot)
        && (self().equals(of(slot)) || (isJoined(slot) && !(draining && isGraceful())));
  }

  /** RFC 7761 section 4.1.5: a source inherits the Joins of its group. */
  boolean isJoined(int slot) {
    int group = table.isUsed(slot) ? table.groupOf(table.flow(slot)) : NONE;
    return table.is(slot, JOINED) || (group != NONE && table.is(group, JOINED));
  }

  /** Whether its owner is a router that will never tell us what it delivers. */
  boolean isSilent(int slot) {
    Address owner = of(slot);
    // A list may name a router that is gone, and only a question can show that.
    return owner != null
        && !owner.equals(self())
        && !reports(owner)
        && (neighbors.get(owner) != null || !neighbors.anyConfirms());
  }

  /** Under a list that we cannot read, the owner may be any router that balances load. */
  boolean mayBeSilent(int slot) {
    Address owner = of(slot);
    Neighbor dr = owner == null || ownership.isBalanced() ? null : neighbors.get(owner);
    return isSilent(slot)
        || (dr != null
            && dr.candidates != null
            && neighbors.any(
                other -> other.delivery == null && other.hello.drlbCapability().isPresent()));
  }

  /**
   * Counts the routers of ours, with lower addresses, that could be forwarding in the owner's
   * place.
   */
  long possibleCoversBelowUs(int slot) {
    Address owner = of(slot);
    return neighbors.all().stream()
        .filter(other -> other.delivery != null && !other.address.equals(owner))
        .filter(other -> other.address.compareTo(self()) < 0)
        .count();
  }

  /**
   * Whether data that goes on may be the owner's, though it has not said that it delivers. Not if
   * it has said that it cannot; nor if we miss its Hellos, for then we may miss anybody's.
   */
  boolean mayDeliverUnheard(long now, int slot) {
    Address owner = of(slot);
    Neighbor neighbor = owner == null ? null : neighbors.get(owner);
    int group = table.groupOf(table.flow(slot));
    return neighbor != null
        && !neighbor.hasMissedHello(now)
        && !table.is(slot, Fact.OWNER_CANNOT)
        && (group == NONE || !table.is(group, Fact.OWNER_CANNOT));
  }

  /** Whether any neighbour sends Asserts that are not reports. */
  boolean anyAsserts() {
    return neighbors.any(other -> !other.reportsByAssert());
  }

  boolean reports(@Nullable Address router) {
    return neighbors.confirms(router);
  }

  /** Every router must hash an (S,G) of an ASM group as that group, even one that lacks the RP. */
  private Flow hashed(int slot) {
    Flow flow = table.flow(slot);
    boolean asm =
        wantedGroupOf(slot) != NONE
            || (!config.ssmRange().isEmpty()
                && config.ssmRange().stream().noneMatch(range -> range.contains(flow.group())));
    return asm && table.rp(slot) == null ? Flow.anySource(flow.group()) : flow;
  }

  private @Nullable Address rp(int slot) {
    int group = table.rp(slot) == null ? wantedGroupOf(slot) : NONE;
    return table.rp(group == NONE ? slot : group);
  }

  private int wantedGroupOf(int slot) {
    int group = table.groupOf(table.flow(slot));
    return group != NONE && table.isWanted(group) ? group : NONE;
  }
}
