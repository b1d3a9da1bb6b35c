package io.pimdr.spi;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimInterface;

/**
 * The forwarding plane, and the Join/Prune machinery above it, for one interface.
 *
 * <p>The changes from one event come as one batch that ends in {@link #commit()}. Setting a state
 * that already holds must be harmless. A method may throw: the state is retried until it holds.
 *
 * <p>The plane answers from the event loop, with {@link PimInterface#treeReady} and {@link
 * PimInterface#dataArrived}.
 */
public interface ForwardingPort {
  /**
   * Sets a flow's state.
   *
   * @return false if there is no room, and the old state stands; never false for {@link
   *     FlowState#IDLE}
   */
  boolean setFlow(Flow flow, FlowState state);

  /** Says whether to send Registers for this LAN's sources. At first, do not. */
  void setRegistering(boolean registering);

  /** Ends a batch. Its changes must be in force, or on their way in order, when this returns. */
  void commit();
}
