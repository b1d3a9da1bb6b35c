package io.pimdr.testkit.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.cases.Violation;
import io.pimdr.testkit.conformance.DeliveryHistory.Claim;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The kit's random histories, turned on this library. */
class RandomHistoryTest {
  private static final Set<Feature> ALL = Set.of(Feature.values());
  private static final RouterUnderTest.Factory LIBRARY = RouterUnderTest.library();

  private static void checkMany(String ruling, int histories) {
    long count = Long.getLong("histories", histories);
    List<Property> properties =
        Conformance.router(RouterUnderTest.library(), Feature.values()).stream()
            .filter(property -> property.toString().startsWith(ruling))
            .toList();
    assertThat(properties).hasSize(1);
    properties.get(0).check(Long.getLong("histories.first", 0), count);
  }

  private static void checkMany(String name, int histories, Consumer<Dice> trial) {
    Suite suite = new Suite(histories, Profile.of(Feature.values()));
    suite.ruling(name, "holds in random histories", trial);
    suite
        .properties()
        .get(0)
        .check(Long.getLong("histories.first", 0), Long.getLong("histories", histories));
  }

  private static void checkDelivery(String name, int histories, Claim... claims) {
    checkMany(name, histories, dice -> DeliveryHistory.ofLibrary(dice, claims).check(LIBRARY));
  }

  @Test
  void whoeverCanDeliverDoes() {
    checkDelivery("P1", 40, Claim.WHOEVER_CAN_DELIVER_DOES);
  }

  @Test
  void routersStopOnlyOnEvidence() {
    checkDelivery("P2", 40, Claim.STOP_ON_EVIDENCE);
  }

  @Test
  void duplicatesAreBrief() {
    checkDelivery("P3", 40, Claim.DUPLICATES_ARE_BRIEF);
  }

  @Test
  void neverWorseThanPlainPim() {
    checkMany("P4", 200, dice -> RivalHistory.ofLibrary(dice).check(LIBRARY));
  }

  @Test
  void nothingLastsInSilence() {
    checkDelivery("P5", 40, Claim.NOTHING_LASTS_IN_SILENCE);
  }

  /** The four above judge the same histories, so a long run needs only this. */
  @Test
  void allFourPromisesOfDeliveryHoldAtOnce() {
    checkDelivery("P1, P2, P3 and P5", 300, Claim.values());
  }

  @Test
  void thePromisesHoldWhenNobodyIsToldOfAFailure() {
    checkMany("P1, P2, P3 and P5", 300, dice -> WatchHistory.of(dice).check(LIBRARY));
  }

  @Test
  void onceAllIsMendedTheLanConvergesWithNoNotice() {
    checkMany("P5", 100, dice -> DeliveryHistory.mended(dice, Cast.allOurs(dice)).check(LIBRARY));
  }

  @Test
  void onceTheFaultsStopAllAgreeAndFallQuiet() {
    checkMany("Ruling F5", 500);
  }

  @Test
  void plannedChangesCauseNoGapInALongRun() {
    checkMany("F3", 200, dice -> PlannedHistory.ofLibrary(dice).check(LIBRARY));
  }

  @Test
  void failingHistoryIsShrunkToTheStepThatMatters() {
    History planned = PlannedHistory.of(new Dice(1, ALL));
    List<Step> events = new ArrayList<>(planned.events());
    List<String> all = List.copyOf(planned.frame().routers().keySet());
    events.add(new Step(Duration.ofSeconds(111), new Action.Control(Verb.RESTART, all)));
    History failing = new History(planned.frame(), events, planned.subjects(), null);

    Violation violation = Violation.of(() -> failing.check(RouterUnderTest.library()));
    assertThat(violation.scenario.toYaml())
        .contains("restart")
        .doesNotContain("drain:", "resume:", "configure:");
  }
}
