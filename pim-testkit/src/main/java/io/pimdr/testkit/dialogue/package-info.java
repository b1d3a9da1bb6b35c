/**
 * What played neighbours check of one router, in virtual time or for {@code pim conform}. Not API.
 */
@NullMarked
package io.pimdr.testkit.dialogue;

import org.jspecify.annotations.NullMarked;
