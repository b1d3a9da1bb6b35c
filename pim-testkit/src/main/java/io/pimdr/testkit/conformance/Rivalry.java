package io.pimdr.testkit.conformance;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.core.PimEvent;
import io.pimdr.election.Reason;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.LogEntry;
import io.pimdr.testkit.Outage;
import io.pimdr.testkit.Result;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.RouterSettings.Model;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.cases.Violation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Runs a history twice, the second time on plain RFC 7761 routers that detect failures as fast. Our
 * longest gap may be 1.5 s more than theirs. Each honest exception is a scenarios/worse-*.yaml.
 */
record Rivalry(Scenario scenario, Result ours, Result theirs) {
  private static final Duration SLACK = Duration.ofMillis(1500);

  private static final Duration TRIGGERED_HELLO_DELAY = Duration.ofSeconds(5);

  /** What the simulated host adds to the time that it announces for a warm restart. */
  private static final Duration RESTART_MARGIN = Duration.ofSeconds(5);

  static void judge(Scenario given, Map<String, RouterUnderTest.Factory> underTest) {
    Scenario scenario = withHellosInPhase(given);
    Result ours = scenario.run(underTest, new StormWatch());
    if (gaps(ours).stream().anyMatch(gap -> gap.longest().compareTo(SLACK) > 0)) {
      Scenario.Builder rival = scenario.toBuilder();
      scenario.routers().forEach((name, router) -> rival.router(name, plain(router, scenario)));
      new Rivalry(scenario, ours, rival.build().run()).compare();
    }
  }

  private void compare() {
    Duration longest = theirLongestGap();
    for (Outage gap : gaps(ours)) {
      Duration allowed = longest.plus(SLACK).plus(excuse(gap));
      if (gap.longest().compareTo(allowed) > 0) {
        List<Step> steps = new ArrayList<>(scenario.timeline());
        steps.removeIf(step -> step.action() instanceof Expect);
        steps.add(new Step(ours.end(), Expect.that(new Expectation.MaxGap(allowed))));
        throw new Violation(
            "the gap from %s ms lasted %s ms; the longest of plain routers was %s ms"
                .formatted(gap.start().toMillis(), gap.longest().toMillis(), longest.toMillis()),
            null,
            scenario.toBuilder().timeline(steps).build());
      }
    }
  }

  /** Service for less than the slack does not part two gaps: a slower start would miss it. */
  private Duration theirLongestGap() {
    Duration longest = Duration.ZERO;
    Duration run = Duration.ZERO;
    Duration lastEnd = Duration.ZERO;
    for (Outage gap : gaps(theirs)) {
      Duration served = gap.start().minus(lastEnd);
      run = gap.longest().plus(served.compareTo(SLACK) < 0 ? run.plus(served) : Duration.ZERO);
      longest = Collections.max(List.of(longest, run));
      lastEnd = gap.end();
    }
    return longest;
  }

  /**
   * How much of a gap was spent on a failure that plain PIM escaped, and that nobody could know of.
   */
  private Duration excuse(Outage gap) {
    Duration excused = Duration.ZERO;
    for (Step step : scenario.timeline()) {
      for (String router : scenario.routers().keySet()) {
        Duration from = Collections.max(List.of(step.at(), gap.start()));
        Duration to = Collections.min(List.of(knowableAt(step, router), gap.end()));
        if (from.compareTo(to) < 0
            && (onlyWeRelyOn(router, step.at(), to) || isLuck(step, router, to))) {
          excused = excused.plus(to.minus(from));
        }
      }
    }
    return excused;
  }

  /** When the others can know what this step did to a router. */
  private Duration knowableAt(Step step, String name) {
    RouterSettings router = settingsOf(name);
    Action action = step.action();
    if (action instanceof Action.WarmRestart restart
        && restart.router().equals(name)
        && hasLegacyRouter()
        && !forwards(ours, name, step.at())) {
      return step.at().plus(restart.duration());
    }
    boolean silenced = silenced(action, scenario).contains(name);
    boolean lostRoutes = losesRoutes(action, name);
    Duration wait = isBeforeBfd(step) ? holdtime(router) : detection(router);
    Duration known = silenced ? step.at().plus(wait) : step.at();
    if (lostRoutes && (router.isLegacy() || cannotHandOver(router, action))) {
      return next(step, later -> later.equals(Action.Unreachable.only(name)));
    }
    if (silenced || lostRoutes || action.equals(Verb.STOP.of(name))) {
      for (Step other : warmRestartsBetween(step.at(), known)) {
        Action.WarmRestart restart = (Action.WarmRestart) other.action();
        Duration back = other.at().plus(restart.duration());
        if (router.isLegacy()) {
          known = Collections.max(List.of(known, back.plus(detection(router))));
        } else if (restart.router().equals(name) && other.at().compareTo(step.at()) <= 0) {
          known = Collections.max(List.of(known, back.plus(RESTART_MARGIN)));
        }
      }
    }
    return known;
  }

  /** Plain routers that have just started are each their own DR, and so may forward by chance. */
  private boolean isLuck(Step step, String router, Duration known) {
    return isBeforeBfd(step)
        || (settingsOf(router).isLegacy()
            && ((losesRoutes(step.action(), router) && isOurDr(router, step.at(), known))
                || !warmRestartsBetween(step.at(), known).isEmpty()));
  }

