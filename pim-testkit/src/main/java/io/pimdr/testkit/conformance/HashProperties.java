package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.drlb.FlowHash;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.ModuloFormula;
import io.pimdr.testkit.cases.Shrinker;
import io.pimdr.testkit.cases.Violation;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a hash algorithm must do. */
final class HashProperties {
  private static final String ANY = "RFC 8775 section 5.1";

  private record Case(DrlbList list, Flow flow, @Nullable Address rp) {
    static Case of(Vector.Hashed example) {
      return new Case(example.list(), example.flow(), example.rp().orElse(null));
    }

    Case withMasks(Address group, Address source, Address rpMask) {
      return new Case(new DrlbList(group, source, rpMask, list.candidates()), flow, rp);
    }

    /** Fewer candidates, or a mask of zero. */
    List<Case> smaller() {
      Address zero = flow.family().zero();
      List<Case> smaller = new ArrayList<>();
      smaller.add(withMasks(zero, list.sourceMask(), list.rpMask()));
      smaller.add(withMasks(list.groupMask(), zero, list.rpMask()));
      smaller.add(withMasks(list.groupMask(), list.sourceMask(), zero));
      smaller.removeIf(this::equals);
      for (List<Address> fewer : Shrinker.withoutOne(list.candidates())) {
        if (!fewer.isEmpty()) {
          smaller.add(
              new Case(
                  new DrlbList(list.groupMask(), list.sourceMask(), list.rpMask(), fewer),
                  flow,
                  rp));
        }
      }
      return smaller;
    }
  }

  private final HashAlgorithm algorithm;

  HashProperties(HashAlgorithm algorithm) {
    this.algorithm = algorithm;
  }

  void addTo(Suite suite) {
    suite.specification(
        "RFC 8775 section 5.3.1",
        "its number fits in a byte",
        dice -> Violation.require(algorithm.id() >>> 8 == 0, "its number is %s", algorithm.id()));
    suite.specification(
        ANY, "each flow goes to one listed candidate, the same each time", this::inRange);
    suite.specification(ANY, "bits outside the masks do not count", this::onlyMaskedBits);
    if (algorithm.id() == 0) {
      ModuloExamples.addTo(suite, this::modulo);
    }
    suite.ruling("F2", "a flow that needs an unknown RP stays with the DR", this::unknownRp);
  }

  private static Case any(Dice dice, boolean ssm) {
    return Case.of(ModuloExamples.any(dice, ssm));
  }

  private int ordinal(Case input) {
    return algorithm.bind(input.list).ordinal(input.flow, input.rp);
  }

  private void inRange(Dice dice) {
    Shrinker.check(
        any(dice, dice.oneIn(2)),
        Case::smaller,
        input -> {
          int ordinal = ordinal(input);
          require(ordinal >= 0 && ordinal < input.list.candidates().size(), "ordinal %s", ordinal);
          requireEqual("a second answer", ordinal, ordinal(input));
        });
  }

  private void onlyMaskedBits(Dice dice) {
    Case other = any(dice, true);
    Shrinker.check(
        any(dice, dice.oneIn(2)),
        Case::smaller,
        input -> {
          DrlbList list = input.list;
          Address group = blend(input.flow.group(), other.flow.group(), list.groupMask());
          Address noise = other.flow.source();
          Case twin =
              input.rp == null
                  ? new Case(
                      list,
                      Flow.of(blend(input.flow.source(), noise, list.sourceMask()), group),
                      null)
                  : new Case(list, Flow.anySource(group), blend(input.rp, noise, list.rpMask()));
          requireEqual(twin.flow + " with RP " + twin.rp, ordinal(input), ordinal(twin));
        });
  }

  /**
   * Takes the masked bits, and those that give its kind, from one address; the rest from another.
   */
  private static Address blend(Address kept, Address noise, Address mask) {
    if (kept.family() == AddressFamily.IPV4) {
      return Address.ipv4((int) blend(kept.low(), noise.low(), mask.low() | 0xff00_0000L));
    }
    return Address.ipv6(
        blend(kept.high(), noise.high(), mask.high() | 0xffffL << 48),
        blend(kept.low(), noise.low(), mask.low()));
  }

  private static long blend(long kept, long noise, long mask) {
    return (kept & mask) | (noise & ~mask);
  }

  private void modulo(Vector.Hashed example) {
    Case first = Case.of(example);
    Shrinker.check(
        first,
        Case::smaller,
        input ->
            requireEqual(
                "ordinal",
                input.equals(first)
                    ? example.ordinal()
                    : ModuloFormula.ordinal(input.list, input.flow, input.rp),
                ordinal(input)));
  }

  private void unknownRp(Dice dice) {
    Case known = any(dice, false);
    Shrinker.check(
        new Case(known.list, known.flow, null),
        Case::smaller,
        input ->
            requireEqual(
                "it stays", !input.list.rpMask().isZero(), ordinal(input) == FlowHash.NONE));
  }
}
