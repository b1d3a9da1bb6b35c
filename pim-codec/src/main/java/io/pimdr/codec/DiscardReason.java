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
  /** A packed Assert whose Zero field is not zero, or that this router did not offer to read. */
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
  /** An (S,G) Assert or claim that would block one source too many of the (*,G) flows. */
  ASSERT_LIMIT("limit on sources lost to Asserts reached"),
  /** A BFD packet that matches no session. */
  BFD_NO_SESSION("no such BFD session"),
  /** A BFD Length field below the minimum, or beyond the end of the datagram. */
  BFD_BAD_LENGTH("wrong BFD length"),
  /** A BFD packet whose Detect Mult is 0. */
  BFD_ZERO_DETECT_MULT("BFD Detect Mult is 0"),
  /** A BFD packet whose My Discriminator is 0. */
  BFD_ZERO_DISCRIMINATOR("BFD My Discriminator is 0"),
  /**
   * Your Discriminator is set in a multipoint packet, or missing from a point-to-point one in state
   * Init or Up.
   */
  BFD_BAD_YOUR_DISCRIMINATOR("BFD Your Discriminator does not fit the packet"),
  /** A multipoint packet in state Init, which multipoint BFD does not have. */
  BFD_MULTIPOINT_INIT("multipoint BFD packet in state Init"),
  /** A BFD packet whose TTL or hop limit is not 255. */
  BFD_BAD_TTL("BFD TTL is not 255"),
  /** A BFD packet whose Desired Min TX Interval is 0. */
  BFD_ZERO_INTERVAL("BFD transmit interval is 0"),
  /** A packet for a BFD session that the host runs itself. */
  BFD_OFFLOADED("BFD session is offloaded"),
  /** An authenticated BFD packet, while we use no authentication. */
  BFD_AUTH_UNEXPECTED("BFD authentication is not configured"),
  /** A BFD packet without authentication, while we require it. */
  BFD_AUTH_MISSING("BFD packet is not authenticated"),
  /** Simple Password authentication, which we refuse. */
  BFD_AUTH_PASSWORD("BFD simple password authentication is not supported"),
  /** Keyed or Meticulous Keyed MD5 authentication, which we refuse. */
  BFD_AUTH_MD5("BFD MD5 authentication is not supported"),
  /** The other kind of SHA-1 authentication, or an unknown type. */
  BFD_AUTH_TYPE("wrong BFD authentication type"),
  /** The Auth Key ID names none of our keys. */
  BFD_AUTH_KEY_ID("unknown BFD key ID"),
  /** The authentication section is of the wrong length for its type or its packet. */
  BFD_AUTH_LENGTH("wrong BFD authentication length"),
  /** The sequence number is a replay, or too far ahead. */
  BFD_AUTH_SEQUENCE("BFD sequence number out of range"),
  /** The SHA-1 hash is wrong: another key, or a changed packet. */
  BFD_AUTH_DIGEST("wrong BFD SHA-1 hash"),
  /** A packet for a BFD session that we are shutting down. */
  BFD_ADMIN_DOWN("BFD session is administratively down"),
  /** Claims that are cut short or name no flow. The rest of their Hello stands. */
  BAD_CLAIMS("damaged claims in Hello");

  private final String description;

  DiscardReason(String description) {
    this.description = description;
  }

  /** {@return the reason in words, for a log} */
  public String description() {
    return description;
  }
}
