package io.pimdr.testkit.conformance;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.election.Roles;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.dialogue.Dialogue;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * Suites for your own implementation of the protocols. Each is a list of properties, for the
 * features that you declare. With JUnit 5:
 *
 * <pre>{@code
 * List<Property> suite = Conformance.hash(new MyHash(), Feature.IPV6);
 * return DynamicTest.stream(suite.stream(), Property::toString, Property::check);
 * }</pre>
 *
 * <p>Later releases may add properties.
 */
public final class Conformance {
  /** Hello options to and from bytes: the OptionType, the OptionLength and the OptionValue. */
  public interface OptionCodec {
    /** {@return the bytes of an option} */
    byte[] encode(HelloOption option);

    /** {@return the option in a Hello of this family, or empty for one that is ignored} */
    Optional<HelloOption> decode(AddressFamily family, byte[] bytes);
  }

  /** One router's election. */
  @FunctionalInterface
  public interface ElectionFunction {
    /**
     * {@return the DR and BDR} The mode is not checked, nor is the BDR without {@link
     * Feature#STICKY}.
     *
     * @param self the router that elects; it is not waiting
     * @param hellos the latest Hello of each router, its own included
     */
    Roles elect(Address self, Map<Address, Hello> hellos);
  }

  private static final int CASES = 500;
  private static final int HISTORIES = 30;
  private static final int DIALOGUES = 10;

  private Conformance() {}

  /** {@return the properties of a codec for the options of these features} */
  public static List<Property> optionCodec(OptionCodec codec, Feature... features) {
    return optionCodec(codec, Profile.of(features));
  }

  /** {@return the properties of a codec for the options of this profile} */
  public static List<Property> optionCodec(OptionCodec codec, Profile profile) {
    Suite suite = new Suite(CASES, profile);
    OptionProperties.addTo(suite, requireNonNull(codec, "codec"));
    return suite.properties();
  }

  /** {@return the properties of an election function} */
  public static List<Property> election(ElectionFunction function, Feature... features) {
    Suite suite = new Suite(CASES, Profile.of(features));
    ElectionProperties.of(requireNonNull(function, "function")).addTo(suite);
    return suite.properties();
  }

  /** {@return the properties of any hash algorithm, and for number 0 those of the modulo hash} */
  public static List<Property> hash(HashAlgorithm algorithm, Feature... features) {
    Suite suite = new Suite(CASES, Profile.of(features));
    new HashProperties(requireNonNull(algorithm, "algorithm")).addTo(suite);
    return suite.properties();
  }

  /** {@return the properties of a whole router, on LANs that it shares with this library's} */
  public static List<Property> router(RouterUnderTest.Factory factory, Feature... features) {
    return router(factory, Profile.of(features));
  }

  /** {@return the properties of a whole router that makes promises, or leaves something out} */
  public static List<Property> router(RouterUnderTest.Factory factory, Profile profile) {
    Suite suite = new Suite(HISTORIES, profile);
    RouterSuite routers = new RouterSuite(suite, requireNonNull(factory, "factory"));
    HelloStories.addTo(routers);
    ForwardingStories.addTo(routers);
    if (suite.has(Feature.STICKY)) {
      StickyStories.addTo(routers);
    }
    if (suite.has(Feature.DRLB)) {
      DrlbStories.addTo(routers);
    }
    if (suite.has(Feature.MULTIPOINT_BFD)) {
      BfdStories.addMultipointTo(routers);
    }
    if (suite.has(Feature.POINT_TO_POINT_BFD)) {
      BfdStories.addPointToPointTo(routers);
    }
    if (suite.has(Feature.DRAIN)) {
      DrainStories.addTo(routers);
    }
    // Where several routers may be giving a flow up, only Asserts tell them apart.
    if (suite.has(Feature.DRAIN) && !suite.omits(Omission.ASSERTS)) {
      suite.ruling(
          "F3", "planned changes cause no gap", dice -> PlannedHistory.of(dice).check(factory));
    }
    PromiseStories.addTo(routers);
    for (DeliveryHistory.Claim claim : DeliveryHistory.Claim.values()) {
      suite.promise(
          Promise.DELIVERY,
          "in any history, " + claim.name().toLowerCase(Locale.ROOT).replace('_', ' '),
          dice -> DeliveryHistory.of(dice, claim).check(factory));
    }
    suite.promise(
        Promise.STARTUP,
        "in any history, no gap is 1.5 s longer than with plain PIM",
        dice -> RivalHistory.of(dice).check(factory));
    suite.ruling(
        "F5",
        "once any faults stop, all agree, each flow has one forwarder, and Hellos slow down",
        dice -> FaultyHistory.of(dice).check(factory));
    return suite.properties();
  }

  /**
   * {@return what {@code examples/pim conform} checks on a real LAN, in virtual time} The router is
   * alone with played neighbours, and none of this library's routers.
   */
  public static List<Property> dialogues(RouterUnderTest.Factory factory, Profile profile) {
    Suite suite = new Suite(DIALOGUES, profile);
    Dialogue.all(profile)
        .forEach(new RouterSuite(suite, requireNonNull(factory, "factory"))::dialogue);
    return suite.properties();
  }
}
