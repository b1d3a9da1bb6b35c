package io.pimdr.testkit.conformance;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.PackedAssertCapability;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.cases.Drafts;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A case with its answer, for tests in another language. The answer comes from the figure or the
 * formula of the specification, and not from this library's codec, election or hash.
 *
 * @param basis whose rule it is
 * @param source where the rule is written
 * @param statement the rule
 * @param example the case
 */
public record Vector(Property.Basis basis, String source, String statement, Example example) {
  /** An input and its answer. */
  public sealed interface Example {}

  /**
   * A Hello option.
   *
   * @param family of the Hello
   * @param hex its OptionType, OptionLength and OptionValue
   * @param option what it reads as, or empty if it is ignored
   * @param encodes whether the option is also written as these bytes
   */
  public record OptionBytes(
      AddressFamily family, String hex, Optional<HelloOption> option, boolean encodes)
      implements Example {}

  /**
   * An Assert message, packed or not, to ALL-PIM-ROUTERS.
   *
   * @param sender its IP source
   * @param hex the whole PIM message
   * @param asserts what it says, in order
   */
  public record AssertBytes(Address sender, String hex, List<Assert> asserts) implements Example {}

  /**
   * An election, which every router that is not waiting must decide alike.
   *
   * @param hellos the latest Hello of each router
   * @param role DR or BDR
   * @param winner who has that role
   */
  public record Elected(Map<Address, Hello> hellos, Expectation.Role role, Address winner)
      implements Example {}

  /**
   * The modulo hash of a flow.
   *
   * @param list the masks and the candidates
   * @param flow the flow
   * @param rp its RP, or empty for SSM
   * @param ordinal its GDR's place in the list, from 0
   */
  public record Hashed(DrlbList list, Flow flow, Optional<Address> rp, int ordinal)
      implements Example {}

  /**
   * {@return the specifications' own examples, and the distinct cases of {@code count} seeds for
   * each rule} The same arguments give the same vectors.
   */
  public static List<Vector> generate(long firstSeed, int count) {
    checkArgument(count >= 1, "count is %s; it must be at least 1", count);
    List<Example> examples = new ArrayList<>();
    Suite suite = new Suite(count, Profile.of(Feature.values()));
    new OptionProperties(examples::add).addTo(suite);
    suite.specification(
        "RFC 9466 section 4.1",
        "the Packed Assert Capability option is empty",
        dice ->
            examples.add(
                new OptionBytes(
                    dice.family(), "00280000", Optional.of(new PackedAssertCapability()), true)));
    AssertFigures.addTo(suite, examples::add);
    new ElectionProperties(examples::add).addTo(suite);
    suite.specification(
        Drafts.STICKY_DRAFT + "3",
        "the example comes out as printed: C is alone, then B joins, then A",
        dice -> ElectionProperties.printed().forEach(examples::add));
    ModuloExamples.addTo(suite, examples::add);

    Set<Vector> vectors = new LinkedHashSet<>();
    for (Property rule : suite.properties()) {
      examples.clear();
      rule.check(firstSeed, count);
      examples.forEach(
          example ->
              vectors.add(new Vector(rule.basis(), rule.source(), rule.statement(), example)));
    }
    return List.copyOf(vectors);
  }
}
