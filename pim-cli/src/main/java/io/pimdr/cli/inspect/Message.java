package io.pimdr.cli.inspect;

import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.capture.Content.Protocol;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdMessage;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Hello, Assert or BFD control packet, decoded as far as it will go. An engine drops a faulty
 * packet whole; an operator wants to see what can still be read.
 *
 * @param packet where it came from
 * @param type what its header says it is
 * @param body a Hello, Assert, PackedAssert or BfdControlPacket with what could be read, or null
 * @param optionTypes of a Hello, in wire order, including those that a receiver does not reach
 * @param badChecksum whether the PIM checksum is wrong
 * @param error why it cannot be decoded in full, or null
 */
record Message(
    Packet packet,
    Type type,
    @Nullable Object body,
    List<Integer> optionTypes,
    boolean badChecksum,
    @Nullable String error) {

  enum Type {
    HELLO("Hello"),
    ASSERT("Assert"),
    BFD("BFD packet");

    final String noun;

    Type(String noun) {
      this.noun = noun;
    }
  }

  private static final String CUT_SHORT = "only part of it was captured";
  private static final int PIM_HEADER = 4;
  private static final int TLV_HEADER = 4;
  private static final int BFD_HEADER = 24;
  private static final int BFD_AUTHENTICATION_BIT = 0x04;

  /** Returns null for any other PIM message, such as Join/Prune. */
  static @Nullable Message decode(Packet packet) {
    byte[] bytes = new byte[packet.payload().limit()];
    packet.payload().get(0, bytes);
    if (packet.protocol() == Protocol.BFD) {
      return bfd(packet, bytes);
    }
    return switch (bytes[0] & 0xf) {
      case 0 -> hello(packet, bytes);
      case 5 -> pim(packet, Type.ASSERT, bytes, bytes.length, List.of());
      default -> null;
    };
  }

  /** Returns the Asserts that a message stands for, if any. */
  static List<Assert> assertsOf(@Nullable Object message) {
    if (message instanceof PackedAssert packed) {
      return packed.asserts();
    }
    return message instanceof Assert one ? List.of(one) : List.of();
  }

  private static Message hello(Packet packet, byte[] bytes) {
    ByteBuffer tlvs = ByteBuffer.wrap(bytes);
    List<Integer> types = new ArrayList<>();
    int readable = Math.min(PIM_HEADER, bytes.length);
    while (bytes.length - readable >= TLV_HEADER) {
      int next = readable + TLV_HEADER + tlvs.getChar(readable + 2);
      if (next > bytes.length) {
        break;
      }
      types.add((int) tlvs.getChar(readable));
      readable = next;
    }
    return pim(packet, Type.HELLO, bytes, readable, types);
  }

  private static Message pim(
      Packet packet, Type type, byte[] bytes, int readable, List<Integer> optionTypes) {
    AddressFamily family = packet.source().family();
    PimMessage result =
        PimCodec.decode(packet.source(), packet.destination(), bytes, 0, bytes.length);
    boolean badChecksum = result.equals(new PimMessage.Malformed(DiscardReason.BAD_CHECKSUM));
    if (badChecksum) {
      result = PimCodec.decodeIgnoringChecksum(family, bytes, 0, bytes.length);
    }
    String error = null;
    if (result instanceof PimMessage.Malformed malformed) {
      error = malformed.reason().description();
      result = PimCodec.decodeIgnoringChecksum(family, bytes, 0, readable);
    }
    boolean decoded = !(result instanceof PimMessage.Malformed);
    return new Message(
        packet,
        type,
        decoded ? result : null,
        decoded ? optionTypes : List.of(),
        badChecksum && packet.whole(),
        packet.whole() ? error : CUT_SHORT);
  }

  private static Message bfd(Packet packet, byte[] bytes) {
    BfdMessage result = BfdCodec.decode(bytes, 0, bytes.length);
    String error = null;
    if (result instanceof BfdMessage.Malformed malformed) {
      error = packet.whole() ? malformed.reason().description() : CUT_SHORT;
      if (bytes.length >= BFD_HEADER) {
        // The fixed fields can be read whatever is wrong with the length or the authentication.
        bytes[1] = (byte) (bytes[1] & ~BFD_AUTHENTICATION_BIT);
        bytes[3] = BFD_HEADER;
        result = BfdCodec.decode(bytes, 0, BFD_HEADER);
      }
    }
    Object body = result instanceof BfdControlPacket ? result : null;
    return new Message(packet, Type.BFD, body, List.of(), false, error);
  }
}
