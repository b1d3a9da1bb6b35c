package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs suites that are meant to fail. */
final class Failures {
  private Failures() {}

  static Map<Property, PropertyFailure> of(List<Property> suite) {
    Map<Property, PropertyFailure> failures = new LinkedHashMap<>();
    for (Property property : suite) {
      try {
        property.check();
      } catch (PropertyFailure failure) {
        failures.put(property, failure);
      }
    }
    return failures;
  }

  /** Returns how a suite fails on the first of the properties with these words in their names. */
  static PropertyFailure of(List<Property> suite, String words) {
    Collection<PropertyFailure> failures =
        of(suite.stream().filter(property -> property.toString().contains(words)).toList())
            .values();
    assertThat(failures).as("failures of the properties with '%s'", words).isNotEmpty();
    return failures.iterator().next();
  }
}
