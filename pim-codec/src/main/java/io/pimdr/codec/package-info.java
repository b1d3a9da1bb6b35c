/**
 * Wire formats. Start at {@link io.pimdr.codec.PimCodec}.
 *
 * <p>Values are immutable. An unsigned 32-bit field is a {@code long} from 0 to 4294967295. No byte
 * string makes a decoder throw.
 */
@NullMarked
package io.pimdr.codec;

import org.jspecify.annotations.NullMarked;
