package io.pimdr.testkit.conformance;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.LogEntry;
import io.pimdr.testkit.Outage;
import io.pimdr.testkit.Result;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.RouterSettings.Model;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * P4: a history runs twice, the second time with plain RFC 7761 routers that detect failures as
 * fast, and our longest gap is at most 1.5 s more than theirs. Histories are short, as one long gap
 * hides all that follow.
 */
final class RivalHistory {
  private static final Duration SLACK = Duration.ofMillis(1500);

  private final Dice dice;
  private final Cast cast;
  private final Site site;
  private final Scenario.Builder lan;
  private Duration now = Duration.ZERO;

  private RivalHistory(Dice dice, Cast cast) {
    this.dice = dice;
    this.cast = cast;
    site = new Site(dice, cast);
    lan = dice.lan(Duration.ofMillis(1), site.holdtime().multipliedBy(2));
  }

  /** Returns a history for an implementation that promises {@link Promise#STARTUP}. */
  static OpenHistory of(Dice dice) {
    return new RivalHistory(dice, Cast.allUnderTest(dice)).generate();
  }

  /** Also draws on what only this library has. */
  static OpenHistory ofLibrary(Dice dice) {
    return new RivalHistory(dice, Cast.allOurs(dice)).generate();
  }

  private OpenHistory generate() {
    site.flows.forEach(lan::flows);
    boolean mixed = dice.oneIn(4);
    BfdConfig.Mode mode = dice.oneIn(3) ? null : site.bfdMode(mixed);
    Duration interval = Duration.ofMillis(dice.oneIn(10) ? 300 : 2000);
    BfdConfig bfd = mode == null ? null : BfdConfig.builder().mode(mode).interval(interval).build();
    for (String name : cast.names) {
      HostSettings host = HostSettings.DEFAULT.firstApi(dice.oneIn(4)).sptSwitch(dice.oneIn(2));
      RouterSettings router = site.router(name).bfd(bfd).host(host);
      boolean plain = mixed && !name.equals("A") && dice.oneIn(2);
      lan.router(name, plain ? router.model(Model.RFC7761) : router);
      if (name.equals("A") || !dice.oneIn(4)) {
        lan.at(name.equals("A") ? now : dice.anyScale(site.period), Verb.START.of(name));
      }
    }
    now = dice.oneIn(3) ? now : site.holdtime();
    for (int count = dice.between(1, 5); count > 0; count--) {
      now = now.plus(dice.anyScale(site.holdtime())).plusNanos(1000);
      act(cast.anyone());
    }
    lan.at(now.plus(site.holdtime()).plusSeconds(15), Expect.that());
    return new OpenHistory(lan.build(), RivalHistory::judge);
  }

  private void act(String name) {
    switch (dice.below(12)) {
      case 0, 1 -> lan.at(now, Verb.START.of(name));
      case 2 -> lan.at(now, Verb.STOP.of(name));
      case 3 -> lan.at(now, Verb.CRASH.of(name));
      case 4 -> lan.at(now, Verb.RESTART.of(name));
      case 5 ->
          lan.at(now, new Action.Configure(name, RouterSettings.EMPTY.priority(cast.priority())));
      case 6 -> flap(List.of(name));
      case 7 -> flap(cast.names);
      case 8 -> briefly(new Action.Partition(List.of(List.of(name))), new Action.Heal());
      case 9 -> briefly(site.lossOfRoutes(name), Action.Unreachable.only(name));
      case 10 -> lan.at(now, new Action.WarmRestart(name, dice.anyScale(site.period)));
      default -> {
        if (cast.can(name, Feature.DRAIN)) {
          briefly(Verb.DRAIN.of(name), dice.pick(List.of(Verb.STOP, Verb.RESUME)).of(name));
        }
      }
    }
  }

  private void flap(List<String> routers) {
    routers.forEach(name -> lan.at(now, new Action.Link(name, false)));
    now = now.plus(dice.anyScale(Duration.ofSeconds(8)));
    routers.forEach(name -> lan.at(now, new Action.Link(name, true)));
  }

  private void briefly(Action begin, Action end) {
    lan.at(now, begin);
    now = now.plus(dice.anyScale(site.period));
    lan.at(now, end);
  }

  // The judgement.

