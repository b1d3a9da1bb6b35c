/**
 * DR load balancing (RFC 8775). The DR makes a list with {@link io.pimdr.drlb.CandidateList}; every
 * router, the DR too, turns that list into owners with {@link io.pimdr.drlb.GdrAssignment}.
 *
 * <p>Everything here is immutable and may be shared between threads.
 */
@NullMarked
package io.pimdr.drlb;

import org.jspecify.annotations.NullMarked;
