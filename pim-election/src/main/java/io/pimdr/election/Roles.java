package io.pimdr.election;

import io.pimdr.codec.Address;
import java.util.Optional;

/**
 * The result of an election.
 *
 * @param mode the election used
 * @param dr the designated router; empty while no router is settled, and in a waiting router's view
 * @param bdr the backup, if there is one
 */
public record Roles(ElectionMode mode, Optional<Address> dr, Optional<Address> bdr) {
  /** The view of a router that has not taken part in an election. */
  public static final Roles NONE =
      new Roles(ElectionMode.STICKY, Optional.empty(), Optional.empty());

  /** {@return whether this router is the DR} */
  public boolean isDr(Address router) {
    return router.equals(dr.orElse(null));
  }

  /** {@return whether this router is the BDR} */
  public boolean isBdr(Address router) {
    return router.equals(bdr.orElse(null));
  }

  @Override
  public String toString() {
    return "DR "
        + (dr.isPresent() ? dr.get() : "none")
        + ", BDR "
        + (bdr.isPresent() ? bdr.get() : "none")
        + (mode == ElectionMode.STICKY ? " (sticky)" : " (standard)");
  }
}
