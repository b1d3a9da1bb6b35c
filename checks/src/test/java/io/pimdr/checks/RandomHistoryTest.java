package io.pimdr.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.VirtualLan;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class RandomHistoryTest {
  private static final long FIRST = Long.getLong("histories.first", 0);

  private static void checkMany(LongFunction<History> histories, long count) {
    for (long seed = FIRST; seed < FIRST + count; seed++) {
      histories.apply(seed).check();
    }
  }

  @Test
  void onceTheFaultsStopAllAgreeAndFallQuiet() {
    checkMany(FaultyHistory::of, Long.getLong("histories", 500));
  }

  @Property(seed = "1", tries = 500)
  void plannedChangesCauseNoGap(@ForAll long seed) {
    PlannedHistory.of(seed).check();
  }

  @Test
  void plannedChangesCauseNoGapInALongRun() {
    checkMany(PlannedHistory::of, Long.getLong("histories", 500));
  }

  @Property(seed = "2", tries = 200)
  void allRoutersAgreeOnEachFlowsOwner(@ForAll long seed) {
    Scenario scenario = PlannedHistory.of(seed).scenario();
    VirtualLan lan = VirtualLan.of(scenario);
    for (Scenario.Step step : scenario.timeline()) {
      lan.runUntil(step.at());
      lan.apply(step.action());
    }

    for (Flow flow : scenario.flows().stream().flatMap(range -> range.flows().stream()).toList()) {
      Address forwarder =
          scenario.routers().get(lan.forwarders(flow).get(0)).addresses().orElseThrow().primary();
      assertThat(scenario.routers().keySet().stream().filter(lan::isRunning))
          .map(name -> lan.driver(name).view().flowStatus(flow).orElseThrow().owner())
          .containsOnly(Optional.of(forwarder));
    }
  }

  @Test
  void failingHistoryIsShrunkToTheStepThatMatters() {
    History planned = PlannedHistory.of(1);
    List<Scenario.Step> events = new ArrayList<>(planned.events());
    Action crashAll =
        new Action.Control(Action.Verb.RESTART, List.copyOf(planned.frame().routers().keySet()));
    events.add(new Scenario.Step(Duration.ofSeconds(111), crashAll));

    assertThatThrownBy(new History(planned.frame(), events)::check)
        .hasMessageContaining("restart")
        .hasMessageNotContainingAny("drain:", "resume:", "configure:");
  }
}
