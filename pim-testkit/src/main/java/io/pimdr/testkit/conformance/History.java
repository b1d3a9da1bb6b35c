package io.pimdr.testkit.conformance;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.LanSettings;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.Result;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.cases.Sent;
import io.pimdr.testkit.cases.Shrinker;
import io.pimdr.testkit.cases.Violation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A generated scenario, and how to judge and shrink it.
 *
 * @param frame the routers, and the steps that start and judge the run
 * @param events steps between, any of which can be left out without changing what must hold
 * @param subjects the routers that run the implementation under test
 * @param judge what the subjects' packets must pass, if anything
 */
record History(
    Scenario frame, List<Step> events, Set<String> subjects, @Nullable Consumer<Sent> judge) {
  Scenario scenario() {
    List<Step> steps = new ArrayList<>(events);
    steps.addAll(frame.timeline());
    return frame.toBuilder().timeline(steps).build();
  }

  /** Runs it, and on a failure reports the shortest history found that fails too. */
  void check(RouterUnderTest.Factory factory) {
    if (outcome(factory) == null) {
      return;
    }
    Predicate<History> fails = history -> history.outcome(factory) != null;
    History shortest = Shrinker.shrink(this, History::withFewerEvents, fails);
    // Cutting into the frame can make an expectation unfair. It is fair while our router meets it.
    shortest =
        Shrinker.shrink(
            new History(shortest.scenario(), List.of(), subjects, judge),
            History::withSmallerFrame,
            fails.and(history -> history.outcome(RouterUnderTest.library()) == null));
    Violation violation = shortest.outcome(factory);
    throw new Violation(
        "with "
            + new TreeSet<>(shortest.subjects)
            + " under test, "
            + Shrinker.describe(violation)
            + (judge == null
                ? ""
                : "\nThis file does not check the packets sent; --pcap shows them."),
        violation == null ? null : violation.getCause(),
        shortest.frame);
  }

  private @Nullable Violation outcome(RouterUnderTest.Factory factory) {
    return Violation.of(
        () -> {
          Scenario scenario = scenario();
          List<Packet> packets = new ArrayList<>();
          Result result =
              scenario.run(
                  Maps.toMap(subjects, name -> factory),
                  judge == null ? new StormWatch() : packets::add);
          Violation.require(result.passed(), "%s", result.failures());
          if (judge != null) {
            judge.accept(Sent.by(subjects, scenario, packets, result.end()));
          }
        });
  }

  /** Returns smaller histories whose expectations are still fair. */
  Stream<History> smaller() {
    return Stream.concat(
        withFewerEvents().stream(),
        withSmallerFrame().stream()
            .filter(history -> history.outcome(RouterUnderTest.library()) == null));
  }

  private List<History> withFewerEvents() {
    return Lists.transform(
        Shrinker.withoutOne(events), fewer -> new History(frame, fewer, subjects, judge));
  }

  private List<History> withSmallerFrame() {
    List<Scenario> smaller = new ArrayList<>();
    List<String> routers = List.copyOf(frame.routers().keySet());
    if (routers.size() > 1) {
      Shrinker.withoutOne(routers).forEach(fewer -> smaller.add(keeping(fewer, frame.flows())));
    }
    Shrinker.withoutOne(frame.flows()).forEach(fewer -> smaller.add(keeping(routers, fewer)));
    Shrinker.withoutOne(frame.timeline())
        .forEach(fewer -> smaller.add(frame.toBuilder().timeline(fewer).build()));
    if (!frame.lan().equals(LanSettings.DEFAULT)) {
      smaller.add(frame.toBuilder().lan(LanSettings.DEFAULT).build());
    }
    return Lists.transform(
        smaller,
        each ->
            new History(
                each,
                events,
                Set.copyOf(Sets.intersection(subjects, each.routers().keySet())),
                judge));
  }

  /** A step that still names a router that is left out makes the run throw, and so is not kept. */
  private Scenario keeping(List<String> routers, List<FlowRange> flows) {
    Scenario.Builder smaller = Scenario.builder().seed(frame.seed()).lan(frame.lan());
    routers.forEach(name -> smaller.router(name, requireNonNull(frame.routers().get(name))));
    flows.forEach(smaller::flows);
    return smaller
        .timeline(
            frame.timeline().stream()
                .filter(
                    step ->
                        !(step.action() instanceof Action.Control control)
                            || routers.containsAll(control.routers()))
                .toList())
        .build();
  }
}
