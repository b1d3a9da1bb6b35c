package io.pimdr.codec;

/** What the payload of a datagram to the BFD port turned out to be. */
public sealed interface BfdMessage permits BfdControlPacket, BfdMessage.Malformed {
  /**
   * Bytes that must be discarded.
   *
   * @param reason why
   */
  record Malformed(DiscardReason reason) implements BfdMessage {}
}
