/** Who owns each flow: the DR, or a candidate of its list. */
@NullMarked
package io.pimdr.core.roles;

import org.jspecify.annotations.NullMarked;
