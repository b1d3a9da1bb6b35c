package io.pimdr.election;

/** Which election a LAN is using. */
public enum ElectionMode {
  /** RFC 7761's: the best router is DR. In force while any router lacks option 37. */
  STANDARD,
  /** draft-ietf-pim-dr-improvement's: a DR keeps the role when a better router comes. */
  STICKY
}
