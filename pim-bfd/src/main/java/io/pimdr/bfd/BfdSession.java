package io.pimdr.bfd;

import io.pimdr.codec.Address;
import java.time.Duration;
import java.util.Optional;

/**
 * What a session is: all that hardware needs to open it, but for the keys. The local discriminator
 * identifies it for life; the timers and the authentication type follow the configuration.
 *
 * @param type what part we play
 * @param peer the neighbour, or ALL-PIM-ROUTERS for a head
 * @param localDiscriminator unique on this host; a tail has one too, though it never sends it
 * @param remoteDiscriminator for a tail, the discriminator of its head; otherwise 0
 * @param sourcePort the UDP port that we send from; 0 for a tail
 * @param interval our Desired Min TX Interval when Up, and on a point-to-point session our Required
 *     Min RX Interval; a tail takes its timers from its head instead
 * @param multiplier our Detect Mult
 * @param authentication how our packets are signed, if they are
 */
public record BfdSession(
    Type type,
    Address peer,
    long localDiscriminator,
    long remoteDiscriminator,
    int sourcePort,
    Duration interval,
    int multiplier,
    Optional<BfdAuthentication.Type> authentication) {

  /** The session types of RFC 8562 section 5.4.1. */
  public enum Type {
    /** Sends to all routers on the link, and hears nothing. */
    MULTIPOINT_HEAD,
    /** Listens to one head, and sends nothing. */
    MULTIPOINT_TAIL,
    /** Both ways, with one neighbour. */
    POINT_TO_POINT
  }

  static BfdSession of(
      Type type, Address peer, long local, long remote, int sourcePort, BfdConfig config) {
    return new BfdSession(
        type,
        peer,
        local,
        remote,
        sourcePort,
        config.interval(),
        config.multiplier(),
        config.authentication().filter(BfdAuthentication::signs).map(BfdAuthentication::type));
  }

  BfdSession with(BfdConfig config) {
    return of(type, peer, localDiscriminator, remoteDiscriminator, sourcePort, config);
  }
}
