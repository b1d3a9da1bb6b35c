/** Speed and memory, each beside a baseline. docs/performance.md has the method and the figures. */
@NullMarked
package io.pimdr.benchmarks;

import org.jspecify.annotations.NullMarked;
