package io.pimdr.testkit.conformance;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Failure;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.LanSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.RouterUnderTest;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.cases.Shrinker;
import io.pimdr.testkit.cases.Violation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A history whose judge is fair whatever happens in it. Unlike a {@link History} it has no frame:
 * shrinking may leave out any router, flow or feature, and any action but the end of a fault.
 *
 * @param scenario in which every router that is not a model runs the implementation under test
 */
record OpenHistory(Scenario scenario, Judge judge) {
  /** Runs a scenario, and throws a {@link Violation} with a file that shows what went wrong. */
  @FunctionalInterface
  interface Judge {
    void judge(Scenario scenario, Map<String, RouterUnderTest.Factory> underTest);
  }

  private static final List<UnaryOperator<RouterSettings>> SIMPLER =
      List.of(
          router -> router.host(HostSettings.DEFAULT),
          router -> router.host(router.host().firstApi(false)),
          router -> router.host(router.host().asserts(false)),
          router -> router.host(router.host().sptSwitch(false)),
          router -> router.host(router.host().planeGroups(false)),
          router -> router.host(router.host().latency(Duration.ZERO)),
          router -> router.host(router.host().noPolicer()),
          router -> router.host(router.host().pimRouter(false)),
          router -> router.host(router.host().counterRefresh(Duration.ZERO)),
          router -> router.host(router.host().counterBits(Long.SIZE)),
          router -> router.host(router.host().pathDelay(Duration.ZERO)),
          router -> router.drlb(null),
          router -> router.standby(PimConfig.Standby.BACKUP));

  /**
   * Judges a scenario by its own expectations. The one that fails first must also be the first to
   * fail in a shorter history, so those before it keep it fair.
   */
  static OpenHistory ofExpectations(Scenario whole) {
    AtomicReference<Step> original = new AtomicReference<>();
    return new OpenHistory(
        whole,
        (scenario, underTest) -> {
          List<Failure> failures = scenario.run(underTest, new StormWatch()).failures();
          if (!failures.isEmpty()) {
            Failure first = failures.get(0);
            Step failed = new Step(first.at(), Action.Expect.that(first.expectation()));
            if (original.compareAndSet(null, failed) || failed.equals(original.get())) {
              throw new Violation(first.toString(), null, endingIn(scenario, failed));
            }
          }
        });
  }

  /** The file ends at the failure, and checks only that. */
  private static Scenario endingIn(Scenario scenario, Step failed) {
    List<Step> steps = new ArrayList<>();
    for (Step step : scenario.timeline()) {
      if (step.at().compareTo(failed.at()) < 0) {
        boolean expect = step.action() instanceof Action.Expect;
        steps.add(expect ? new Step(step.at(), Action.Expect.that()) : step);
      }
    }
    steps.add(failed);
    return scenario.toBuilder().timeline(steps).build();
  }

  /** Runs it, and on a failure reports the shortest history found that fails too. */
  void check(RouterUnderTest.Factory factory) {
    if (outcome(factory) == null) {
      return;
    }
    Scenario shortest =
        Shrinker.shrink(scenario, OpenHistory::smaller, each -> outcome(each, factory) != null);
    Violation violation = outcome(shortest, factory);
    throw new Violation(
        Shrinker.describe(violation),
        violation == null ? null : violation.getCause(),
        violation == null || violation.scenario == null ? shortest : violation.scenario);
  }

  @Nullable Violation outcome(RouterUnderTest.Factory factory) {
    return outcome(scenario, factory);
  }

  private @Nullable Violation outcome(Scenario each, RouterUnderTest.Factory factory) {
    return Violation.of(
        () -> judge.judge(each, Maps.toMap(each.routers().keySet(), name -> factory)));
  }

  private static List<Scenario> smaller(Scenario scenario) {
    List<Scenario> smaller = new ArrayList<>();
    List<Step> steps = scenario.timeline();
    for (int i = steps.size() - 1; i >= 0; i--) {
      if (!(steps.get(i).action() instanceof Action.Expect) && !endsAFault(steps, i)) {
        List<Step> fewer = new ArrayList<>(steps);
        fewer.remove(i);
        smaller.add(scenario.toBuilder().timeline(fewer).build());
      }
    }
    List<String> names = List.copyOf(scenario.routers().keySet());
    List<String> used = names.stream().filter(name -> isNamed(name, steps)).toList();
    if (!used.isEmpty() && used.size() < names.size()) {
      smaller.add(keeping(scenario, used, scenario.flows()));
    }
    for (List<FlowRange> fewer : Shrinker.withoutOne(scenario.flows())) {
      smaller.add(keeping(scenario, names, fewer));
    }
    scenario.routers().forEach((name, router) -> addSimpler(scenario, name, router, smaller));
    LanSettings lan = scenario.lan();
    if (lan.clockOrigin() != 0) {
      LanSettings fromZero =
          new LanSettings(lan.delay(), lan.joinLatency(), lan.packetInterval(), 0);
      smaller.add(scenario.toBuilder().lan(fromZero).build());
    }
    return smaller;
  }

  /** The bounds allow for a fault only as long as it was meant to last. */
  private static boolean endsAFault(List<Step> steps, int index) {
    Action end = steps.get(index).action();
    return steps.subList(0, index).stream().map(Step::action).anyMatch(fault -> ends(end, fault));
  }

  private static boolean ends(Action end, Action fault) {
    if (fault instanceof Action.Loss loss) {
      return end instanceof Action.Loss less && less.share() < loss.share();
    } else if (fault instanceof Action.Cut || fault instanceof Action.Partition) {
      return end instanceof Action.Heal;
    } else if (fault instanceof Action.Blackhole paths) {
      return !fault.equals(end) && end.equals(Action.Blackhole.only(paths.router()));
    } else if (fault instanceof Action.Mute mute) {
      return mute.mute() && end.equals(new Action.Mute(mute.router(), false));
    }
    return fault.equals(new Action.Sending(false)) && end.equals(new Action.Sending(true));
  }

  private static void addSimpler(
      Scenario scenario, String name, RouterSettings router, List<Scenario> smaller) {
    for (UnaryOperator<RouterSettings> change : SIMPLER) {
      RouterSettings simpler = change.apply(router);
      if (!simpler.host().equals(router.host())
          || !simpler.toConfig(scenario.family()).equals(router.toConfig(scenario.family()))) {
        smaller.add(scenario.toBuilder().router(name, simpler).build());
      }
    }
  }

  /** Generated routers have one capital for a name, and nothing else in an action has any. */
  private static boolean isNamed(String router, List<Step> steps) {
    return steps.stream().anyMatch(step -> step.action().toYaml().contains(router));
  }

  private static Scenario keeping(Scenario all, List<String> routers, List<FlowRange> flows) {
    Scenario.Builder some =
        Scenario.builder().seed(all.seed()).lan(all.lan()).timeline(all.timeline());
    routers.forEach(name -> some.router(name, requireNonNull(all.routers().get(name))));
    flows.forEach(some::flows);
    return some.build();
  }
}
