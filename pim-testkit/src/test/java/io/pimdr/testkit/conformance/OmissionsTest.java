package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.testkit.RouterUnderTest;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** An implementation that lacks something fails for it, and passes once it says so. */
class OmissionsTest {
  private static void check(
      Function<Profile, List<Property>> suite, Profile all, Omission omission, String rule) {
    Failures.of(suite.apply(all), rule);
    List<Property> rest = suite.apply(all.without(omission));
    assertThat(rest).isNotEmpty();
    rest.forEach(property -> property.check(0, Long.getLong("histories", 3)));
  }

  @Test
  void asserts() {
    RouterUnderTest.Factory router = FaultyRouter.NO_ASSERTS.factory;
    check(
        p -> Conformance.router(router, p),
        Profile.of(Feature.values()),
        Omission.ASSERTS,
        "inferior Assert");
  }

  @Test
  void standby() {
    RouterUnderTest.Factory router = FaultyRouter.COLD_BACKUP.factory;
    check(
        p -> Conformance.router(router, p),
        Profile.of(Feature.values()),
        Omission.STANDBY,
        "trees ready");
  }

  @Test
  void addressLists() {
    Conformance.OptionCodec codec =
        new Conformance.OptionCodec() {
          @Override
          public byte[] encode(HelloOption option) {
            return new Library().encode(option);
          }

          @Override
          public Optional<HelloOption> decode(AddressFamily family, byte[] bytes) {
            return new Library()
                .decode(family, bytes)
                .filter(option -> !(option instanceof AddressList));
          }
        };
    check(
        p -> Conformance.optionCodec(codec, p),
        Profile.of(Feature.STICKY),
        Omission.ADDRESS_LISTS,
        "Address List");
  }

  @Test
  void featuresAloneBringNoPromise() {
    assertThat(Conformance.router(RouterUnderTest.library(), Feature.values()))
        .noneMatch(property -> property.source().startsWith("Promise"));
  }
}
