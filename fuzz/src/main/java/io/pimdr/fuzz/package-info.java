/** Fuzz targets: each gives arbitrary bytes to a parser and checks what must hold of the result. */
@NullMarked
package io.pimdr.fuzz;

import org.jspecify.annotations.NullMarked;
