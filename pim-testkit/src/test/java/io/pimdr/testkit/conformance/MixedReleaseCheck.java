package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Violation;
import io.pimdr.testkit.conformance.DeliveryHistory.Claim;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * This code beside the jars of an earlier release. .ci/mixed-release builds them, and runs this.
 */
class MixedReleaseCheck {
  private static final Profile ALL = Profile.of(Feature.values());
  private static final int TRIALS = 200;
  private static final String RELEASE = System.getProperty("old.release");

  private static RouterUnderTest.Factory oldRelease;

  @BeforeAll
  static void loadJars() throws IOException {
    Bridge bridge = new Bridge(Path.of(System.getProperty("old.jars")));
    oldRelease =
        (addresses, config, random, ports) ->
            new OldRelease(bridge, RELEASE.equals("0.1.0"), addresses, config, random, ports);
  }

  /** A vendor's router that passed an earlier kit, and makes no promise, must still pass. */
  @Test
  void oldReleasePassesTheSuiteOfItsFeatures() {
    Conformance.router(oldRelease, Feature.values()).forEach(Property::check);
  }

  private static void checkMany(Consumer<Dice> trial) {
    Suite suite = new Suite(0, ALL);
    suite.ruling("on upgrades", RELEASE + " and later routers share a LAN", trial);
    suite
        .properties()
        .get(0)
        .check(Long.getLong("histories.first", 0), Long.getLong("histories", 500));
  }

  @Test
  void mixedLanConvergesAfterAnyFaults() {
    checkMany(dice -> FaultyHistory.of(dice).check(oldRelease));
  }

  @Test
  void plannedChangesOnAMixedLanCauseNoGap() {
    checkMany(dice -> PlannedHistory.of(dice).check(oldRelease));
  }

  @ParameterizedTest(name = "upgrade: {0}")
  @ValueSource(booleans = {true, false})
  void rollingChangeByDrainsLosesNothing(boolean upgrade) {
    RouterUnderTest.Factory before = upgrade ? oldRelease : RouterUnderTest.library();
    RouterUnderTest.Factory after = upgrade ? RouterUnderTest.library() : oldRelease;
    checkMany(
        dice -> {
          Scenario scenario = rollingChange(dice);
          Map<String, RouterUnderTest.Factory> routers =
              Maps.toMap(scenario.routers().keySet(), name -> replacing(before, after));
          List<?> failures = scenario.run(routers, packet -> {}).failures();
          if (!failures.isEmpty()) {
            throw new Violation(failures.toString(), null, scenario);
          }
        });
  }

  private static RouterUnderTest.Factory replacing(
      RouterUnderTest.Factory before, RouterUnderTest.Factory after) {
    AtomicBoolean replaced = new AtomicBoolean();
    return (addresses, config, random, ports) ->
        (replaced.getAndSet(true) ? after : before).create(addresses, config, random, ports);
  }

  /** Each router in turn is drained, stopped, and started again. */
  private static Scenario rollingChange(Dice dice) {
    Cast cast = Cast.allUnderTest(dice);
    Site site = new Site(dice, cast);
    Duration settling = site.holdtime().plus(site.period);
    Scenario.Builder lan = dice.lan(Duration.ofMillis(1), settling);
    site.flows.forEach(lan::flows);
    BfdConfig.Mode mode = dice.oneIn(3) ? site.bfdMode(false) : null;
    for (String name : cast.names) {
      lan.router(
          name,
          site.router(name)
              .priority(dice.pick(List.of(1L, 1L, 7L)))
              .bfd(
                  mode == null
                      ? null
                      : BfdConfig.builder().mode(mode).interval(site.period.dividedBy(4)).build())
              .host(HostSettings.DEFAULT.firstApi(dice.oneIn(2)).sptSwitch(dice.oneIn(2))));
      lan.at(Duration.ZERO, Verb.START.of(name));
    }
    Duration at = settling;
    lan.at(at, Expect.that(new Expectation.Converged()));
    for (String name : dice.shuffle(cast.names)) {
      lan.at(at, Verb.DRAIN.of(name));
      // A silent flow is given up only at the failsafe, two periods later.
      at = at.plus(site.period.multipliedBy(2)).plusSeconds(5);
      lan.at(at, Expect.that(new Expectation.Drained(List.of(name)), Story.noGap()));
      lan.at(at, Verb.STOP.of(name));
      at = at.plus(dice.anyScale(settling));
      lan.at(at, Verb.START.of(name));
      at = at.plus(settling).plus(site.period.multipliedBy(2));
      lan.at(at, Expect.that(new Expectation.Converged(), Story.noGap()));
    }
    return lan.build();
  }

  @ParameterizedTest
  @EnumSource(Claim.class)
  @EnabledIfSystemProperty(named = "old.release", matches = "0.1.0")
  void firstReleaseBreaksEachPromiseOfDelivery(Claim claim) {
    assertBroken(claim.toString(), dice -> DeliveryHistory.of(dice, claim));
  }

  @Test
  @EnabledIfSystemProperty(named = "old.release", matches = "0.1.0")
  void firstReleaseIsWorseThanPlainPim() {
    assertBroken("NEVER_WORSE_THAN_PLAIN_PIM", RivalHistory::of);
  }

  @Test
  @EnabledIfSystemProperty(named = "old.release", matches = "0.2.0")
  void secondReleaseStopsWithoutEvidence() {
    Claim claim = Claim.STOP_ON_EVIDENCE;
    assertBroken(claim.toString(), dice -> DeliveryHistory.of(dice, claim));
  }

  /** An exception would fail a history too, but would show nothing. */
  private static void assertBroken(String promise, Function<Dice, OpenHistory> generator) {
    List<Violation> violations =
        LongStream.range(0, TRIALS)
            .mapToObj(seed -> generator.apply(new Dice(seed, ALL)).outcome(oldRelease))
            .filter(violation -> violation != null)
            .toList();
    assertThat(violations).isNotEmpty().allMatch(violation -> violation.getCause() == null);
    System.out.printf(
        "%s breaks %s in %d of %d histories%n", RELEASE, promise, violations.size(), TRIALS);
  }
}
