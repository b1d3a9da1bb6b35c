package io.pimdr.checks;

import io.pimdr.core.PimConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Joins, drains, resumes and changes of priority or masks, on a LAN that loses nothing. */
final class PlannedHistory {
  private static final Duration PERIOD = Duration.ofSeconds(30);
  private static final Duration SERVED = Duration.ofSeconds(110);

  private PlannedHistory() {}

  static History of(long seed) {
    Dice dice = new Dice(seed);
    HashAlgorithm algorithm = dice.algorithm();
    boolean balanced = !dice.oneIn(4);
    boolean sticky = !dice.oneIn(5);
    Scenario.Builder frame = dice.lan(seed, Duration.ofMillis(1), SERVED.multipliedBy(3));
    for (String name : dice.names()) {
      frame.router(
          name,
          dice.address(dice.names().indexOf(name) + 1)
              .priority(dice.priority())
              .sticky(sticky || dice.oneIn(2))
              .standby(dice.oneIn(2) ? PimConfig.Standby.NONE : dice.standby())
              .drlb(balanced ? dice.drlb(algorithm) : null));
      if (name.equals("A") || !dice.oneIn(4)) {
        frame.at(Duration.ZERO, Action.Verb.START.of(name));
      }
    }
    frame.at(SERVED, Action.Expect.that(new Expectation.Converged()));

    List<Scenario.Step> events = new ArrayList<>();
    Duration at = SERVED.plus(dice.upTo(PERIOD.multipliedBy(4)));
    for (int count = 1 + dice.below(30); count > 0; count--) {
      at = at.plus(dice.anyScale(PERIOD.multipliedBy(3)));
      String name = dice.name();
      Action action =
          switch (dice.below(5)) {
            case 0 -> Action.Verb.START.of(name);
            case 1 -> Action.Verb.DRAIN.of(name);
            case 2 -> Action.Verb.RESUME.of(name);
            case 3 -> new Action.Configure(name, RouterSettings.EMPTY.priority(dice.priority()));
            default ->
                new Action.Configure(
                    name, RouterSettings.EMPTY.drlb(balanced ? dice.drlb(algorithm) : null));
          };
      events.add(new Scenario.Step(at, action));
    }
    frame.at(
        at.plus(SERVED),
        Action.Expect.that(new Expectation.Converged(), new Expectation.MaxGap(Duration.ZERO)));
    return new History(frame.build(), events);
  }
}
