package io.pimdr.core;

/** How far a graceful shutdown has come. */
public enum DrainStatus {
  /** Not draining. */
  IN_SERVICE("in service"),
  /** Still DR, and still forwarding, until a router appears that can take over. */
  NO_SUCCESSOR("cannot drain: the election picks no other router, so we stay DR"),
  /** Still forwarding flows that their new owners have not taken, or still registering. */
  DRAINING("draining"),
  /**
   * Not DR, and neither forwarding nor registering: a stop costs this LAN's receivers nothing.
   * Traffic that leaves the LAN through us is for the host to move.
   */
  DRAINED("drained");

  private final String description;

  DrainStatus(String description) {
    this.description = description;
  }

  /** {@return the status in words, for a log} */
  public String description() {
    return description;
  }
}
