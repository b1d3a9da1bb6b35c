package io.pimdr.core;

/** Why {@link PimInterface#startWarm} started cold. Later releases may add reasons. */
public enum RestartRefusal {
  /** The bytes are cut short, or their checksum is wrong. */
  DAMAGED("the saved state is damaged"),
  /** A later release wrote them. */
  UNKNOWN_VERSION("the saved state is of a later release"),
  /** They were saved under another primary address or interface ID, or we have no address now. */
  OTHER_INTERFACE("the saved state is another interface's"),
  /** The downtime has passed, so the neighbours have deleted us; or the clock has gone back. */
  STALE("the saved state is too old, or the clock has gone back");

  private final String description;

  RestartRefusal(String description) {
    this.description = description;
  }

  /** {@return the reason in words, for a log} */
  public String description() {
    return description;
  }
}
