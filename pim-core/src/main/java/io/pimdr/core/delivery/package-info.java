/** Turns what the host and the neighbours say into events of the delivery machine. */
@NullMarked
package io.pimdr.core.delivery;

import org.jspecify.annotations.NullMarked;
