package io.pimdr.testkit.conformance;

import com.google.common.collect.Comparators;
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
import org.jspecify.annotations.Nullable;

/** Joins, drains, resumes and changes of priority or masks. No flow may have a gap. */
final class PlannedHistory {
  private static final Duration PERIOD = Duration.ofSeconds(30);
  private static final Duration SERVED = Duration.ofSeconds(110);

  private PlannedHistory() {}

  /** Returns one for any implementation, on a LAN that loses nothing. */
  static History of(Dice dice) {
    return generate(dice, null);
  }

  /** Returns one on any control plane, in which Registers and duplicates are judged too. */
  static History ofLibrary(Dice dice) {
    return generate(dice, ControlPlane.draw(dice, false));
  }

  private static History generate(Dice dice, @Nullable ControlPlane control) {
    Cast cast = new Cast(dice);
    HashAlgorithm algorithm = cast.algorithm();
    boolean balanced = !dice.oneIn(4);
    boolean sticky = !dice.oneIn(5);
    Scenario.Builder frame = dice.lan(Duration.ofMillis(1), SERVED.multipliedBy(3));
    dice.flows(3).forEach(frame::flows);
    for (String name : cast.names) {
      RouterSettings settings =
          cast.settings(name).drlb(balanced ? cast.drlb(name, algorithm) : null);
      if (control != null) {
        settings = control.surround(dice, settings, false);
        settings = settings.holdtime((int) control.holdtime(PERIOD).toSeconds());
      }
      frame.router(name, (sticky || dice.oneIn(2)) ? settings : settings.sticky(false));
      if (name.equals("A") || !dice.oneIn(4)) {
        frame.at(Duration.ZERO, Verb.START.of(name));
      }
    }
    // A lost Hello delays agreement until the next, so only a perfect plane is asked for it here.
    frame.at(SERVED, control == null ? Expect.that(new Expectation.Converged()) : Expect.that());

    List<Step> events = new ArrayList<>(control == null ? List.of() : control.begin());
    Duration at = SERVED.plus(dice.upTo(PERIOD.multipliedBy(4)));
    for (int count = dice.between(1, 30); count > 0; count--) {
      // Claims cross when a change comes while the last one is still on its way.
      Duration pause =
          control != null && dice.oneIn(3)
              ? dice.upTo(control.trip().multipliedBy(2))
              : dice.anyScale(PERIOD.multipliedBy(3));
      at = at.plus(pause);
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
    at = at.plus(SERVED);
    if (control != null) {
      frame.at(
          at,
          Expect.that(
              Story.noGap(),
              Story.noRegisterGap(),
              new Expectation.MaxOverlap(longestHandover(events, control.exchange()))));
      frame.at(at, new Action.Loss(0));
      at = at.plus(PERIOD.multipliedBy(2));
    }
    frame.at(at, Expect.that(new Expectation.Converged(), Story.noGap()));
    return new History(frame.build(), events, cast.subjects, null);
  }

  /** Changes that come less than an exchange apart may prolong one handover. */
  private static Duration longestHandover(List<Step> events, Duration exchange) {
    Duration longest = Duration.ZERO;
    Duration run = Duration.ZERO;
    for (int i = 1; i < events.size(); i++) {
      Duration pause = events.get(i).at().minus(events.get(i - 1).at());
      run = pause.compareTo(exchange) < 0 ? run.plus(pause) : Duration.ZERO;
      longest = Comparators.max(longest, run);
    }
    return longest.plus(exchange);
  }
}
