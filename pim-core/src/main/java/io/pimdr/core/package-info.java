/**
 * Joins the election, load balancing and BFD on one interface, and moves flows between routers.
 * Start at {@link io.pimdr.core.PimInterface}. Names such as F3 refer to the rulings in the manual.
 */
@NullMarked
package io.pimdr.core;

import org.jspecify.annotations.NullMarked;
