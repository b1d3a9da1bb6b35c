package io.pimdr.election.interleaving;

/** A rule that a state or a move of the model breaks. */
final class Violation extends AssertionError {
  Violation(String message) {
    super(message);
  }

  static void require(boolean holds, String rule) {
    if (!holds) {
      throw new Violation(rule);
    }
  }
}
