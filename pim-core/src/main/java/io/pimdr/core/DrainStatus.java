package io.pimdr.core;

/** How far a graceful shutdown has come. */
public enum DrainStatus {
  /** Not draining. */
  IN_SERVICE("in service"),
  /** Still DR, and still forwarding, until a router appears that can take over. */
  NO_SUCCESSOR("cannot drain: the election picks no other router, so we stay DR"),
  /** Still forwarding flows that their new owners have not taken. */
  DRAINING("draining"),
  /** Not DR and forwarding nothing: safe to stop. */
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
