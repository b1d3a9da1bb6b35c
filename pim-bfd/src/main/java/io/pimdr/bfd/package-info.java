/**
 * Multipoint BFD (RFC 8562, as RFC 9186 uses it) and single-hop asynchronous BFD (RFC 5880 and RFC
 * 5881). Start at {@link io.pimdr.bfd.BfdEngine}. Names such as B3 refer to the rulings in the
 * manual.
 */
@NullMarked
package io.pimdr.bfd;

import org.jspecify.annotations.NullMarked;
