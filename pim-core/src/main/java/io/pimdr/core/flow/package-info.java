/** The flows, and the only code that changes one's state: start at {@code DeliveryMachine}. */
@NullMarked
package io.pimdr.core.flow;

import org.jspecify.annotations.NullMarked;
