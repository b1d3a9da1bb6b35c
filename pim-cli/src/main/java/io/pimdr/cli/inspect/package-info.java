/** {@code pim inspect}: who was DR in a capture, when and why, and what looks wrong. */
@NullMarked
package io.pimdr.cli.inspect;

import org.jspecify.annotations.NullMarked;
