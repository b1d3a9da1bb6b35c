/**
 * With this module on the class path, jqwik's {@code @ForAll} gives PIM and BFD values and LAN
 * histories: see {@link io.pimdr.testkit.jqwik.PimArbitraries}. {@link
 * io.pimdr.testkit.jqwik.Trial} runs a conformance suite as a property.
 */
@NullMarked
package io.pimdr.testkit.jqwik;

import org.jspecify.annotations.NullMarked;
