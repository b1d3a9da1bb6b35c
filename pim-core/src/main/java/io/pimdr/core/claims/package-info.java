/**
 * How our routers agree on who stops. {@code ClaimRule} is the rule, and has no clock; {@code
 * Exchange} gets claims across a LAN that may delay, reorder, police and lose them.
 */
@NullMarked
package io.pimdr.core.claims;

import org.jspecify.annotations.NullMarked;
