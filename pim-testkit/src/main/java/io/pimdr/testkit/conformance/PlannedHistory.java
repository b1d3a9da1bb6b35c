package io.pimdr.testkit.conformance;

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
import java.util.List;

/** Joins, drains, resumes and changes of priority or masks, on a LAN that loses nothing. */
final class PlannedHistory {
  private static final Duration PERIOD = Duration.ofSeconds(30);
  private static final Duration SERVED = Duration.ofSeconds(110);

  private PlannedHistory() {}

  static History of(Dice dice) {
    Cast cast = new Cast(dice);
    HashAlgorithm algorithm = cast.algorithm();
    boolean balanced = !dice.oneIn(4);
    boolean sticky = !dice.oneIn(5);
    Scenario.Builder frame = dice.lan(Duration.ofMillis(1), SERVED.multipliedBy(3));
    dice.flows(3).forEach(frame::flows);
    for (String name : cast.names) {
      RouterSettings settings =
          cast.settings(name).drlb(balanced ? cast.drlb(name, algorithm) : null);
      frame.router(name, (sticky || dice.oneIn(2)) ? settings : settings.sticky(false));
      if (name.equals("A") || !dice.oneIn(4)) {
        frame.at(Duration.ZERO, Verb.START.of(name));
      }
    }
    frame.at(SERVED, Expect.that(new Expectation.Converged()));

    List<Step> events = new ArrayList<>();
    Duration at = SERVED.plus(dice.upTo(PERIOD.multipliedBy(4)));
    for (int count = dice.between(1, 30); count > 0; count--) {
      at = at.plus(dice.anyScale(PERIOD.multipliedBy(3)));
      String name = cast.anyone();
      Action action =
          switch (dice.below(5)) {
            case 0 -> Verb.START.of(name);
            case 1 -> Verb.DRAIN.of(name);
            case 2 -> Verb.RESUME.of(name);
            case 3 -> new Action.Configure(name, RouterSettings.EMPTY.priority(cast.priority()));
            default ->
                new Action.Configure(
                    name, RouterSettings.EMPTY.drlb(balanced ? cast.drlb(name, algorithm) : null));
          };
      events.add(new Step(at, action));
    }
    frame.at(at.plus(SERVED), Expect.that(new Expectation.Converged(), Story.noGap()));
    return new History(frame.build(), events, cast.subjects, null);
  }
}
