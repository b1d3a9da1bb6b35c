package io.pimdr.testkit.conformance;

/** What an implementation has beyond RFC 7761 over IPv4. Later releases may add features. */
public enum Feature {
  /** Everything declared also works over IPv6. */
  IPV6,
  /** The sticky DR and the BDR: draft-ietf-pim-dr-improvement. */
  STICKY,
  /** Load balancing with the modulo hash: RFC 8775. */
  DRLB,
  /** Multipoint BFD: RFC 9186 and RFC 8562. */
  MULTIPOINT_BFD,
  /** A BFD session for each neighbour: RFC 5880, RFC 5881 and RFC 5882. */
  POINT_TO_POINT_BFD,
  /** Graceful shutdown: draft-mankamana-pim-graceful-dr-shutdown. */
  DRAIN
}
