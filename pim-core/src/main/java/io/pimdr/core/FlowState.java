package io.pimdr.core;

/**
 * What the host's forwarding plane does with a flow on this interface.
 *
 * <p>An (S,G) that is not idle overrides its (*,G). That is how one source is held back from a
 * forwarded group after a lost Assert.
 */
public enum FlowState {
  /** No state: prune the tree. Every flow starts here. */
  IDLE,
  /** Build the upstream tree, but put nothing on the LAN. */
  STANDBY,
  /** Build the upstream tree, and forward whatever comes down it. */
  FORWARD
}
