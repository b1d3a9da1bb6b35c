/** Makes the host's forwarding plane match the flows. */
@NullMarked
package io.pimdr.core.plane;

import org.jspecify.annotations.NullMarked;
