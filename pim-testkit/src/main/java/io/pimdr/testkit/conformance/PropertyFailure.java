package io.pimdr.testkit.conformance;

import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Violation;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A property does not hold. For a router, the whole message is a scenario file. */
public final class PropertyFailure extends AssertionError {
  private final transient @Nullable Scenario scenario;

  private final long seed;

  PropertyFailure(Property property, long seed, Violation violation) {
    super(
        message(property + " (seed " + seed + ")\n" + violation.getMessage(), violation.scenario),
        violation.getCause());
    this.scenario = violation.scenario;
    this.seed = seed;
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

  /** {@return the seed of the failing case} {@code property.check(seed, 1)} tries it again. */
  public long seed() {
    return seed;
  }
}
