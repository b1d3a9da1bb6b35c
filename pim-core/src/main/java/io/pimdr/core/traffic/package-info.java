/**
 * What packet counters say: whether a tree is ready, a source sends, or the LAN lacks a flow that
 * we get. {@code Verdicts} has the rules. They start flows, and never stop one.
 */
@NullMarked
package io.pimdr.core.traffic;

import org.jspecify.annotations.NullMarked;
