/**
 * The DR election of RFC 7761 and the sticky DR and BDR election of draft-ietf-pim-dr-improvement.
 * {@link io.pimdr.election.Election} is the function; {@link io.pimdr.election.ElectionEngine} adds
 * what depends on time. Names such as E4 refer to the rulings in the manual.
 */
@NullMarked
package io.pimdr.election;

import org.jspecify.annotations.NullMarked;