  static void judge(Scenario given, Map<String, RouterUnderTest.Factory> underTest) {
    Scenario scenario = withHellosInPhase(given);
    Result ours = scenario.run(underTest, new StormWatch());
    if (longestGap(ours).compareTo(SLACK) <= 0) {
      return;
    }
    Scenario.Builder rival = scenario.toBuilder();
    scenario.routers().forEach((name, router) -> rival.router(name, plain(router, scenario)));
    Result theirs = rival.build().run();
    Duration bound = longestGap(theirs).plus(SLACK);
    for (Outage gap : gaps(ours).toList()) {
      Duration allowed = bound.plus(excuse(gap, scenario, ours, theirs));
      if (gap.longest().compareTo(allowed) > 0) {
        List<Step> steps = new ArrayList<>(scenario.timeline());
        steps.removeIf(step -> step.action() instanceof Expect);
        steps.add(new Step(ours.end(), Expect.that(new Expectation.MaxGap(allowed))));
        throw new Violation(
            "the gap from %s ms lasted %s ms; the longest of plain routers was %s ms"
                .formatted(
                    gap.start().toMillis(),
                    gap.longest().toMillis(),
                    longestGap(theirs).toMillis()),
            null,
            scenario.toBuilder().timeline(steps).build());
      }
    }
  }

  /** A router sends a Hello just before it falls silent, so both runs wait a whole holdtime. */
  private static Scenario withHellosInPhase(Scenario scenario) {
    List<Step> steps = new ArrayList<>();
    for (Step step : scenario.timeline()) {
      Duration before = step.at().minus(scenario.lan().delay()).minusNanos(1000);
      for (String router : silenced(step.action(), scenario)) {
        steps.add(
            new Step(before.isNegative() ? step.at() : before, new Action.RepeatHello(router)));
      }
      steps.add(step);
    }
    return scenario.toBuilder().timeline(steps).build();
  }

  private static List<String> silenced(Action action, Scenario scenario) {
    if (action instanceof Action.Control control
        && (control.verb() == Verb.CRASH || control.verb() == Verb.RESTART)) {
      return control.routers();
    } else if (action instanceof Action.Link link && !link.up()) {
      return List.of(link.router());
    }
    return action instanceof Action.Partition
        ? List.copyOf(scenario.routers().keySet())
        : List.of();
  }

  private static RouterSettings plain(RouterSettings router, Scenario scenario) {
    BfdConfig bfd =
        router
            .toConfig(scenario.family())
            .bfd()
            .map(ours -> ours.toBuilder().mode(BfdConfig.Mode.POINT_TO_POINT).build())
            .orElse(null);
    return router.model(Model.RFC7761).bfd(bfd);
  }

  /**
   * The honest exception. Stickiness, load balancing and drains put flows on a router that plain
   * PIM is not using. If that router falls silent, the time to detect it is not held against us.
   */
  private static Duration excuse(Outage gap, Scenario scenario, Result ours, Result theirs) {
    Duration excused = Duration.ZERO;
    for (Step step : scenario.timeline()) {
      for (String name : silenced(step.action(), scenario)) {
        RouterSettings router = Optional.ofNullable(scenario.routers().get(name)).orElseThrow();
        Duration detected = step.at().plus(detection(router.toConfig(scenario.family())));
        Duration from = Collections.max(List.of(step.at(), gap.start()));
        Duration to = Collections.min(List.of(detected, gap.end()));
        Address address = router.addresses().orElseThrow().primary();
        if (from.compareTo(to) < 0
            && (forwardsBefore(ours, name, step.at()) || isElected(ours, address, step.at(), to))
            && !forwardsBefore(theirs, name, step.at())) {
          excused = excused.plus(to.minus(from));
        }
      }
    }
    return excused;
  }

  private static Duration detection(PimConfig config) {
    return config
        .bfd()
        .map(bfd -> bfd.interval().multipliedBy(bfd.multiplier()))
        .orElse(Duration.ofSeconds(config.holdtime()));
  }

  private static boolean forwardsBefore(Result run, String router, Duration time) {
    boolean forwards = false;
    for (LogEntry entry : run.log()) {
      if (entry instanceof LogEntry.Forwarded plane
          && plane.router().equals(router)
          && plane.at().compareTo(time) < 0) {
        forwards = plane.forwarding() > 0;
      }
    }
    return forwards;
  }

  private static boolean isElected(Result run, Address router, Duration from, Duration to) {
    return run.log().stream()
        .anyMatch(
            entry ->
                entry instanceof LogEntry.Reported reported
                    && reported.at().compareTo(from) >= 0
                    && reported.at().compareTo(to) <= 0
                    && reported.event() instanceof PimEvent.RolesChanged change
                    && change.roles().isDr(router));
  }

  private static Stream<Outage> gaps(Result run) {
    return run.outages().stream().filter(outage -> outage.kind() == Outage.Kind.GAP);
  }

  private static Duration longestGap(Result run) {
    return gaps(run).map(Outage::longest).max(Duration::compareTo).orElse(Duration.ZERO);
  }
}
