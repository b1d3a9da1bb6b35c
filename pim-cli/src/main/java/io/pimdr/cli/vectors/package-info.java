/** {@code pim vectors}: the conformance kit's cases as JSON. */
@NullMarked
package io.pimdr.cli.vectors;

import org.jspecify.annotations.NullMarked;
