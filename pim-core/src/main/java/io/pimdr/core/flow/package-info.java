/**
 * The flows that we know of, and the states that each passes through: start at {@code Delivery}.
 */
@NullMarked
package io.pimdr.core.flow;

import org.jspecify.annotations.NullMarked;
