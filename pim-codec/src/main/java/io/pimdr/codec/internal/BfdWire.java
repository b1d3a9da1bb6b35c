package io.pimdr.codec.internal;

import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a BFD control packet (RFC 5880 section 4), read and written in place with no
 * allocation. The readers expect a packet that has passed {@link #check}.
 */
public final class BfdWire {
  public static final int HEADER_LENGTH = 24;

  // The flags, which share the second byte with the state.
  public static final int POLL = 0x20;
  public static final int FINAL = 0x10;
  public static final int CONTROL_PLANE_INDEPENDENT = 0x08;
  public static final int AUTHENTICATION = 0x04;
  public static final int DEMAND = 0x02;
  public static final int MULTIPOINT = 0x01;

  // Where fields start.
  public static final int MY_DISCRIMINATOR = 4;
  public static final int YOUR_DISCRIMINATOR = 8;
  public static final int DESIRED_MIN_TX = 12;
  public static final int REQUIRED_MIN_RX = 16;
  public static final int REQUIRED_MIN_ECHO_RX = 20;
  public static final int AUTH_TYPE = 24;
  public static final int AUTH_LEN = 25;
  public static final int AUTH_KEY_ID = 26;
  public static final int AUTH_SEQUENCE = 28;
  public static final int AUTH_DIGEST = 32;

  private static final int VERSION = 1;

  private BfdWire() {}

  /** The first three reception checks of RFC 8562 section 5.13.1. Returns null if they pass. */
  public static @Nullable DiscardReason check(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    if (length > 0 && Bytes.u8(bytes, offset) >> 5 != VERSION) {
      return DiscardReason.BAD_VERSION;
    }
    if (length < HEADER_LENGTH) {
      return DiscardReason.TRUNCATED;
    }
    int claimed = length(bytes, offset);
    int least = has(bytes, offset, AUTHENTICATION) ? HEADER_LENGTH + 2 : HEADER_LENGTH;
    return claimed < least || claimed > length ? DiscardReason.BFD_BAD_LENGTH : null;
  }

  public static int diagnostic(byte[] bytes, int offset) {
    return bytes[offset] & 0x1f;
  }

  public static BfdState state(byte[] bytes, int offset) {
    return switch (Bytes.u8(bytes, offset + 1) >> 6) {
      case 0 -> BfdState.ADMIN_DOWN;
      case 1 -> BfdState.DOWN;
      case 2 -> BfdState.INIT;
      default -> BfdState.UP;
    };
  }

  public static boolean has(byte[] bytes, int offset, int flag) {
    return (bytes[offset + 1] & flag) != 0;
  }

  public static int detectMult(byte[] bytes, int offset) {
    return Bytes.u8(bytes, offset + 2);
  }

  public static int length(byte[] bytes, int offset) {
    return Bytes.u8(bytes, offset + 3);
  }

  /** Starts a packet that has no authentication section yet. */
  @SuppressWarnings("EnumOrdinal") // BfdState is declared in wire order.
  public static void putFirstWord(
      byte[] packet, int diagnostic, BfdState state, int flags, int detectMult) {
    packet[0] = (byte) (VERSION << 5 | diagnostic);
    packet[1] = (byte) (state.ordinal() << 6 | flags);
    packet[2] = (byte) detectMult;
    packet[3] = HEADER_LENGTH;
  }

  /** Starts the authentication section, and sets the packet's A bit and Length to match. */
  public static void putAuthHeader(byte[] packet, int type, int authLength, int keyId) {
    packet[1] |= AUTHENTICATION;
    packet[3] = (byte) (HEADER_LENGTH + authLength);
    packet[AUTH_TYPE] = (byte) type;
    packet[AUTH_LEN] = (byte) authLength;
    packet[AUTH_KEY_ID] = (byte) keyId;
  }

  /** Writes the reserved byte and the sequence number of an MD5 or SHA-1 section. */
  public static void putAuthSequence(byte[] packet, long sequenceNumber) {
    packet[AUTH_KEY_ID + 1] = 0;
    Bytes.put32(packet, AUTH_SEQUENCE, sequenceNumber);
  }
}
