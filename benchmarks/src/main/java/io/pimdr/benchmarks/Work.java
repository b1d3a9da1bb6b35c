package io.pimdr.benchmarks;

import org.openjdk.jmh.infra.Blackhole;

/** A batch of operations, long enough that reading the clock (under 1 us) does not show. */
@FunctionalInterface
interface Work {
  /** Restores what the last batch used up. Not timed. */
  default void prepare() {}

  void run(Blackhole results);

  /** Throws if the batches so far did not do what they are said to. Not timed. */
  default void verify() {}
}
