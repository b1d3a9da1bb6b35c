package io.pimdr.codec.internal;

import io.pimdr.codec.AssertMetric;

/**
 * A router's word that it delivers a flow, or sends Registers.
 *
 * @param number above every number that the router had seen or used
 * @param role in which it does so
 * @param route with the RPT bit if the claim is to a whole group
 * @param traffic what its counters show of the flow
 * @param rescue whether it delivers because it saw that the LAN lacked the flow
 */
public record Claim(long number, Role role, AssertMetric route, Traffic traffic, boolean rescue) {
  /** Makes the claim of a router that has no counters. */
  public Claim(long number, Role role, AssertMetric route) {
    this(number, role, route, Traffic.UNCOUNTED, false);
  }

  /** Whether packets come down a router's tree. */
  public enum Traffic {
    UNCOUNTED,
    QUIET,
    LIVE
  }

  /** From the best to the worst. */
  public enum Role {
    /** It is the DR or GDR, or a downstream router has joined through it. */
    OWNER,
    /** It stands in for the owner. */
    COVER,
    /** It stands in for the owner, and waits to be switched off. */
    DRAINING
  }

  /** Numbers compare by their difference, so there is no greatest one to forge (RFC 1982). */
  public static boolean isAbove(long number, long other) {
    return number - other > 0;
  }
}
