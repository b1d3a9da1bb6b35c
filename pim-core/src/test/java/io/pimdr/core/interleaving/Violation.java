package io.pimdr.core.interleaving;

/** A promise is broken. */
final class Violation extends AssertionError {
  Violation(String message) {
    super(message);
  }
}
