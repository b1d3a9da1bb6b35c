package io.pimdr.testkit.conformance;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.testkit.cases.Violation;
import java.util.function.LongConsumer;

/** One rule, and a test that tries it on generated cases. The same seeds give the same cases. */
public final class Property {
  /** Whose rule it is. */
  public enum Basis {
    /** An RFC or a draft requires or recommends it. */
    SPECIFICATION,
    /** It is this project's reading where they are silent or wrong. You can conform without it. */
    RULING,
    /** This library's SPI requires it of an adapter. */
    CONTRACT
  }

  private final Basis basis;
  private final String source;
  private final String statement;
  private final int tries;
  private final LongConsumer trial;

  Property(Basis basis, String source, String statement, int tries, LongConsumer trial) {
    this.basis = basis;
    this.source = source;
    this.statement = statement;
    this.tries = tries;
    this.trial = trial;
  }

  /** {@return whose rule it is} */
  public Basis basis() {
    return basis;
  }

  /** {@return where the rule is written, such as "RFC 7761 section 4.3.2" or "Ruling E3"} */
  public String source() {
    return source;
  }

  /** {@return the rule, in a few words} */
  public String statement() {
    return statement;
  }

  /**
   * Tries enough cases for an everyday build.
   *
   * @throws PropertyFailure with the smallest failing case found
   */
  public void check() {
    check(0, tries);
  }

  /**
   * Tries one case for each of {@code count} seeds from {@code firstSeed}.
   *
   * @throws PropertyFailure with the smallest failing case found
   */
  public void check(long firstSeed, long count) {
    checkArgument(count >= 1, "count is %s; it must be at least 1", count);
    for (long i = 0; i < count; i++) {
      long seed = firstSeed + i;
      Violation violation = Violation.of(() -> trial.accept(seed));
      if (violation != null) {
        throw new PropertyFailure(this, seed, violation);
      }
    }
  }

  /** {@return the source and the rule, as a name for a test} */
  @Override
  public String toString() {
    return source + ": " + statement;
  }
}
