/** Hellos in and out, the neighbours, and the election that follows from them. */
@NullMarked
package io.pimdr.core.hello;

import org.jspecify.annotations.NullMarked;
