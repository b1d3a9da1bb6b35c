package io.pimdr.election;

import io.pimdr.codec.Address;

/**
 * Why a neighbour came or went, or the roles changed. Prints as "192.0.2.1 lost: BFD detection time
 * expired".
 *
 * @param router the neighbour that caused it, or ourselves
 * @param cause what happened
 */
public record Reason(Address router, Cause cause) {
  /** What happened. Later releases may add causes. */
  public enum Cause {
    /** We started. */
    STARTED("started"),
    /** We stopped, or lost our address. */
    STOPPED("stopped"),
    /** Our wait timer ended. */
    WAIT_ENDED("ended its wait"),
    /** The start-up delay ended, or the sticky priority came into force. */
    STARTUP_ENDED("ended its start-up"),
    /** Our address changed. */
    ADDRESS_CHANGED("is our new address"),
    /** Our settings changed. */
    RECONFIGURED("was reconfigured"),
    /** A router's first Hello. */
    APPEARED("appeared"),
    /** A Hello with a new generation ID. */
    RESTARTED("restarted"),
    /** A router's priority changed, as it does in a drain. */
    PRIORITY_CHANGED("changed its priority"),
    /** A neighbour began to name itself DR. */
    CLAIMED("claims the DR role"),
    /** A neighbour stopped waiting. */
    SETTLED("settled"),
    /** A neighbour names another DR than before, or added or dropped option 37. */
    VIEW_CHANGED("changed its DR Address option"),
    /** A Hello with holdtime 0. */
    GOODBYE("lost: said goodbye"),
    /** No Hello for the holdtime. */
    HOLDTIME_EXPIRED("lost: holdtime expired"),
    /** No BFD packet for the detection time. */
    BFD_TIMEOUT("lost: BFD detection time expired"),
    /** The neighbour, or the host's BFD hardware, said that the session is Down. */
    BFD_DOWN("lost: BFD session down"),
    /** The host said so. */
    REPORTED_DEAD("lost: reported dead by the host"),
    /** We stopped, and forgot it. */
    INTERFACE_DOWN("lost: our interface stopped"),
    /** A new neighbour filter or subnet refuses it. */
    REFUSED("lost: no longer an acceptable neighbour");

    private final String description;

    Cause(String description) {
      this.description = description;
    }

    /** {@return the words that follow the router's name in a log} */
    public String description() {
      return description;
    }

    boolean isLoss() {
      return description.startsWith("lost: ");
    }
  }

  @Override
  public String toString() {
    return router + " " + cause.description();
  }
}
