package io.pimdr.fuzz;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** A parser, with what must be true of it for any input. */
interface Target {
  /** Returns well-formed inputs for the fuzzer to start from. */
  List<byte[]> seeds();

  /**
   * Runs one input. Anything thrown is a finding.
   *
   * @return whether the product accepted all of it, as it must a seed
   */
  boolean run(byte[] input) throws IOException;

  /** Throws an error, since the engines catch a sink's exceptions. */
  static void require(boolean holds, String rule, Object subject) {
    if (!holds) {
      throw new AssertionError(rule + ": " + subject);
    }
  }

  static void requireEqual(Object expected, Object found, String rule) {
    if (!Objects.deepEquals(expected, found)) {
      throw new AssertionError(rule + ": " + Arrays.deepToString(new Object[] {expected, found}));
    }
  }
}
