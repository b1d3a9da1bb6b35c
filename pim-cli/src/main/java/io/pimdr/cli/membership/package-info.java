/**
 * Learns receivers from IGMP and MLD, as a router that is never the querier. Names are IGMPv3's
 * (RFC 3376); MLDv2 (RFC 3810) differs only on the wire.
 */
@NullMarked
package io.pimdr.cli.membership;

import org.jspecify.annotations.NullMarked;
