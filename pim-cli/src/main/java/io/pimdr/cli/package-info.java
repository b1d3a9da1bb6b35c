/** The frame of the {@code pim} command: its subcommands, streams and exit status. */
@NullMarked
package io.pimdr.cli;

import org.jspecify.annotations.NullMarked;
