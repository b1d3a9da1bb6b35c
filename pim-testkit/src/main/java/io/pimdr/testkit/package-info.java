/**
 * A LAN of real routers in virtual time. Describe it in a {@link io.pimdr.testkit.Scenario} and run
 * that, or drive a {@link io.pimdr.testkit.VirtualLan} step by step.
 */
@NullMarked
package io.pimdr.testkit;

import org.jspecify.annotations.NullMarked;
