package io.pimdr.testkit.conformance;

/**
 * What a router does for receivers beyond any specification. A suite holds a router to one only if
 * its {@link Profile} names it. Later releases may add promises.
 */
public enum Promise {
  /**
   * Receivers get a flow whenever a router can deliver it. A router gives a flow up only on
   * evidence that another delivers it, and duplicates are brief.
   */
  DELIVERY,
  /** A sticky router that is still waiting serves a LAN that nobody else serves. */
  STARTUP,
  /** A Hello with news is sent twice, so that one lost packet does not cost a period. */
  REPEATED_HELLO
}
