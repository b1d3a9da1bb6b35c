package io.pimdr.core.roles;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.core.FlowStatus;
import io.pimdr.drlb.FlowHash;
import io.pimdr.drlb.GdrAssignment;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Who owns each flow, as we see it: its GDR when a list is accepted, else the DR (F1). */
public final class Ownership {
  /** While stopped. */
  public static final Ownership NONE = new Ownership(null, null, false, null, null, List.of());

  private final @Nullable Address self;
  private final @Nullable Address dr;
  private final boolean waiting;
  private final @Nullable GdrAssignment assignment;

  /** The DR's list even if we cannot use it: when it changes, flows move among the others. */
  private final @Nullable DrlbList announced;

  /** Each candidate's primary address, or its entry in the list if that names no router we know. */
  private final List<Address> gdrs;

  Ownership(
      @Nullable Address self,
      @Nullable Address dr,
      boolean waiting,
      @Nullable DrlbList announced,
      @Nullable GdrAssignment assignment,
      List<Address> gdrs) {
    this.self = self;
    this.dr = dr;
    this.waiting = waiting;
    this.announced = announced;
    this.assignment = assignment;
    this.gdrs = gdrs;
  }

  /** Returns our address. Only a running interface has one. */
  public Address self() {
    return requireNonNull(self);
  }

  public boolean isRunning() {
    return self != null;
  }

  /** Returns the DR, or the router that acts for one while all are waiting. */
  public @Nullable Address dr() {
    return dr;
  }

  public boolean isDr() {
    return self != null && self.equals(dr);
  }

  /** Whether we serve the LAN though we are still waiting, as no DR has answered. */
  public boolean isActing() {
    return waiting && isDr();
  }

  public boolean isListed() {
    return self != null && gdrs.contains(self);
  }

  public boolean isBalanced() {
    return assignment != null;
  }

  public Optional<DrlbList> candidates() {
    return assignment == null ? Optional.empty() : Optional.of(assignment.list());
  }

  public @Nullable Address owner(Flow flow, @Nullable Address rp) {
    int ordinal = ordinal(flow, rp);
    return ordinal == FlowHash.NONE ? dr : gdrs.get(ordinal);
  }

  public FlowStatus.Basis basis(Flow flow, @Nullable Address rp) {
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

  public boolean isSameAs(Ownership other) {
    return Objects.equals(self, other.self)
        && Objects.equals(dr, other.dr)
        && Objects.equals(announced, other.announced)
        && Objects.equals(assignment, other.assignment)
        && gdrs.equals(other.gdrs);
  }
}
