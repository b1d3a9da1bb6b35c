/**
 * {@code pim conform}: tests a router of any make by playing its neighbours on a real interface.
 */
@NullMarked
package io.pimdr.cli.conform;

import org.jspecify.annotations.NullMarked;
