package io.pimdr.testkit.conformance;

/**
 * A specification that an implementation follows beyond RFC 7761 over IPv4. What goes beyond the
 * specifications is a {@link Promise}, so that {@code Feature.values()} does not bring it in.
 */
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
