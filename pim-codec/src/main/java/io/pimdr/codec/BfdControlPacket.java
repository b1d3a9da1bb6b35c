package io.pimdr.codec;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Check;
import java.util.Optional;
import java.util.Set;

/**
 * A BFD control packet (RFC 5880 section 4.1). It can hold values that a session would refuse, such
 * as a discriminator of 0. Discriminators and intervals are unsigned 32-bit numbers.
 *
 * @param diagnostic why the sender's session last changed state, from 0 to 31
 * @param state the sender's session state
 * @param flags the bits that are set; the A bit follows from {@code authentication}
 * @param detectMult the detection time multiplier, from 0 to 255
 * @param myDiscriminator the sender's name for the session
 * @param yourDiscriminator the receiver's name for the session, or 0
 * @param desiredMinTxInterval how often the sender would like to send, in microseconds
 * @param requiredMinRxInterval how often the sender can receive, in microseconds
 * @param requiredMinEchoRxInterval how often the sender can loop Echo packets back, in microseconds
 * @param authentication the authentication section
 */
public record BfdControlPacket(
    int diagnostic,
    BfdState state,
    Set<Flag> flags,
    int detectMult,
    long myDiscriminator,
    long yourDiscriminator,
    long desiredMinTxInterval,
    long requiredMinRxInterval,
    long requiredMinEchoRxInterval,
    Optional<BfdAuthSection> authentication)
    implements BfdMessage {

  /** A one-bit field. */
  public enum Flag {
    /** P: the sender's timers have changed, or it wants an answer. */
    POLL(BfdWire.POLL),
    /** F: the answer to a Poll. */
    FINAL(BfdWire.FINAL),
    /** C: the sender's BFD outlives its control plane. */
    CONTROL_PLANE_INDEPENDENT(BfdWire.CONTROL_PLANE_INDEPENDENT),
    /** D: the sender wants no periodic packets. */
    DEMAND(BfdWire.DEMAND),
    /** M: sent by a multipoint head (RFC 8562). */
    MULTIPOINT(BfdWire.MULTIPOINT);

    final int bit;

    Flag(int bit) {
      this.bit = bit;
    }
  }

  /** Checks that each value fits its field. */
  public BfdControlPacket {
    Check.range("diagnostic", diagnostic, 0, 31);
    requireNonNull(state, "state");
    flags = Sets.immutableEnumSet(flags);
    Check.range("detectMult", detectMult, 0, 255);
    Check.u32("myDiscriminator", myDiscriminator);
    Check.u32("yourDiscriminator", yourDiscriminator);
    Check.u32("desiredMinTxInterval", desiredMinTxInterval);
    Check.u32("requiredMinRxInterval", requiredMinRxInterval);
    Check.u32("requiredMinEchoRxInterval", requiredMinEchoRxInterval);
    requireNonNull(authentication, "authentication");
  }

  /** {@return whether this bit is set} */
  public boolean has(Flag flag) {
    return flags.contains(flag);
  }

  /** {@return the Length field: the size of the encoded packet in bytes} */
  public int length() {
    return BfdWire.HEADER_LENGTH + authentication.map(BfdAuthSection::length).orElse(0);
  }
}
