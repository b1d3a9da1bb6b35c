package io.pimdr.bfd;

import static io.pimdr.bfd.BfdAuthentication.KEY_LENGTH;

import io.pimdr.codec.BfdAuthSection;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/** Signs and verifies packets with SHA-1 (RFC 5880 section 6.7.4), without allocating. */
final class Authenticator {
  static final int PACKET_LENGTH = BfdWire.AUTH_DIGEST + KEY_LENGTH;
  private static final int AUTH_LENGTH = PACKET_LENGTH - BfdWire.HEADER_LENGTH;

  final boolean signs;
  final boolean isRequired;

  private final boolean meticulous;
  private final int type;
  private final int sendKeyId;
  private final byte[] @Nullable [] keysById;
  private final MessageDigest sha1;
  private final byte[] hash = new byte[KEY_LENGTH];

  Authenticator(BfdAuthentication settings) {
    signs = settings.signs();
    isRequired = settings.stage() == BfdAuthentication.Stage.REQUIRE;
    meticulous = settings.type() == BfdAuthentication.Type.METICULOUS_KEYED_SHA1;
    type = meticulous ? BfdAuthSection.METICULOUS_KEYED_SHA1 : BfdAuthSection.KEYED_SHA1;
    sendKeyId = settings.sendKeyId();
    keysById = new byte[Collections.max(settings.keyIds()) + 1][];
    settings.keyIds().forEach(id -> keysById[id] = settings.key(id));
    try {
      sha1 = MessageDigest.getInstance("SHA-1");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JVM's security providers offer no SHA-1", e);
    }
  }

  /** Adds the authentication section to a finished packet. */
  void sign(byte[] packet, int sequence) {
    BfdWire.putAuthHeader(packet, type, AUTH_LENGTH, sendKeyId);
    BfdWire.putAuthSequence(packet, sequence);
    computeHash(packet, 0, keysById[sendKeyId]);
    System.arraycopy(hash, 0, packet, BfdWire.AUTH_DIGEST, KEY_LENGTH);
  }

  /** Returns why a packet with the A bit is refused, or null. It stores nothing. */
  @Nullable DiscardReason verify(long now, byte[] bytes, int offset, Remote remote) {
    int received = Bytes.u8(bytes, offset + BfdWire.AUTH_TYPE);
    if (received != type) {
      return switch (received) {
        case BfdAuthSection.SIMPLE_PASSWORD -> DiscardReason.BFD_AUTH_PASSWORD;
        case BfdAuthSection.KEYED_MD5, BfdAuthSection.METICULOUS_KEYED_MD5 ->
            DiscardReason.BFD_AUTH_MD5;
        default -> DiscardReason.BFD_AUTH_TYPE;
      };
    }
    if (BfdWire.length(bytes, offset) < PACKET_LENGTH) {
      return DiscardReason.BFD_AUTH_LENGTH;
    }
    int keyId = Bytes.u8(bytes, offset + BfdWire.AUTH_KEY_ID);
    byte[] key = keyId < keysById.length ? keysById[keyId] : null;
    if (key == null) {
      return DiscardReason.BFD_AUTH_KEY_ID;
    }
    if (Bytes.u8(bytes, offset + BfdWire.AUTH_LEN) != AUTH_LENGTH) {
      return DiscardReason.BFD_AUTH_LENGTH;
    }
    if (remote.sequenceKnown.isPending(now)) {
      int ahead = (int) Bytes.u32(bytes, offset + BfdWire.AUTH_SEQUENCE) - remote.sequence;
      if (ahead < (meticulous ? 1 : 0) || ahead > 3 * BfdWire.detectMult(bytes, offset)) {
        return DiscardReason.BFD_AUTH_SEQUENCE;
      }
    }
    computeHash(bytes, offset, key);
    int difference = 0; // Compared in constant time.
    for (int i = 0; i < KEY_LENGTH; i++) {
      difference |= hash[i] ^ bytes[offset + BfdWire.AUTH_DIGEST + i];
    }
    return difference == 0 ? null : DiscardReason.BFD_AUTH_DIGEST;
  }

  /** Hashes the packet as if the key were in its hash field, without ever putting it there. */
  private void computeHash(byte[] bytes, int offset, byte[] key) {
    sha1.update(bytes, offset, BfdWire.AUTH_DIGEST);
    sha1.update(key);
    sha1.update(bytes, offset + PACKET_LENGTH, BfdWire.length(bytes, offset) - PACKET_LENGTH);
    try {
      sha1.digest(hash, 0, KEY_LENGTH);
    } catch (DigestException wrongLength) {
      throw new AssertionError(wrongLength);
    }
  }
}
