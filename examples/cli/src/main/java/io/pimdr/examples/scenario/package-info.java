/** Reads scenario files and router configurations, and says where and why one is wrong. */
@NullMarked
package io.pimdr.examples.scenario;

import org.jspecify.annotations.NullMarked;
