/**
 * The {@code ctl} command, and the socket in {@code run} that it speaks to. A request is one line.
 * Its reply is an exit status on a line of its own, and then text until the socket closes.
 */
@NullMarked
package io.pimdr.cli.ctl;

import org.jspecify.annotations.NullMarked;
