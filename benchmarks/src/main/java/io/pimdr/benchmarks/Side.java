package io.pimdr.benchmarks;

import java.util.function.Supplier;

/**
 * One side of a comparison.
 *
 * @param name unique in its benchmark
 * @param operations how many there are in a batch
 * @param setUp called in the JVM that does the timing
 */
record Side(String name, int operations, Supplier<Work> setUp) {}
