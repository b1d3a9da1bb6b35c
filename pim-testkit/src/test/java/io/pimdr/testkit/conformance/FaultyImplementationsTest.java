package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.testkit.Scenario;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The kit bites: each deliberate fault fails the property that is about it. */
class FaultyImplementationsTest {
  @ParameterizedTest
  @EnumSource
  void codec(FaultyCodec codec) {
    assertThat(
            Failures.of(Conformance.optionCodec(codec, Feature.values()), codec.property)
                .scenario())
        .isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void election(FaultyElection election) {
    String message =
        Failures.of(Conformance.election(election, Feature.values()), election.property)
            .getMessage();
    assertThat(message.chars().filter(c -> c == '{').count())
        .as("routers in %s", message)
        .isBetween(1L, 3L);
  }

  @ParameterizedTest
  @EnumSource
  void hash(FaultyHash hash) {
    assertThat(
            Failures.of(Conformance.hash(hash, Feature.IPV6)).keySet().stream()
                .anyMatch(property -> property.source().equals("RFC 8775 section 5.2")))
        .isEqualTo(hash != FaultyHash.NONE);
  }

  @ParameterizedTest
  @EnumSource
  void router(FaultyRouter router) {
    PropertyFailure failure = Failures.of(router.suite(), router.property);
    Property failed =
        router.suite().stream()
            .filter(property -> failure.getMessage().startsWith("# " + property + " ("))
            .findFirst()
            .orElseThrow();
    assertThatThrownBy(() -> failed.check(failure.seed(), 1)).hasMessage(failure.getMessage());
    Scenario shrunk = failure.scenario().orElseThrow();

    assertThat(shrunk.timeline()).as(failure.getMessage()).hasSizeLessThanOrEqualTo(7);
    assertThat(shrunk.run().failures()).as("with our router in its place").isEmpty();
    assertThat(failure.getMessage()).endsWith(shrunk.toYaml());
    assertThat(failure.getMessage().replace(shrunk.toYaml(), "").lines())
        .isNotEmpty()
        .allMatch(line -> line.startsWith("# "));
  }
}
