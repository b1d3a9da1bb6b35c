package io.pimdr.codec;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Check;
import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The authentication section of a BFD control packet (RFC 5880 sections 4.2 to 4.4), unverified.
 * {@link #toString()} never shows the {@linkplain #value() value}, which may be a password.
 */
public final class BfdAuthSection {
  /** Auth Type 1. */
  public static final int SIMPLE_PASSWORD = 1;

  /** Auth Type 2. */
  public static final int KEYED_MD5 = 2;

  /** Auth Type 3. */
  public static final int METICULOUS_KEYED_MD5 = 3;

  /** Auth Type 4. */
  public static final int KEYED_SHA1 = 4;

  /** Auth Type 5. */
  public static final int METICULOUS_KEYED_SHA1 = 5;

  private static final int PLAIN_HEADER = 3;
  private static final int SEQUENCED_HEADER = 8;

  private final int type;
  private final int keyId;
  private final long sequenceNumber;
  private final byte[] value;

  private BfdAuthSection(int type, int keyId, long sequenceNumber, byte[] value) {
    this.type = Check.range("type", type, 0, 255);
    this.keyId = Check.range("keyId", keyId, 0, 255);
    this.sequenceNumber = Check.u32("sequenceNumber", sequenceNumber);
    Check.range("the length of value", value.length, shortestValue(type), longestValue(type));
    this.value = value;
  }

  /**
   * {@return a section with no sequence number: a password of 1 to 16 bytes, or an unknown type}
   */
  public static BfdAuthSection of(int type, int keyId, byte[] value) {
    checkArgument(!isSequenced(type), "type is %s, which needs a sequence number", type);
    return new BfdAuthSection(type, keyId, 0, value.clone());
  }

  /** {@return an MD5 section, with a 16-byte digest, or a SHA-1 section, with a 20-byte one} */
  public static BfdAuthSection of(int type, int keyId, long sequenceNumber, byte[] digest) {
    Check.range("type", type, KEYED_MD5, METICULOUS_KEYED_SHA1);
    return new BfdAuthSection(type, keyId, sequenceNumber, digest.clone());
  }

  /** Reads the section of the packet at {@code offset}, or returns null if its length is wrong. */
  static @Nullable BfdAuthSection read(byte[] bytes, int offset) {
    int type = Bytes.u8(bytes, offset + BfdWire.AUTH_TYPE);
    int length = Bytes.u8(bytes, offset + BfdWire.AUTH_LEN);
    int valueLength = length - headerLength(type);
    if (BfdWire.HEADER_LENGTH + length > BfdWire.length(bytes, offset)
        || valueLength < shortestValue(type)
        || valueLength > longestValue(type)) {
      return null;
    }
    int end = offset + BfdWire.HEADER_LENGTH + length;
    return new BfdAuthSection(
        type,
        Bytes.u8(bytes, offset + BfdWire.AUTH_KEY_ID),
        isSequenced(type) ? Bytes.u32(bytes, offset + BfdWire.AUTH_SEQUENCE) : 0,
        Arrays.copyOfRange(bytes, end - valueLength, end));
  }

  void write(byte[] packet) {
    BfdWire.putAuthHeader(packet, type, length(), keyId);
    if (isSequenced(type)) {
      BfdWire.putAuthSequence(packet, sequenceNumber);
    }
    System.arraycopy(value, 0, packet, BfdWire.HEADER_LENGTH + headerLength(type), value.length);
  }

  /** {@return the Auth Type} */
  public int type() {
    return type;
  }

  /** {@return the Auth Len: the size of the section in bytes} */
  public int length() {
    return headerLength(type) + value.length;
  }

  /** {@return the Auth Key ID} */
  public int keyId() {
    return keyId;
  }

  /** {@return the sequence number of an MD5 or SHA-1 section} */
  public OptionalLong sequenceNumber() {
    return isSequenced(type) ? OptionalLong.of(sequenceNumber) : OptionalLong.empty();
  }

  /** {@return a copy of the password, the digest, or what follows an unknown type's key ID} */
  public byte[] value() {
    return value.clone();
  }

  private static boolean isSequenced(int type) {
    return type >= KEYED_MD5 && type <= METICULOUS_KEYED_SHA1;
  }

  private static int headerLength(int type) {
    return isSequenced(type) ? SEQUENCED_HEADER : PLAIN_HEADER;
  }

  private static int shortestValue(int type) {
    if (isSequenced(type)) {
      return longestValue(type);
    }
    return type == SIMPLE_PASSWORD ? 1 : 0;
  }

  private static int longestValue(int type) {
    return switch (type) {
      case SIMPLE_PASSWORD, KEYED_MD5, METICULOUS_KEYED_MD5 -> 16;
      case KEYED_SHA1, METICULOUS_KEYED_SHA1 -> 20;
      default -> 255 - BfdWire.HEADER_LENGTH - PLAIN_HEADER;
    };
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof BfdAuthSection other
        && type == other.type
        && keyId == other.keyId
        && sequenceNumber == other.sequenceNumber
        && Arrays.equals(value, other.value);
  }

  @Override
  public int hashCode() {
    return Objects.hash(type, keyId, sequenceNumber);
  }

  @Override
  public String toString() {
    String name =
        switch (type) {
          case SIMPLE_PASSWORD -> "simple password";
          case KEYED_MD5 -> "keyed MD5";
          case METICULOUS_KEYED_MD5 -> "meticulous keyed MD5";
          case KEYED_SHA1 -> "keyed SHA-1";
          case METICULOUS_KEYED_SHA1 -> "meticulous keyed SHA-1";
          default -> "authentication type " + type;
        };
    return name + ", key " + keyId + (isSequenced(type) ? ", sequence " + sequenceNumber : "");
  }
}
