package io.pimdr.testkit.conformance;

import io.pimdr.testkit.Scenario;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A property does not hold. For a router, the whole message is a scenario file. */
public final class PropertyFailure extends AssertionError {
  private final transient @Nullable Scenario scenario;

  PropertyFailure(String heading, Violation violation) {
    super(
        message(heading + "\n" + violation.getMessage(), violation.scenario), violation.getCause());
    this.scenario = violation.scenario;
  }

  private static String message(String text, @Nullable Scenario scenario) {
    if (scenario == null) {
      return text;
    }
    // The text may quote a router's exception, and must stay a comment whatever that says.
    return ("# " + text.replaceAll("\\R", "\n# ")).replaceAll("[\\p{C}&&[^\n]]", "?")
        + "\n"
        + scenario.toYaml();
  }

  /** {@return for a router, the shortest failing history found} */
  public Optional<Scenario> scenario() {
    return Optional.ofNullable(scenario);
  }
}
