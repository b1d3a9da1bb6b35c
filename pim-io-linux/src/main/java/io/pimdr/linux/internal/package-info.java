/** System calls and sockets, shared with the command. Not API: it can change in any release. */
@NullMarked
package io.pimdr.linux.internal;

import org.jspecify.annotations.NullMarked;
