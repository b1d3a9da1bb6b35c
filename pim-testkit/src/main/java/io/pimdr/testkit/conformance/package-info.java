/**
 * Property-based tests to run against your own code: {@link
 * io.pimdr.testkit.conformance.Conformance} for an implementation of the protocols, and {@link
 * io.pimdr.testkit.conformance.Contracts} for adapters of the SPI. They need no particular test
 * framework.
 */
@NullMarked
package io.pimdr.testkit.conformance;

import org.jspecify.annotations.NullMarked;
