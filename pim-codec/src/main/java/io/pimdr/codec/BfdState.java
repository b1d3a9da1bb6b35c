package io.pimdr.codec;

/** The state of a BFD session (RFC 5880 section 6.2), in the order of the values on the wire. */
public enum BfdState {
  /** Held down by its operator or application, which says nothing about the path. */
  ADMIN_DOWN,
  /** Down, or just created. */
  DOWN,
  /** We hear the peer, but do not know yet that it hears us. Point-to-point only. */
  INIT,
  /** The path works. */
  UP
}
