package io.pimdr.testkit;

import java.time.Duration;

/**
 * An expectation that did not hold.
 *
 * @param at when it was checked
 * @param expectation what was expected
 * @param found what was there, in words
 */
public record Failure(Duration at, Expectation expectation, String found) {
  /** {@return the expectation as a scenario file writes it} */
  public String expected() {
    return ScenarioYaml.expectation(expectation);
  }

  @Override
  public String toString() {
    return "at " + Durations.print(at) + ": expected " + expected() + ", found " + found;
  }
}
