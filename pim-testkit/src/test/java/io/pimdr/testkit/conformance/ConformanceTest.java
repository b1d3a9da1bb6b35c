package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.conformance.Property.Basis;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What is right passes. */
class ConformanceTest {
  static Stream<DynamicTest> tests(List<Property> suite) {
    assertThat(suite).isNotEmpty();
    return DynamicTest.stream(suite.stream(), Property::toString, Property::check);
  }

  @TestFactory
  Stream<DynamicTest> ourCodec() {
    return tests(Conformance.optionCodec(new Library(), Feature.values()));
  }

  @TestFactory
  Stream<DynamicTest> ourElection() {
    return tests(Conformance.election(new Library(), Feature.values()));
  }

  @TestFactory
  Stream<DynamicTest> ourHashes() {
    return Stream.of(HashAlgorithm.modulo(), HashAlgorithm.rendezvous(200))
        .flatMap(algorithm -> tests(Conformance.hash(algorithm, Feature.IPV6)));
  }

  @TestFactory
  Stream<DynamicTest> ourRouter() {
    return tests(
        Conformance.router(
            RouterUnderTest.library(), Profile.of(Feature.values()).promising(Promise.values())));
  }

  @TestFactory
  Stream<DynamicTest> ourRouterInDialogues() {
    return tests(Conformance.dialogues(RouterUnderTest.library(), Profile.of(Feature.values())));
  }

  @TestFactory
  Stream<DynamicTest> routerThatSharesNoCodeWithOursAndKnowsOnlyRfc7761() {
    return tests(
        Conformance.router(PlainRouter::new).stream()
            .filter(property -> property.basis() == Basis.SPECIFICATION)
            .toList());
  }

  @Test
  void rulingsAreMoreThanTheSpecificationsAsk() {
    assertThat(Failures.of(Conformance.router(PlainRouter::new)).keySet())
        .isNotEmpty()
        .allMatch(
            property ->
                property.basis() == Basis.RULING && property.source().startsWith("Ruling "));
  }

  @ParameterizedTest
  @EnumSource(Feature.class)
  void routerIsGivenOnlyTheFeaturesThatItDeclares(Feature declared) {
    Set<Feature> given = EnumSet.noneOf(Feature.class);
    RouterUnderTest.Factory noting =
        (addresses, config, random, ports) -> {
          if (addresses.primary().family() == AddressFamily.IPV6) {
            given.add(Feature.IPV6);
          }
          given.addAll(featuresOf(config));
          return new Wrapped(RouterUnderTest.library().create(addresses, config, random, ports)) {
            @Override
            public void reconfigure(PimConfig next) {
              given.addAll(featuresOf(next));
              super.reconfigure(next);
            }

            @Override
            public void setDraining(boolean draining) {
              given.add(Feature.DRAIN);
              super.setDraining(draining);
            }
          };
        };
    Conformance.router(noting, declared).forEach(property -> property.check(100, 8));
    assertThat(given).containsExactly(declared);
  }

  private static Set<Feature> featuresOf(PimConfig config) {
    Set<Feature> features = EnumSet.noneOf(Feature.class);
    if (config.election().sticky()) {
      features.add(Feature.STICKY);
    }
    config.drlb().ifPresent(drlb -> features.add(Feature.DRLB));
    config.bfd().ifPresent(bfd -> features.add(Feature.valueOf(bfd.mode() + "_BFD")));
    return features;
  }

  @Test
  void checkThatCouldNotFailIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Conformance.hash(HashAlgorithm.modulo()).get(0).check(0, 0))
        .withMessage("count is 0; it must be at least 1");
  }
}
