package io.pimdr.testkit.dialogue;

import com.google.common.collect.Sets;
import io.pimdr.testkit.conformance.Feature;
import io.pimdr.testkit.conformance.Profile;
import io.pimdr.testkit.conformance.Property;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A rule that played neighbours can test. It is stated once, for real and for virtual time. */
public final class Dialogue {
  private final Property.Basis basis;
  private final String source;
  private final String statement;
  public final Consumer<Tester> plot;

  /** What the router must have turned on. */
  public final @Nullable Feature feature;

  final Set<Bench.Command> commands;

  /** How many cases are worth their real time. */
  final int cases;

  Dialogue(
      Property.Basis basis,
      String source,
      String statement,
      Consumer<Tester> plot,
      @Nullable Feature feature,
      Set<Bench.Command> commands,
      int cases) {
    this.basis = basis;
    this.source = source;
    this.statement = statement;
    this.plot = plot;
    this.feature = feature;
    this.commands = commands;
    this.cases = cases;
  }

  static Dialogue specification(String source, String statement, Consumer<Tester> plot) {
    return new Dialogue(Property.Basis.SPECIFICATION, source, statement, plot, null, Set.of(), 1);
  }

  static Dialogue ruling(String name, String statement, Consumer<Tester> plot) {
    return new Dialogue(
        Property.Basis.RULING, "Ruling " + name, statement, plot, null, Set.of(), 1);
  }

  Dialogue needing(Bench.Command... needed) {
    return new Dialogue(
        basis, source, statement, plot, feature, Sets.immutableEnumSet(List.of(needed)), cases);
  }

  Dialogue times(int count) {
    return new Dialogue(basis, source, statement, plot, feature, commands, count);
  }

  public Dialogue of(Feature owner) {
    return new Dialogue(basis, source, statement, plot, owner, commands, cases);
  }

  /** {@return the dialogues for what a router declares} */
  public static List<Dialogue> all(Profile profile) {
    List<Dialogue> all = new ArrayList<>(HelloDialogues.all(profile));
    all.addAll(NeighborDialogues.all(profile));
    all.addAll(ElectionDialogues.ALL);
    for (Feature feature : Feature.values()) {
      if (profile.has(feature)) {
        extension(feature).forEach(dialogue -> all.add(dialogue.of(feature)));
      }
    }
    return List.copyOf(all);
  }

  private static List<Dialogue> extension(Feature feature) {
    return switch (feature) {
      case IPV6 -> List.of();
      case STICKY -> StickyDialogues.ALL;
      case DRLB -> DrlbDialogues.ALL;
      case MULTIPOINT_BFD -> BfdDialogues.MULTIPOINT;
      case POINT_TO_POINT_BFD -> BfdDialogues.POINT_TO_POINT;
      case DRAIN -> DrainDialogues.ALL;
    };
  }

  /** {@return whose rule it is} */
  public Property.Basis basis() {
    return basis;
  }

  /** {@return where the rule is written, such as "RFC 7761 section 4.3.2"} */
  public String source() {
    return source;
  }

  /** {@return the rule, in a few words} */
  public String statement() {
    return statement;
  }

  /** {@return whether it restarts or drains the router, so that nothing may run beside it} */
  public boolean disturbs() {
    return commands.contains(Bench.Command.RESTART) || commands.contains(Bench.Command.DRAIN);
  }

  @Override
  public String toString() {
    return source + ": " + statement;
  }
}
