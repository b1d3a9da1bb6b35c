package io.pimdr.checks;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Two to eight routers with mixed features suffer every kind of fault, and then are left alone. */
final class FaultyHistory {
  private final Dice dice;
  private final Duration period;
  private final HashAlgorithm algorithm;
  private final BfdConfig.Mode bfdMode;
  private final int legacyOneIn;

  private FaultyHistory(long seed) {
    dice = new Dice(seed);
    period = Duration.ofSeconds(dice.oneIn(4) ? 2 : 30);
    algorithm = dice.algorithm();
    bfdMode = dice.pick(List.of(BfdConfig.Mode.values()));
    legacyOneIn = dice.pick(List.of(3, 1000, 1000));
  }

  static History of(long seed) {
    return new FaultyHistory(seed).generate(seed);
  }

  /**
   * The stated bound: a period for the next Hello, and time for the answers, a join and a retry.
   * That is 40 s at default timers.
   */
  private Duration bound() {
    return period.plusSeconds(10);
  }

  private History generate(long seed) {
    Duration faultsEnd = period.multipliedBy(9);
    Scenario.Builder frame = dice.lan(seed, Duration.ofMillis(100), faultsEnd);
    for (String name : dice.names()) {
      frame.router(name, router(dice.names().indexOf(name) + 1));
      frame.at(dice.anyScale(period), Action.Verb.START.of(name));
    }
    // A router that has died unnoticed, or is still waiting, is a fault still in force. Either
    // those
    // end a holdtime before the other faults, or the routers get that much longer.
    Duration holdtime = period.multipliedBy(7).dividedBy(2).plusSeconds(1);
    boolean deathsEndEarly = dice.oneIn(2);
    Duration deathsEnd = deathsEndEarly ? faultsEnd.minus(holdtime) : faultsEnd;
    frame.at(deathsEnd, Action.Verb.START.of(dice.name()));

    List<Scenario.Step> events = new ArrayList<>();
    Duration at = dice.upTo(period.multipliedBy(5));
    while (at.compareTo(faultsEnd) < 0) {
      boolean death = at.compareTo(deathsEnd) < 0 && dice.oneIn(4);
      events.add(
          new Scenario.Step(at, death ? death(deathsEnd.minus(at)) : fault(faultsEnd.minus(at))));
      at = at.plus(dice.anyScale(period.multipliedBy(2)));
    }
    for (Action calm :
        List.of(
            new Action.Heal(),
            new Action.Loss(0),
            new Action.Duplicate(0),
            new Action.Reorder(Duration.ZERO))) {
      frame.at(faultsEnd, calm);
    }

    Duration converged = deathsEnd.plus(holdtime).plus(bound());
    frame.at(converged, Action.Expect.that(new Expectation.Converged()));
    // Seven periods outlast Assert_Time at default timers.
    int periods = dice.oneIn(5) ? 7 : 2;
    frame.at(
        converged.plus(period.multipliedBy(periods)),
        Action.Expect.that(
            new Expectation.Converged(),
            new Expectation.MaxGap(Duration.ZERO),
            new Expectation.MaxOverlap(Duration.ZERO),
            new Expectation.MaxHellos(periods)));
    return new History(frame.build(), events);
  }

  private RouterSettings router(int host) {
    RouterSettings router =
        dice.address(host)
            .helloPeriod(period)
            .legacy(dice.oneIn(legacyOneIn))
            .priority(dice.priority())
            .standby(dice.standby())
            .bfd(bfd());
    if (dice.oneIn(8)) {
      router = router.startupDelay(dice.upTo(period));
    }
    if (dice.oneIn(4)) {
      router = router.routerId(1000L + host);
    }
    return dice.oneIn(8) ? router.stickyPriority(4_100_000_000L) : router.drlb(drlb());
  }

  private DrlbConfig drlb() {
    return dice.oneIn(4) ? null : dice.drlb(dice.oneIn(8) ? dice.algorithm() : algorithm);
  }

  /** Slow beside real BFD, so that a history costs thousands of packets and not millions. */
  private BfdConfig bfd() {
    return dice.oneIn(3)
        ? null
        : BfdConfig.builder()
            .mode(dice.oneIn(8) ? dice.pick(List.of(BfdConfig.Mode.values())) : bfdMode)
            .interval(period.dividedBy(dice.pick(List.of(4, 5, 5, 10))))
            .build();
  }

  /** A long pause is one too: the Hellos queued during it can bring a dead router back to life. */
  private Action death(Duration left) {
    if (dice.oneIn(6)) {
      return new Action.Pause(dice.name(), dice.anyScale(left));
    }
    Action.Verb start = Action.Verb.START;
    return dice.pick(
            List.of(Action.Verb.CRASH, Action.Verb.STOP, Action.Verb.RESTART, start, start))
        .of(dice.name());
  }

  private Action fault(Duration left) {
    Duration lasting = dice.oneIn(3) ? left : dice.anyScale(left);
    String name = dice.name();
    return switch (dice.below(14)) {
      case 0 -> Action.Verb.DRAIN.of(name);
      case 1 -> Action.Verb.RESUME.of(name);
      case 2, 3 -> new Action.Configure(name, change());
      case 4 -> new Action.Pause(name, Collections.min(List.of(lasting, dice.upTo(period))));
      case 5 -> new Action.Fail(name, dice.pick(List.of(Action.Fault.values())), lasting);
      case 6 -> new Action.Partition(List.of(someRouters(name)));
      case 7, 8 -> cut(name);
      case 9, 10 -> new Action.Heal();
      case 11 -> new Action.Loss(dice.pick(List.of(0.0, 0.1, 0.3, 0.6, 1.0)));
      case 12 -> new Action.Duplicate(0.3);
      default -> new Action.Reorder(dice.anyScale(Duration.ofMillis(900)));
    };
  }

  private Action cut(String from) {
    return new Action.Cut(
        from, dice.pick(dice.names().stream().filter(n -> !n.equals(from)).toList()));
  }

  private List<String> someRouters(String first) {
    return dice.names().stream().filter(name -> name.equals(first) || dice.oneIn(3)).toList();
  }

  private RouterSettings change() {
    return switch (dice.below(4)) {
      case 0 -> RouterSettings.EMPTY.priority(dice.priority());
      case 1 -> RouterSettings.EMPTY.standby(dice.standby());
      case 2 -> RouterSettings.EMPTY.bfd(bfd());
      default -> RouterSettings.EMPTY.stickyPriority(null).drlb(drlb());
    };
  }
}
