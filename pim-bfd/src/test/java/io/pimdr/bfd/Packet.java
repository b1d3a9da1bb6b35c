package io.pimdr.bfd;

import io.pimdr.codec.BfdState;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;

/** A peer's packet, laid out from RFC 5880 section 4 without our codec. */
final class Packet {
  static final int P = 0x20;
  static final int F = 0x10;
  static final int A = 0x04;
  static final int D = 0x02;
  static final int M = 0x01;

  private final ByteBuffer buffer = ByteBuffer.allocate(64);
  private int size = 24;

  /** A point-to-point packet at 10 ms x 3, from discriminator 9. */
  static Packet of(BfdState state, long your) {
    int code = List.of("ADMIN_DOWN", "DOWN", "INIT", "UP").indexOf(state.name());
    Packet packet = new Packet().set(0, 0x20).set(1, code << 6).mult(3).set(3, 24);
    return packet.my(Rig.PEERS).your(your).tx(10_000).rx(10_000);
  }

  static Packet head(BfdState state) {
    return of(state, 0).flags(M | D).rx(0);
  }

  Packet set(int index, int value) {
    buffer.put(index, (byte) value);
    return this;
  }

  private Packet word(int index, long value) {
    buffer.putInt(index, (int) value);
    return this;
  }

  Packet flags(int flags) {
    return set(1, buffer.get(1) | flags);
  }

  Packet mult(int mult) {
    return set(2, mult);
  }

  Packet my(long discriminator) {
    return word(4, discriminator);
  }

  Packet your(long discriminator) {
    return word(8, discriminator);
  }

  Packet tx(long micros) {
    return word(12, micros);
  }

  Packet rx(long micros) {
    return word(16, micros);
  }

  Packet auth(int type, int length, int keyId) {
    size = 24 + length;
    return flags(A).set(3, size).set(24, type).set(25, length).set(26, keyId);
  }

  Packet sha1(int type, int keyId, String key, long sequence) {
    auth(type, 28, keyId).word(28, sequence);
    buffer.put(32, Arrays.copyOf(key.getBytes(StandardCharsets.US_ASCII), 20));
    try {
      buffer.put(32, MessageDigest.getInstance("SHA-1").digest(bytes()));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
    return this;
  }

  byte[] bytes() {
    return Arrays.copyOf(buffer.array(), size);
  }
}
