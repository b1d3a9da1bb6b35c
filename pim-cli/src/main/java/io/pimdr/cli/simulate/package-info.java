/**
 * {@code pim simulate}: runs scenarios, and tells what happened as text, a capture or a picture.
 */
@NullMarked
package io.pimdr.cli.simulate;

import org.jspecify.annotations.NullMarked;
