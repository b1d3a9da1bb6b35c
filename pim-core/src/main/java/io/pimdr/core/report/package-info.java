/** Counters, events and notices. */
@NullMarked
package io.pimdr.core.report;

import org.jspecify.annotations.NullMarked;
