package io.pimdr.drlb;

import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.Check;

/**
 * A way to spread flows over GDR candidates (RFC 8775 section 5.1).
 *
 * <p>Routers that announce the same number must compute the same ordinals. Give an implementation
 * {@code equals}, so that an equal configuration is not taken for a change.
 */
public interface HashAlgorithm {
  /** {@return the number announced in option 34, from 0 to 255} */
  int id();

  /** {@return the hash for this list's masks and candidates} Called once for each new list. */
  FlowHash bind(DrlbList list);

  /** {@return algorithm 0, the modulo hash of RFC 8775 section 5.2} */
  static HashAlgorithm modulo() {
    return new ModuloHash.Algorithm();
  }

  /**
   * {@return rendezvous hashing, which moves only the flows of a candidate that comes or goes} It
   * is an extension (ruling F8), so the operator chooses its number.
   *
   * @param id from 1 to 255, the same on every router of the LAN
   */
  static HashAlgorithm rendezvous(int id) {
    return new RendezvousHash.Algorithm(Check.range("rendezvous algorithm id", id, 1, 255));
  }
}
