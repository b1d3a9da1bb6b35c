package io.pimdr.core;

/** The kinds of {@link PimEvent.Notice}. Later releases may add kinds. */
public enum Problem {
  /** A Hello option of a known type had an unusable value, and counts as absent. */
  UNUSABLE_OPTION("unusable Hello option"),
  /** Two neighbours list the same secondary address. The later one has it. */
  ADDRESS_CONFLICT("secondary address listed by two neighbours"),
  /** A neighbour lists more than 256 secondary addresses. The first 256 stand. */
  ADDRESS_LIMIT("too many secondary addresses"),
  /** Eligible routers were left off our candidate list, by the MTU or the size limit. */
  CANDIDATES_TRIMMED("candidate list trimmed"),
  /** A flow was refused, as the flow limit is reached. */
  FLOW_LIMIT("flow limit reached"),
  /** A neighbour is not watched, as the BFD session limit is reached. */
  BFD_SESSION_LIMIT("BFD session limit reached"),
  /** The sink could not send a packet. */
  SEND_FAILED("could not send"),
  /** The sink could not install forwarding state. It is being retried. */
  FORWARDING_FAILED("could not install forwarding state"),
  /** The sink could not open or close a BFD session in hardware. */
  OFFLOAD_FAILED("could not program BFD hardware"),
  /** The sink threw on being told of an event, perhaps because it gave us an input. */
  EVENT_FAILED("could not report an event"),
  /** The host has said that our uplink is down. */
  UPLINK_DOWN("our uplink is down"),
  /**
   * Flows are ours to forward, and their trees are missing, the plane refuses them, or another
   * router saw none of our packets.
   */
  CANNOT_DELIVER("cannot deliver"),
  /** We go on forwarding flows that are another router's, as it has not taken them. */
  COVERING("forwarding in the owner's place"),
  /** Trees that we build ahead have not come, so we could not take those flows over. */
  STANDBY_NOT_READY("cannot stand by"),
  /** We stopped forwarding flows at the failsafe, with no evidence that their owner does. */
  UNCONFIRMED("gave flows up with no evidence"),
  /** A drain does not end. */
  DRAIN_BLOCKED("not drained"),
  /** Another router goes on putting a flow on the LAN that we forward too. */
  DUPLICATES("duplicates go on"),
  /** A host without counters has never made a call that handovers rest on. */
  MISSING_CALL("the host never calls"),
  /** Another router goes on claiming the DR role that we hold. */
  RIVAL_CLAIM("another router claims to be DR"),
  /** We hear a neighbour that does not hear us. */
  ONE_WAY_LINK("one-way link"),
  /** BFD is on, but does not watch a router that the LAN would miss. */
  NOT_WATCHED("not watched by BFD"),
  /** The plane's counters cannot be read, or not often enough, so we are slow to find a failure. */
  SLOW_COUNTERS("slow to notice a silent failure"),
  /** We get flows from upstream that we have never seen on the LAN, so we cannot judge them. */
  LAN_HIDDEN("cannot see the LAN's data");

  private final String description;

  Problem(String description) {
    this.description = description;
  }

  /** {@return the problem in words, for a log} */
  public String description() {
    return description;
  }
}
