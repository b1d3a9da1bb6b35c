/** The state that a warm restart carries over. */
@NullMarked
package io.pimdr.core.restart;

import org.jspecify.annotations.NullMarked;
