package io.pimdr.testkit.conformance;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.cases.Dice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Routers with mixed features suffer every kind of fault, and then are left alone. */
final class FaultyHistory {
  /** The modes that a {@link Feature} declares. */
  private static final List<BfdConfig.Mode> MODES =
      List.of(BfdConfig.Mode.MULTIPOINT, BfdConfig.Mode.POINT_TO_POINT);

  private final Dice dice;
  private final Cast cast;
  private final Duration period;
  private final HashAlgorithm algorithm;
  private final BfdConfig.Mode bfdMode;
  private final int legacyOneIn;

  private FaultyHistory(Dice dice) {
    this.dice = dice;
    cast = new Cast(dice);
    period = Duration.ofSeconds(dice.oneIn(4) ? 2 : 30);
    algorithm = cast.algorithm();
    bfdMode = dice.pick(MODES);
    legacyOneIn = dice.pick(List.of(3, 1000, 1000));
  }

  static History of(Dice dice) {
    return new FaultyHistory(dice).generate();
  }

  /**
   * The stated bound: a period for the next Hello, and time for the answers, a join and a retry.
   * That is 40 s at default timers.
   */
  private Duration bound() {
    return period.plusSeconds(10);
  }

  private History generate() {
    Duration faultsEnd = period.multipliedBy(9);
    Scenario.Builder frame = dice.lan(Duration.ofMillis(100), faultsEnd);
    dice.flows(3).forEach(frame::flows);
    for (String name : cast.names) {
      frame.router(name, router(name));
      frame.at(dice.anyScale(period), Verb.START.of(name));
    }
    // A router that has died unnoticed, or is still waiting, is a fault still in force. Either such
    // faults end a holdtime before the others, or the routers get that much longer.
    Duration holdtime = period.multipliedBy(7).dividedBy(2).plusSeconds(1);
    Duration deathsEnd = dice.oneIn(2) ? faultsEnd.minus(holdtime) : faultsEnd;
    frame.at(deathsEnd, Verb.START.of(cast.anyone()));

    List<Step> events = new ArrayList<>();
    Duration at = dice.upTo(period.multipliedBy(5));
    while (at.compareTo(faultsEnd) < 0) {
      boolean death = at.compareTo(deathsEnd) < 0 && dice.oneIn(4);
      events.add(new Step(at, death ? death(deathsEnd.minus(at)) : fault(faultsEnd.minus(at))));
      at = at.plus(dice.anyScale(period.multipliedBy(2)));
    }
    frame.at(faultsEnd, new Action.Heal()).at(faultsEnd, new Action.Loss(0));
    frame.at(faultsEnd, new Action.Duplicate(0)).at(faultsEnd, new Action.Reorder(Duration.ZERO));

    Duration converged = deathsEnd.plus(holdtime).plus(bound());
    frame.at(converged, Expect.that(new Expectation.Converged()));
    // A router asks for the Hellos of a new neighbour whose BFD it does not hear, for one
    // detection time. Here that is nearly a period.
    Duration quiet = converged.plus(period);
    frame.at(quiet, Expect.that(Story.noGap(), Story.noOverlap()));
    // Seven periods outlast Assert_Time at default timers.
    int periods = dice.oneIn(5) ? 7 : 2;
    frame.at(
        quiet.plus(period.multipliedBy(periods)),
        Expect.that(
            new Expectation.Converged(),
            Story.noGap(),
            Story.noOverlap(),
            new Expectation.MaxHellos(periods)));
    return new History(frame.build(), events, cast.subjects, null);
  }

  private RouterSettings router(String name) {
    boolean extended =
        cast.can(name, Feature.STICKY)
            || cast.can(name, Feature.DRLB)
            || cast.can(name, Feature.DRAIN)
            || cast.can(name, Feature.MULTIPOINT_BFD);
    RouterSettings router =
        cast.settings(name)
            .helloPeriod(period)
            .legacy(dice.oneIn(legacyOneIn) || !extended)
            .bfd(bfd(name));
    if (dice.oneIn(6) && cast.isOurs(name)) {
      router = router.startupDelay(dice.upTo(period));
    }
    if (dice.oneIn(4) && cast.can(name, Feature.DRLB)) {
      router = router.routerId(1000L + cast.names.indexOf(name));
    }
    return dice.oneIn(6) && cast.isOurs(name)
        ? router.stickyPriority(4_100_000_000L)
        : router.drlb(drlb(name));
  }

  private @Nullable DrlbConfig drlb(String name) {
    return dice.oneIn(4) ? null : cast.drlb(name, dice.oneIn(8) ? cast.algorithm() : algorithm);
  }

  /** Slow beside real BFD, so that a history costs thousands of packets and not millions. */
  private @Nullable BfdConfig bfd(String name) {
    BfdConfig.Mode mode = dice.oneIn(8) ? dice.pick(MODES) : bfdMode;
    Feature feature =
        mode == BfdConfig.Mode.MULTIPOINT ? Feature.MULTIPOINT_BFD : Feature.POINT_TO_POINT_BFD;
    return dice.oneIn(3) || !cast.can(name, feature)
        ? null
        : BfdConfig.builder()
            .mode(mode)
            .interval(period.dividedBy(dice.pick(List.of(4, 5, 5, 10))))
            .build();
  }

  /** A long pause is one too: the Hellos queued during it can bring a dead router back to life. */
  private Action death(Duration left) {
    if (dice.oneIn(6)) {
      return new Action.Pause(cast.anyone(), dice.anyScale(left));
    }
    return dice.pick(List.of(Verb.CRASH, Verb.STOP, Verb.RESTART, Verb.START, Verb.START))
        .of(cast.anyone());
  }

  private Action fault(Duration left) {
    Duration lasting = dice.oneIn(3) ? left : dice.anyScale(left);
    String name = cast.anyone();
    return switch (dice.below(14)) {
      case 0 -> cast.can(name, Feature.DRAIN) ? Verb.DRAIN.of(name) : fault(left);
      case 1 -> cast.can(name, Feature.DRAIN) ? Verb.RESUME.of(name) : fault(left);
      case 2, 3 -> new Action.Configure(name, change(name));
      case 4 -> new Action.Pause(name, Collections.min(List.of(lasting, dice.upTo(period))));
      case 5 ->
          cast.isOurs(name)
              ? new Action.Fail(name, dice.pick(Site.PORT_FAULTS), lasting)
              : fault(left);
      case 6 ->
          new Action.Partition(
              List.of(cast.names.stream().filter(n -> n.equals(name) || dice.oneIn(3)).toList()));
      case 7, 8 ->
          new Action.Cut(
              name, dice.pick(cast.names.stream().filter(n -> !n.equals(name)).toList()));
      case 9, 10 -> new Action.Heal();
      case 11 -> new Action.Loss(dice.pick(List.of(0.0, 0.1, 0.3, 0.6, 1.0)));
      case 12 -> new Action.Duplicate(0.3);
      default -> new Action.Reorder(dice.anyScale(Duration.ofMillis(900)));
    };
  }

  private RouterSettings change(String name) {
    return switch (dice.below(4)) {
      case 0 -> RouterSettings.EMPTY.priority(cast.priority());
      case 1 -> RouterSettings.EMPTY.standby(cast.standby(name));
      case 2 -> RouterSettings.EMPTY.bfd(bfd(name));
      default -> RouterSettings.EMPTY.stickyPriority(null).drlb(drlb(name));
    };
  }
}
