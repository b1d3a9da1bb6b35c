package io.pimdr.core.claims;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.Claim;

/** A claim and its router, whose address breaks ties in both orders of claims. */
record Bid(Address router, Claim claim) {

  /** The order that decides who may stop. */
  boolean isAbove(Bid other) {
    return isAbove(other.claim.number(), other.router);
  }

  boolean isAbove(long number, Address ofRouter) {
    // RFC 1982 section 3.2: neither are numbers in order that lie half their range apart.
    return (claim.number() - number) << 1 == 0
        ? router.compareTo(ofRouter) > 0
        : Claim.isAbove(claim.number(), number);
  }

  /**
   * The order that decides who should. A rescue answers every claim before it, whatever that is.
   */
  boolean outranks(Bid other) {
    Bid higher = isAbove(other) ? this : other;
    return higher.rescues() ? higher.equals(this) : ranksBetterThan(other);
  }

  boolean rescues() {
    return claim.rescue() && claim.traffic() != Claim.Traffic.QUIET;
  }

  /** By role, and then as Asserts (RFC 7761 section 4.6.3). */
  boolean ranksBetterThan(Bid other) {
    int order = claim.role().compareTo(other.claim.role());
    order = order != 0 ? order : claim.route().compareTo(other.claim.route());
    return order != 0 ? order < 0 : router.compareTo(other.router) > 0;
  }
}
