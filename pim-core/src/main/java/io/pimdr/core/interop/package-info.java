/**
 * Beside routers of other makes, and downstream routers: RFC 7761's Asserts, data as evidence, and
 * the failsafe. Every clock that can stop a flow is here. Start at {@code OtherMakes}.
 */
@NullMarked
package io.pimdr.core.interop;

import org.jspecify.annotations.NullMarked;
