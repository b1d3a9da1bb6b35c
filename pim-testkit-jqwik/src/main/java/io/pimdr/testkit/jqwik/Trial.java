package io.pimdr.testkit.jqwik;

import io.pimdr.testkit.conformance.Property;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Shrinkable;

/**
 * One case of one rule of a suite. With it a test never names the kit's {@code Property}, and can
 * import jqwik's.
 *
 * <pre>{@code
 * @Provide
 * Arbitrary<Trial> suite() {
 *   return Trial.of(Conformance.hash(new MyHash(), Feature.IPV6));
 * }
 *
 * @Property
 * void conforms(@ForAll("suite") Trial trial) {
 *   trial.check();
 * }
 * }</pre>
 *
 * @param rule what must hold
 * @param seed of the case
 */
public record Trial(Property rule, long seed) {
  /** {@return trials of each rule in turn} Give the property at least a try for each rule. */
  public static Arbitrary<Trial> of(List<Property> suite) {
    List<Property> rules = List.copyOf(suite);
    if (rules.isEmpty()) {
      throw new IllegalArgumentException("suite is empty; it must have a rule to try");
    }
    // In turn, because chance would leave a rule out now and then. The kit does the shrinking.
    return Arbitraries.fromGeneratorWithSize(
        size -> {
          AtomicInteger turn = new AtomicInteger();
          return random ->
              Shrinkable.unshrinkable(
                  new Trial(
                      rules.get(Math.floorMod(turn.getAndIncrement(), rules.size())),
                      random.nextLong()));
        });
  }

  /**
   * Tries the case.
   *
   * @throws io.pimdr.testkit.conformance.PropertyFailure with the smallest failing case found
   */
  public void check() {
    rule.check(seed, 1);
  }
}
