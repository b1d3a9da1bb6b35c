package io.pimdr.codec;

/** What the bytes of a PIM packet turned out to be. */
public sealed interface PimMessage
    permits Hello, Assert, PackedAssert, PimMessage.Other, PimMessage.Malformed {
  /**
   * A message that is the host's business, such as Join/Prune. Its checksum has not been checked.
   *
   * @param type the PIM message type
   */
  record Other(int type) implements PimMessage {}

  /**
   * Bytes that must be discarded.
   *
   * @param reason why
   */
  record Malformed(DiscardReason reason) implements PimMessage {}
}
