/** Which BFD sessions exist, and what their failure means. */
@NullMarked
package io.pimdr.core.liveness;

import org.jspecify.annotations.NullMarked;
