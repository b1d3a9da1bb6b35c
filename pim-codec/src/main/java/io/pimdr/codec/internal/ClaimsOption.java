package io.pimdr.codec.internal;

import io.pimdr.codec.HelloOption;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * The flags that begin our private Hello option. In an ordinary Hello they are all of it; in one
 * that goes out for claims, a {@link ClaimsPacket} follows.
 *
 * @param hostAsserts the sender's host runs its own Assert machine
 * @param uplinkDown why its priority is 0
 * @param servesWhileWaiting it forwards during its wait if nobody else does
 */
public record ClaimsOption(boolean hostAsserts, boolean uplinkDown, boolean servesWhileWaiting) {
  /** From the range for private use (RFC 7761 section 4.9.2). */
  public static final int DEFAULT_TYPE = 65102;

  public static final int LENGTH = 2;

  /** Release 0.2.0 sets this bit, and takes an option without it for another make's. */
  private static final int RELEASE_0_2 = 0x80;

  private static final int HOST_ASSERTS = 0x40;
  private static final int UPLINK_DOWN = 0x20;
  private static final int SERVES_WHILE_WAITING = 0x10;
  private static final int CLAIMS = 0x08;

  /** Returns nothing for a value that is not ours: a private type may be shared. */
  public static Optional<ClaimsOption> decode(byte[] value) {
    if (value.length < LENGTH || (value[0] & (RELEASE_0_2 | CLAIMS)) != CLAIMS) {
      return Optional.empty();
    }
    return Optional.of(
        new ClaimsOption(
            (value[0] & HOST_ASSERTS) != 0,
            (value[0] & UPLINK_DOWN) != 0,
            (value[0] & SERVES_WHILE_WAITING) != 0));
  }

  public HelloOption encode(int type) {
    int flags =
        CLAIMS
            | (hostAsserts ? HOST_ASSERTS : 0)
            | (uplinkDown ? UPLINK_DOWN : 0)
            | (servesWhileWaiting ? SERVES_WHILE_WAITING : 0);
    return new HelloOption.Opaque(type, new byte[] {(byte) flags, 0});
  }

  /** Returns an option with the same flags, and these bytes after them in place of any others. */
  public static HelloOption carrying(HelloOption option, byte[] packet) {
    ByteBuffer value = ByteBuffer.allocate(LENGTH + packet.length);
    return new HelloOption.Opaque(
        option.type(), value.put(option.value(), 0, LENGTH).put(packet).array());
  }
}
