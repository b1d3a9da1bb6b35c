package io.pimdr.testkit.dialogue;

import java.time.Duration;
import java.util.List;

/**
 * How a router did in a {@link Dialogue}.
 *
 * @param outcome whether it kept the rule
 * @param detail what went wrong, or why it was skipped; for a pass it is usually empty
 * @param steps for a failure, the smallest case found, a step on each line
 * @param from when that case began, by the bench's clock
 * @param to when it failed
 */
public record Verdict(
    Outcome outcome, String detail, List<String> steps, Duration from, Duration to) {
  /** What came of it. */
  public enum Outcome {
    /** It kept the rule. */
    PASS,
    /** It broke the rule, and did so again when the case was repeated. */
    FAIL,
    /** This bench cannot show either. */
    SKIPPED
  }

  /** Copies the list. */
  public Verdict {
    steps = List.copyOf(steps);
  }

  /** {@return a verdict that has no case to show} */
  public static Verdict of(Outcome outcome, String detail) {
    return new Verdict(outcome, detail, List.of(), Duration.ZERO, Duration.ZERO);
  }
}
