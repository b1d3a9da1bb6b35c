package io.pimdr.election;

/**
 * Receives an {@link ElectionEngine}'s outputs, in the order of the methods below, once the engine
 * is up to date. It may read the engine and call {@link ElectionEngine#helloSent}, but give it no
 * other input. What it throws goes on to the caller, and the input's later outputs are lost: read
 * the engine then, and send a Hello.
 */
@FunctionalInterface
public interface ElectionSink {
  /** A neighbour appeared or restarted. RFC 7761 section 4.3.1 asks for a Hello within 5 s. */
  default void neighborUp(Reason reason) {}

  /** A neighbour was deleted. */
  default void neighborDown(Reason reason) {}

  /** The DR, the BDR or the mode changed. */
  void rolesChanged(Roles roles, Reason reason);

  /** We are waiting, and a DR has had time to answer: read {@link ElectionEngine#actingDr}. */
  default void listened() {}

  /** Send a Hello at once, under a rate limit (ruling E7). */
  default void helloNeeded() {}
}
