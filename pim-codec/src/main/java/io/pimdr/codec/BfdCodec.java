package io.pimdr.codec;

import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/** BFD control packets to and from the payload of a UDP datagram. */
public final class BfdCodec {
  /** The UDP destination port of single-hop and multipoint control packets. */
  public static final int PORT = 3784;

  /** The TTL or hop limit with which every control packet is sent, and must arrive. */
  public static final int TTL = 255;

  private BfdCodec() {}

  /**
   * Decodes a payload. Only the version and the lengths are checked, and bytes beyond the Length
   * field are ignored. No content makes it throw.
   *
   * @throws IndexOutOfBoundsException if the range is not inside the array
   */
  public static BfdMessage decode(byte[] bytes, int offset, int length) {
    DiscardReason fault = BfdWire.check(bytes, offset, length);
    if (fault != null) {
      return new BfdMessage.Malformed(fault);
    }
    BfdAuthSection authentication = null;
    if (BfdWire.has(bytes, offset, BfdWire.AUTHENTICATION)) {
      authentication = BfdAuthSection.read(bytes, offset);
      if (authentication == null) {
        return new BfdMessage.Malformed(DiscardReason.BFD_AUTH_LENGTH);
      }
    }
    Set<Flag> flags = EnumSet.allOf(Flag.class);
    flags.removeIf(flag -> !BfdWire.has(bytes, offset, flag.bit));
    return new BfdControlPacket(
        BfdWire.diagnostic(bytes, offset),
        BfdWire.state(bytes, offset),
        flags,
        BfdWire.detectMult(bytes, offset),
        Bytes.u32(bytes, offset + BfdWire.MY_DISCRIMINATOR),
        Bytes.u32(bytes, offset + BfdWire.YOUR_DISCRIMINATOR),
        Bytes.u32(bytes, offset + BfdWire.DESIRED_MIN_TX),
        Bytes.u32(bytes, offset + BfdWire.REQUIRED_MIN_RX),
        Bytes.u32(bytes, offset + BfdWire.REQUIRED_MIN_ECHO_RX),
        Optional.ofNullable(authentication));
  }

  /** {@return the packet's bytes, with its digest, if any, as given} */
  public static byte[] encode(BfdControlPacket packet) {
    byte[] bytes = new byte[packet.length()];
    int flags = packet.flags().stream().mapToInt(flag -> flag.bit).sum();
    BfdWire.putFirstWord(bytes, packet.diagnostic(), packet.state(), flags, packet.detectMult());
    Bytes.put32(bytes, BfdWire.MY_DISCRIMINATOR, packet.myDiscriminator());
    Bytes.put32(bytes, BfdWire.YOUR_DISCRIMINATOR, packet.yourDiscriminator());
    Bytes.put32(bytes, BfdWire.DESIRED_MIN_TX, packet.desiredMinTxInterval());
    Bytes.put32(bytes, BfdWire.REQUIRED_MIN_RX, packet.requiredMinRxInterval());
    Bytes.put32(bytes, BfdWire.REQUIRED_MIN_ECHO_RX, packet.requiredMinEchoRxInterval());
    packet.authentication().ifPresent(section -> section.write(bytes));
    return bytes;
  }
}
