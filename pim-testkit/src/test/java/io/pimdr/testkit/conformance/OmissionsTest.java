package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.core.Disposition;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.spi.PimDriver;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.cases.PimHeader;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

/** An implementation that lacks something fails for it, and passes once it says so. */
class OmissionsTest {
  /** Sends and reads no Assert. Its delivery option has a type of its own, which nobody knows. */
  private static RouterUnderTest withoutAsserts(
      InterfaceAddresses addresses,
      PimConfig config,
      RandomGenerator random,
      PimDriver.Ports ports) {
    int type = random.nextInt(65200, 65536);
    UnaryOperator<PimConfig> own = any -> any.toBuilder().deliveryOptionType(type).build();
    RouterUnderTest.Factory mute =
        FaultyRouter.sending(() -> (message, now) -> message[0] != PimHeader.ASSERT);
    return new Wrapped(mute.create(addresses, own.apply(config), random, ports)) {
      @Override
      public void reconfigure(PimConfig next) {
        super.reconfigure(own.apply(next));
      }

      @Override
      public Disposition receivePim(Address from, Address to, byte[] bytes, int at, int length) {
        return bytes[at] == PimHeader.ASSERT
            ? Disposition.NOT_HANDLED
            : super.receivePim(from, to, bytes, at, length);
      }
    };
  }

  private static void check(
      Function<Profile, List<Property>> suite, Profile all, Omission omission, String rule) {
    Failures.of(suite.apply(all), rule);
    List<Property> rest = suite.apply(all.without(omission));
    assertThat(rest).isNotEmpty();
    rest.forEach(property -> property.check(0, Long.getLong("histories", 3)));
  }

  @Test
  void asserts() {
    RouterUnderTest.Factory router = OmissionsTest::withoutAsserts;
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
