package io.pimdr.testkit.cases;

import com.google.common.base.Strings;
import io.pimdr.testkit.Scenario;
import org.jspecify.annotations.Nullable;

/** What went wrong in one case. */
public final class Violation extends RuntimeException {
  public final transient @Nullable Scenario scenario;

  public Violation(String message, @Nullable Throwable cause, @Nullable Scenario scenario) {
    super(message, cause, false, false);
    this.scenario = scenario;
  }

  public static void require(boolean holds, String template, @Nullable Object... arguments) {
    if (!holds) {
      throw new Violation(Strings.lenientFormat(template, arguments), null, null);
    }
  }

  public static void requireEqual(Object what, Object expected, @Nullable Object found) {
    require(expected.equals(found), "%s: expected %s, found %s", what, expected, found);
  }

  /** Runs a case, and returns what went wrong. To throw is to fail too. */
  public static @Nullable Violation of(Runnable trial) {
    try {
      trial.run();
      return null;
    } catch (Violation violation) {
      return violation;
    } catch (RuntimeException | AssertionError thrown) {
      return new Violation("threw " + thrown, thrown, null);
    }
  }
}
