/** The Assert machine of RFC 7761, and the sending of Asserts. */
@NullMarked
package io.pimdr.core.asserts;

import org.jspecify.annotations.NullMarked;