  private List<Step> warmRestartsBetween(Duration from, Duration to) {
    return scenario.timeline().stream()
        .filter(
            step ->
                step.action() instanceof Action.WarmRestart restart
                    && step.at().compareTo(to) <= 0
                    && step.at().plus(restart.duration()).plus(SLACK).compareTo(from) > 0)
        .toList();
  }

  /** A legacy router takes over only for a priority, which only the loss of all routes changes. */
  private boolean cannotHandOver(RouterSettings router, Action loss) {
    boolean lowersPriority =
        loss instanceof Action.Unreachable routes
            && routes.all()
            && router.host().equals(router.host().firstApi(false));
    return hasLegacyRouter() && !lowersPriority;
  }

  /** A legacy router may hear a newcomer, and defer to it, for seconds before it answers. */
  private boolean isBeforeBfd(Step cut) {
    return hasLegacyRouter()
        && !silenced(cut.action(), scenario).isEmpty()
        && scenario.timeline().stream()
            .filter(step -> step.at().compareTo(cut.at()) <= 0 && !step.equals(cut))
            .filter(step -> step.at().plus(TRIGGERED_HELLO_DELAY).compareTo(cut.at()) > 0)
            .anyMatch(step -> bringsUp(step.action()));
  }

  static boolean bringsUp(Action action) {
    return (action instanceof Action.Link link && link.up())
        || (action instanceof Action.Control control
            && (control.verb() == Verb.START || control.verb() == Verb.RESTART));
  }

  private boolean hasLegacyRouter() {
    return scenario.routers().values().stream().anyMatch(RouterSettings::isLegacy);
  }

  private static boolean losesRoutes(Action action, String router) {
    return action instanceof Action.Unreachable routes
        && routes.router().equals(router)
        && (routes.all() || !routes.roots().isEmpty());
  }

  private Duration next(Step after, Predicate<Action> wanted) {
    return scenario.timeline().stream()
        .filter(step -> step.at().compareTo(after.at()) >= 0 && wanted.test(step.action()))
        .map(Step::at)
        .findFirst()
        .orElse(ours.end());
  }

  private Duration detection(RouterSettings router) {
    return router
        .toConfig(scenario.family())
        .bfd()
        .map(bfd -> bfd.interval().multipliedBy(bfd.multiplier()))
        .orElse(holdtime(router));
  }

  private Duration holdtime(RouterSettings router) {
    return Duration.ofSeconds(router.toConfig(scenario.family()).holdtime());
  }

  /**
   * We had it forward, or elected it. Plain PIM did not have it as its DR and only forwarder, or
   * left it early by chance.
   */
  private boolean onlyWeRelyOn(String router, Duration failure, Duration known) {
    Address address = settingsOf(router).addresses().orElseThrow().primary();
    return (isOurDr(router, failure, known) || forwards(ours, router, failure))
        && (!forwards(theirs, router, failure)
            || !isDr(theirs, router, address, failure)
            || scenario.routers().keySet().stream()
                .anyMatch(other -> !other.equals(router) && forwards(theirs, other, failure))
            || isPreempted(address, failure.minus(SLACK), known)
            || failedJustBefore(router, failure));
  }

  /** Whether it owns the flows in our run, at some time between these. */
  private boolean isOurDr(String router, Duration from, Duration to) {
    Address address = settingsOf(router).addresses().orElseThrow().primary();
    return isDr(ours, router, address, from)
        || elections(ours, from, to).anyMatch(change -> change.roles().isDr(address));
  }

  private boolean isPreempted(Address dr, Duration from, Duration to) {
    return elections(theirs, from, to)
        .anyMatch(
            change ->
                !change.roles().isDr(dr) && change.reason().cause() == Reason.Cause.RECONFIGURED);
  }

  private boolean failedJustBefore(String router, Duration failure) {
    Duration from = failure.minus(detection(settingsOf(router)));
    return scenario.timeline().stream()
        .filter(step -> step.at().compareTo(from) > 0 && step.at().compareTo(failure) < 0)
        .anyMatch(step -> silenced(step.action(), scenario).contains(router));
  }

  private static Stream<PimEvent.RolesChanged> elections(Result run, Duration from, Duration to) {
    return run.log().stream()
        .filter(entry -> entry.at().compareTo(from) >= 0 && entry.at().compareTo(to) <= 0)
        .flatMap(
            entry ->
                entry instanceof LogEntry.Reported reported
                        && reported.event() instanceof PimEvent.RolesChanged change
                    ? Stream.of(change)
                    : Stream.empty());
  }

  private static boolean forwards(Result run, String router, Duration before) {
    boolean forwards = false;
    for (LogEntry entry : run.log()) {
      if (entry instanceof LogEntry.Forwarded plane
          && plane.router().equals(router)
          && plane.at().compareTo(before) < 0) {
        forwards = plane.forwarding() > 0;
      }
    }
    return forwards;
  }

  private static boolean isDr(Result run, String router, Address address, Duration before) {
    boolean dr = false;
    for (LogEntry entry : run.log()) {
      if (entry instanceof LogEntry.Reported reported
          && reported.router().equals(router)
          && reported.at().compareTo(before) < 0
          && reported.event() instanceof PimEvent.RolesChanged change) {
        dr = change.roles().isDr(address);
      }
    }
    return dr;
  }

  private RouterSettings settingsOf(String router) {
    return Optional.ofNullable(scenario.routers().get(router)).orElseThrow();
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

  private static List<Outage> gaps(Result run) {
    return run.outages().stream().filter(outage -> outage.kind() == Outage.Kind.GAP).toList();
  }
}
