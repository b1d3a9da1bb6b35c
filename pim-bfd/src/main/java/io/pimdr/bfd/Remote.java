package io.pimdr.bfd;

import io.pimdr.codec.BfdState;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Bytes;
import io.pimdr.codec.internal.Timer;

/** What the peer's last accepted packet said (RFC 5880 section 6.8.1). Times are nanoseconds. */
final class Remote {
  /** Whether a packet has come within the detection time. */
  boolean heard;

  final byte[] packet = new byte[BfdWire.HEADER_LENGTH];
  long heardAt;
  BfdState state = BfdState.DOWN;
  long discriminator;
  int detectMult;
  long desiredMinTx;
  long requiredMinRx = Session.MICROSECOND;
  boolean demand;

  /** bfd.AuthSeqKnown: set until twice the detection time after the last packet. */
  final Timer sequenceKnown = new Timer();

  int sequence;

  /** Takes a packet that has passed every check, its hash included. */
  void update(long now, byte[] bytes, int offset) {
    heard = true;
    heardAt = now;
    System.arraycopy(bytes, offset, packet, 0, packet.length);
    BfdState said = BfdWire.state(bytes, offset);
    if (said != state) {
      state = said; // Storing a reference, even the same one, makes work for the collector.
    }
    discriminator = Bytes.u32(bytes, offset + BfdWire.MY_DISCRIMINATOR);
    detectMult = BfdWire.detectMult(bytes, offset);
    desiredMinTx = Bytes.u32(bytes, offset + BfdWire.DESIRED_MIN_TX) * Session.MICROSECOND;
    requiredMinRx = Bytes.u32(bytes, offset + BfdWire.REQUIRED_MIN_RX) * Session.MICROSECOND;
    demand = BfdWire.has(bytes, offset, BfdWire.DEMAND);
  }

  /** Stores the sequence number, if the packet just taken has one. */
  void updateSequence(byte[] bytes, int offset, long detectionTime) {
    if (BfdWire.has(bytes, offset, BfdWire.AUTHENTICATION)) {
      sequence = (int) Bytes.u32(bytes, offset + BfdWire.AUTH_SEQUENCE);
      sequenceKnown.set(heardAt + 2 * detectionTime);
    }
  }

  /** Whether the peer is Up, and its last packet is one that it may go on repeating. */
  boolean isSteady() {
    return state == BfdState.UP
        && BfdWire.length(packet, 0) == packet.length
        && !BfdWire.has(packet, 0, BfdWire.POLL | BfdWire.FINAL);
  }

  /** Returns the end of the detection time, if it is running and comes before {@code other}. */
  long earliestExpiry(long detectionTime, long other) {
    return heard ? Timer.earlier(heardAt + detectionTime, other) : other;
  }

  /** Forgets a peer that has been silent for the detection time, and says whether it did. */
  boolean expire(long now, long detectionTime) {
    if (!heard || !Timer.reached(now, heardAt + detectionTime)) {
      return false;
    }
    heard = false;
    state = BfdState.DOWN;
    discriminator = 0;
    detectMult = 0;
    desiredMinTx = 0;
    requiredMinRx = Session.MICROSECOND; // Or a peer that asked for silence would get it for ever.
    demand = false;
    return true;
  }
}
