package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import java.util.Optional;

/**
 * Who owns a flow and why, and what we do with it.
 *
 * @param flow the flow
 * @param owner the router that should forward it: its primary address, or if it is no neighbour of
 *     ours its entry in the candidate list
 * @param basis why that router
 * @param wanted the state that we want
 * @param installed the state that the sink has accepted; empty if it threw
 * @param treeReady whether the upstream tree is ready, as the host or its counters say
 * @param releasing whether we forward it only until its owner does
 * @param assertWinner the router that won the last Assert, or that forwards a flow of ours for us
 * @param dataAssertSuppressed whether a host's own Assert machine must ignore duplicates, as after
 *     a drain (ruling F7), while we serve the LAN without being DR, while claims settle the flow
 *     with another of our routers, and until a slow plane forwards the flow
 */
public record FlowStatus(
    Flow flow,
    Optional<Address> owner,
    Basis basis,
    FlowState wanted,
    Optional<FlowState> installed,
    boolean treeReady,
    boolean releasing,
    Optional<Address> assertWinner,
    boolean dataAssertSuppressed) {

  /** Why a flow has its owner. */
  public enum Basis {
    /** We are stopped, or have only just started, so we know of no DR. */
    NO_DR("no DR is elected"),
    /** No candidate list is in force. */
    DR("it is the DR, and no candidate list is in force"),
    /** The flow hashes to this candidate. */
    HASH("the flow hashes to it"),
    /** The hash chose nobody, as when it needs an RP that is not known (ruling F2). */
    DR_BY_DEFAULT("it is the DR, and the hash chose no candidate (is the RP known?)");

    private final String description;

    Basis(String description) {
      this.description = description;
    }

    /** {@return the basis in words} */
    public String description() {
      return description;
    }
  }

  /** {@return the metric that a host's own Assert machine must use in place of its route's} */
  public Optional<AssertMetric> assertMetricOverride() {
    return releasing ? Optional.of(AssertMetric.releasing(true)) : Optional.empty();
  }

  @Override
  public String toString() {
    return flow
        + (owner.isPresent() ? " is owned by " + owner.get() : " has no owner")
        + ": "
        + basis.description()
        + "; here "
        + wanted
        + (releasing ? ", releasing" : "")
        + (treeReady || wanted == FlowState.IDLE ? "" : ", tree not ready")
        + (installed.equals(Optional.of(wanted)) ? "" : ", not installed")
        + (assertWinner.isPresent() ? ", Assert won by " + assertWinner.get() : "");
  }
}
