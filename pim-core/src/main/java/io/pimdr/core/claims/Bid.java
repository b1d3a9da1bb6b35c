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
    return claim.number() == number
        ? router.compareTo(ofRouter) > 0
        : Claim.isAbove(claim.number(), number);
  }

  /** The order that decides who should: by role, and then as Asserts (RFC 7761 section 4.6.3). */
  boolean outranks(Bid other) {
    int order = claim.role().compareTo(other.claim.role());
    order = order != 0 ? order : claim.route().compareTo(other.claim.route());
    return order != 0 ? order < 0 : router.compareTo(other.router) > 0;
  }
}
