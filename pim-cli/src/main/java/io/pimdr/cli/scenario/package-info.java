/** Reads scenario files and router configurations, and says where and why one is wrong. */
@NullMarked
package io.pimdr.cli.scenario;

import org.jspecify.annotations.NullMarked;
