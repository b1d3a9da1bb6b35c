package io.pimdr.core;

/** What became of a received packet. */
public enum Disposition {
  /** It was ours, and has been acted on. */
  ACCEPTED,
  /** It was ours, and has been counted and dropped. */
  DISCARDED,
  /** It is for the host: Join/Prune, Register, Bootstrap, or an Assert if it runs its own. */
  NOT_HANDLED
}
