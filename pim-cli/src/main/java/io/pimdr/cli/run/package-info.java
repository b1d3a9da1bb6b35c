/** The {@code run} command: one router on a real Linux interface. */
@NullMarked
package io.pimdr.cli.run;

import org.jspecify.annotations.NullMarked;
