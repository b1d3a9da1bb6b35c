package io.pimdr.lab;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Prints and counts what held and what did not. */
final class Checks {
  private final PrintWriter out;
  private int passed;
  private int failed;

  Checks(PrintWriter out) {
    this.out = out;
  }

  void note(Object line) {
    out.println("        " + line);
  }

  void check(String claim, boolean holds) {
    passed += holds ? 1 : 0;
    failed += holds ? 0 : 1;
    out.println((holds ? "  ok    " : "  FAIL  ") + claim);
  }

  /** Checks that something comes to hold, and ends the case if it does not. */
  void eventually(String claim, BooleanSupplier condition) {
    eventually(claim, Wait.PATIENCE, condition);
  }

  void eventually(String claim, Duration limit, BooleanSupplier condition) {
    Wait.until(claim, limit, condition);
    check(claim, true);
  }

  int failed() {
    return failed;
  }

  @Override
  public String toString() {
    return passed + " passed, " + failed + " failed";
  }
}
