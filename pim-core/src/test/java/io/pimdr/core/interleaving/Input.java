package io.pimdr.core.interleaving;

/** What may happen at a router, beside the arrival of a packet. */
enum Input {
  /** Its clock runs until it sends something, such as an ack or a retransmission, or is idle. */
  TIMER,
  SOURCE_TREE_IS_BUILT,
  GROUP_TREE_IS_BUILT,
  DRAIN,
  RESUME,
  RAISE_PRIORITY,
  RESTORE_PRIORITY,
  /** A downstream router joins the source, which then has another owner than its group. */
  JOIN,
  PRUNE,
  RESTART_WARM,
  /** With no goodbye, and an empty plane. */
  RESTART_COLD,
  LOSE_SOURCE_TREE,
  LOSE_GROUP_TREE,
  LOSE_UPLINK,
  /** The uplink and all routes are back. Trees have yet to be built. */
  MEND;

  boolean isFault() {
    return switch (this) {
      case RESTART_COLD, LOSE_SOURCE_TREE, LOSE_GROUP_TREE, LOSE_UPLINK -> true;
      default -> false;
    };
  }
}
