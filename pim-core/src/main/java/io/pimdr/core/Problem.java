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
  EVENT_FAILED("could not report an event");

  private final String description;

  Problem(String description) {
    this.description = description;
  }

  /** {@return the problem in words, for a log} */
  public String description() {
    return description;
  }
}
