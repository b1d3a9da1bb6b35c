package io.pimdr.codec.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one of our routers tells the others in one Hello. {@link ClaimsCodec} has the layout.
 *
 * @param number one more than that of the sender's last packet; or the same, if it wants no ack
 * @param wantsAck whether the routers named in its acks are to read and acknowledge it; if not,
 *     only its acks are read
 * @param more whether the sender awaits the ack to go on, so that its silence means nothing yet
 * @param registerDuty the sender's claim to the Register duty, if it has one
 * @param acks what it has had from other routers
 * @param statements what it does with some flows
 */
public record ClaimsPacket(
    int number,
    boolean wantsAck,
    boolean more,
    @Nullable Claim registerDuty,
    List<Ack> acks,
    List<Statement> statements) {

  /**
   * Which of one router's packets the sender has taken.
   *
   * @param router whose packets
   * @param newest the number of the last one taken
   * @param taken bit i stands for packet {@code newest - i}; 0 if it has taken none
   * @param resync that router is to forget the sender's earlier claims, and repeat its own
   */
  public record Ack(Address router, int newest, int taken, boolean resync) {
    public boolean covers(int packet) {
      return Integer.compareUnsigned(newest - packet, Integer.SIZE) < 0
          && (taken >>> (newest - packet) & 1) != 0;
    }
  }

  /** What a statement says of its flow. */
  public enum Kind {
    /** I deliver it. */
    CLAIM,
    /** I do not, as another router does or my receivers have left. */
    RELEASE,
    /** I do not, and do not know who does. */
    QUERY,
    /** I cannot, so whoever can is to. */
    WITHDRAW
  }

  /**
   * The sender's present state of one flow, which replaces all that it has said of it before.
   *
   * @param flow the flow
   * @param kind what is said
   * @param claim present if that is {@link Kind#CLAIM}
   * @param joined whether a downstream router has joined the flow through the sender
   */
  public record Statement(Flow flow, Kind kind, @Nullable Claim claim, boolean joined) {}
}
