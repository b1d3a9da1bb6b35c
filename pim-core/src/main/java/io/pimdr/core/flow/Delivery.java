package io.pimdr.core.flow;

/**
 * Who delivers a flow, as one router sees it. {@link DeliveryMachine} has the moves.
 *
 * <p>A router <em>delivers</em> a flow when it knows of the receivers, its tree is ready, and its
 * plane forwards.
 */
public enum Delivery {
  /** Nobody here wants the flow, or we are stopped. */
  NONE,
  /** We know of nobody that delivers it, and give its owner a moment. */
  WAITING,
  /** Nobody delivers it, so we build the tree in order to cover for its owner. */
  PREPARING,
  /** Whatever comes down the tree goes on the LAN: as the flow is ours, or as a cover. */
  FORWARDING,
  /** A router that does not own it delivers it. We keep our tree. */
  BEHIND,
  /** Its owner delivers it, or is of another make and cannot tell us otherwise. */
  SERVED
}
