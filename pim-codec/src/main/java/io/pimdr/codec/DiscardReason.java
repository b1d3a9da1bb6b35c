package io.pimdr.codec;

/** Why a peer's packet was discarded. Later releases may add reasons. */
public enum DiscardReason {
  /** The message ends before its fixed fields do. */
  TRUNCATED("message too short"),
  /** Not PIM version 2, or not BFD version 1. */
  BAD_VERSION("unknown protocol version"),
  /** The PIM checksum is wrong. */
  BAD_CHECKSUM("wrong checksum"),
  /** A Hello option runs past the end of the message. */
  OPTION_OVERRUN("Hello option runs past the message"),
  /** An Assert's group or source is of an unknown family or encoding, or names no flow. */
  BAD_ADDRESS("unusable address in Assert"),
  /** A packed Assert, which is only for routers that offer option 40. */
  PACKED_ASSERT("packed Assert"),
  /** The interface is stopped or has no address. */
  NOT_RUNNING("interface not running"),
  /** Not sent to ALL-PIM-ROUTERS. */
  BAD_DESTINATION("not sent to ALL-PIM-ROUTERS"),
  /** From our own address: a looped packet or a duplicate address. */
  OWN_ADDRESS("sent from our own address"),
  /** From outside the subnet, or not from a link-local address on IPv6. */
  OFF_LINK("sender is not on the link"),
  /** The neighbour filter refuses the sender. */
  FILTERED("sender refused by the neighbour filter"),
  /** A Hello from a new sender while the neighbour table is full. */
  NEIGHBOR_LIMIT("neighbour limit reached"),
  /** An Assert from a router that has sent no Hello. */
  NOT_A_NEIGHBOR("sender is not a neighbour"),
  /** An (S,G) Assert that would block one source too many of the (*,G) flows. */
  ASSERT_LIMIT("limit on sources lost to Asserts reached"),
  /** A BFD packet that matches no session. */
  BFD_NO_SESSION("no such BFD session");

  private final String description;

  DiscardReason(String description) {
    this.description = description;
  }

  /** {@return the reason in words, for a log} */
  public String description() {
    return description;
  }
}
