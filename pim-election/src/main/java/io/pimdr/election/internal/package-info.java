/** Shared with pim-core. Not API. */
@NullMarked
package io.pimdr.election.internal;

import org.jspecify.annotations.NullMarked;
