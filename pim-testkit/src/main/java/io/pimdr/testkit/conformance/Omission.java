package io.pimdr.testkit.conformance;

/** What the suites expect unless a {@link Profile} says that the implementation lacks it. */
public enum Omission {
  /** Asserts (RFC 7761 section 4.6), as where another part of the router sends and obeys them. */
  ASSERTS,
  /** The Address List option (RFC 7761 section 4.3.4), which only IPv6 requires. */
  ADDRESS_LISTS,
  /** Trees that a backup builds before it has to forward. */
  STANDBY
}
