/** The {@code run} command: one router on a real Linux interface. */
@NullMarked
package io.pimdr.examples.run;

import org.jspecify.annotations.NullMarked;
