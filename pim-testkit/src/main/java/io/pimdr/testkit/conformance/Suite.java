package io.pimdr.testkit.conformance;

import io.pimdr.testkit.cases.Dice;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Collects the properties that apply to the declared features. */
final class Suite {

  private final Profile profile;
  private final int tries;
  private final List<Property> properties = new ArrayList<>();

  Suite(int tries, Profile profile) {
    this.tries = tries;
    this.profile = profile;
  }

  boolean has(Feature feature) {
    return profile.has(feature);
  }

  boolean has(Promise promise) {
    return profile.has(promise);
  }

  boolean omits(Omission omission) {
    return profile.omits(omission);
  }

  void specification(String source, String statement, Consumer<Dice> trial) {
    add(Property.Basis.SPECIFICATION, source, statement, trial);
  }

  void ruling(String name, String statement, Consumer<Dice> trial) {
    add(Property.Basis.RULING, "Ruling " + name, statement, trial);
  }

  /** Adds it only if the promise is made. */
  void promise(Promise promise, String statement, Consumer<Dice> trial) {
    if (has(promise)) {
      add(Property.Basis.RULING, "Promise " + promise, statement, trial);
    }
  }

  void contract(String method, String statement, Consumer<Dice> trial) {
    add(Property.Basis.CONTRACT, method, statement, trial);
  }

  void add(Property.Basis basis, String source, String statement, Consumer<Dice> trial) {
    properties.add(
        new Property(
            basis, source, statement, tries, seed -> trial.accept(new Dice(seed, profile))));
  }

  List<Property> properties() {
    return List.copyOf(properties);
  }
}
