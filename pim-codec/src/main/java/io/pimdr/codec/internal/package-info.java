/** Shared by the pim-dr modules. Not API: it can change in any release. */
@NullMarked
package io.pimdr.codec.internal;

import org.jspecify.annotations.NullMarked;
