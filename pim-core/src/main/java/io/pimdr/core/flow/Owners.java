package io.pimdr.core.flow;

import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowStatus;
import io.pimdr.core.PimConfig;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.roles.Ownership;
import org.jspecify.annotations.Nullable;

/** Whose each flow of the table is. */
public final class Owners {
  private final FlowTable table;
  private final NeighborTable neighbors;
  private PimConfig config;
  private Ownership ownership = Ownership.NONE;
  private boolean draining;
  private boolean reassigns;

  public Owners(PimConfig config, FlowTable table, NeighborTable neighbors) {
    this.config = config;
    this.table = table;
    this.neighbors = neighbors;
  }

  /** Returns whether any flow may have changed hands. */
  public boolean set(Ownership ownership, boolean draining) {
    boolean same = ownership.isSameAs(this.ownership) && draining == this.draining && !reassigns;
    this.ownership = ownership;
    this.draining = draining;
    reassigns = false;
    return !same;
  }

  public PimConfig config() {
    return config;
  }

  public void reconfigure(PimConfig next) {
    reassigns |=
        !next.ssmRange().equals(config.ssmRange())
            || next.releaseTimeout().isZero() != config.releaseTimeout().isZero();
    config = next;
  }

  public boolean isDraining() {
    return draining;
  }

  public Ownership ownership() {
    return ownership;
  }

  public Address self() {
    return ownership.self();
  }

  /** Whether we go on forwarding a flow that we have lost. */
  public boolean isGraceful() {
    return !config.releaseTimeout().isZero();
  }

  public @Nullable Address of(int slot) {
    return ownership.isBalanced() ? ownership.owner(hashed(slot), rp(slot)) : ownership.dr();
  }

  boolean isOwner(@Nullable Address router, int slot) {
    return router != null && router.equals(of(slot));
  }

  public FlowStatus.Basis basis(int slot) {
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
  public boolean isJoined(int slot) {
    int group = table.isUsed(slot) ? table.groupOf(table.flow(slot)) : NONE;
    return table.is(slot, JOINED) || (group != NONE && table.is(group, JOINED));
  }

  /** Whether its owner is a router that will never tell us what it delivers. */
  public boolean isSilent(int slot) {
    Address owner = of(slot);
    // A list may name a router that is gone, and only a question can show that.
    return owner != null
        && !owner.equals(self())
        && !isPeer(owner)
        && (neighbors.get(owner) != null || !neighbors.anyPeer());
  }

  /** Under a list that we cannot read, the owner may be any router that balances load. */
  public boolean mayBeSilent(int slot) {
    Address owner = of(slot);
    Neighbor dr = owner == null || ownership.isBalanced() ? null : neighbors.get(owner);
    return isSilent(slot)
        || (dr != null
            && dr.candidates != null
            && neighbors.any(
                other -> !isPeer(other.address) && other.hello.drlbCapability().isPresent()));
  }

  /** Whether this is a neighbour with which we exchange claims. */
  public boolean isPeer(@Nullable Address router) {
    return neighbors.isPeer(router);
  }

  public boolean anyPeer() {
    return neighbors.anyPeer();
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
