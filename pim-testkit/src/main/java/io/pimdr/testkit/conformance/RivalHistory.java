package io.pimdr.testkit.conformance;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.RouterSettings.Model;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Dice;
import java.time.Duration;
import java.util.List;

/** Histories for {@link Rivalry}. They are short, as one long gap hides all the others. */
final class RivalHistory {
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
    Duration interval = Duration.ofMillis(dice.oneIn(10) ? 300 : 1000);
    BfdConfig bfd = mode == null ? null : BfdConfig.builder().mode(mode).interval(interval).build();
    for (String name : cast.names) {
      HostSettings host = HostSettings.DEFAULT.firstApi(dice.oneIn(4)).sptSwitch(dice.oneIn(2));
      host = host.pimRouter(cast.isOurs(name) && dice.oneIn(3));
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
    Duration aftermath = bfd == null || dice.oneIn(4) ? site.holdtime() : site.period;
    lan.at(now.plus(aftermath).plusSeconds(15), Expect.that());
    return new OpenHistory(lan.build(), Rivalry::judge);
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
}
