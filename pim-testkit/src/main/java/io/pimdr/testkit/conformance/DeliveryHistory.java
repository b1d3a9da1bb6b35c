package io.pimdr.testkit.conformance;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.RouterSettings.Model;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.cases.Dice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Routers, hosts, uplinks and planes fail and recover, in bursts with a lull after each. A burst's
 * bounds follow from the kinds of action in it.
 */
final class DeliveryHistory {
  /** What receivers are owed. */
  enum Claim {
    /** P1. */
    WHOEVER_CAN_DELIVER_DOES,
    /** P2. */
    STOP_ON_EVIDENCE,
    /** P3. */
    DUPLICATES_ARE_BRIEF,
    /** P5. */
    NOTHING_LASTS_IN_SILENCE
  }

  private static final Duration A_FEW_SECONDS = Duration.ofSeconds(5);
  private static final Duration TRIGGERED_HELLO_DELAY = Duration.ofSeconds(5);

  private static final Duration DEFAULT_HOLDTIME = Duration.ofSeconds(105);

  /** A lasting problem is noticed each minute. */
  private static final Duration UNNOTICED = Duration.ofSeconds(70);

  private static final Duration ASSERT_TIME = Duration.ofMinutes(3);

  /** A plain router's Assert state lasts 180 s, and its Join state 210 s. */
  private static final Duration FORGETTING = Duration.ofMinutes(4);

  private final Dice dice;
  private final Site site;
  private final Cast cast;
  private final Scenario.Builder lan;
  private final List<Step> starts = new ArrayList<>();
  private final List<Step> events = new ArrayList<>();
  private final List<Window> windows = new ArrayList<>();
  private final List<String> warmStarters = new ArrayList<>();
  private final boolean library;
  private final ControlPlane control;
  private final Duration holdtime;
  private final boolean mixed;
  private final boolean slowPlanes;
  private final boolean downstream;
  private @Nullable BfdConfig bfd;
  private Duration bfdUp = Duration.ZERO;
  private boolean frr;
  private boolean allOnStandby = true;
  private Duration now = Duration.ZERO;

  // What the burst under way has had.
  private Duration undetected = Duration.ZERO;
  private Duration severed = Duration.ZERO;
  private boolean impairment;
  private boolean meeting;

  private record Window(Duration end, Duration gap, Duration overlap) {}

  private DeliveryHistory(Dice dice, Cast cast) {
    this.dice = dice;
    this.cast = cast;
    site = new Site(dice, cast);
    mixed = dice.oneIn(3);
    slowPlanes = dice.oneIn(5);
    downstream = dice.oneIn(4);
    library = cast.subjects.isEmpty();
    control = library ? ControlPlane.draw(dice, mixed || downstream) : ControlPlane.PERFECT;
    holdtime = control.holdtime(site.period);
    starts.addAll(control.begin());
    lan = dice.lan(Duration.ofMillis(1), site.period.multipliedBy(20));
    addRouters();
    meeting = true;
    endBurst(site.period.multipliedBy(5), true);
    if (!mixed && dice.oneIn(3)) {
      loseRoutesOnAHealthyLan();
    }
    for (int bursts = dice.between(1, 4); bursts > 0; bursts--) {
      addBurst();
    }
  }

  /** Returns a history for an implementation that promises {@link Promise#DELIVERY}. */
  static OpenHistory of(Dice dice, Claim... claims) {
    return new DeliveryHistory(dice, Cast.allUnderTest(dice)).claiming(Set.of(claims));
  }

  /**
   * Also draws on what only this library has, such as {@code hostAsserts}, and on any control
   * plane.
   */
  static OpenHistory ofLibrary(Dice dice, Claim... claims) {
    return new DeliveryHistory(dice, Cast.allOurs(dice)).claiming(Set.of(claims));
  }

  /** Returns such a history, after which all is mended and the LAN must converge. */
  static History mended(Dice dice, Cast cast) {
    return new DeliveryHistory(dice, cast).mend();
  }

  // The LAN.

  private void addRouters() {
    // At 10% loss BFD would fail a live neighbour every few hundred packets.
    BfdConfig.Mode mode = dice.oneIn(3) && control.loss() == 0 ? site.bfdMode(mixed) : null;
    bfd =
        mode == null
            ? null
            : BfdConfig.builder().mode(mode).interval(site.period.dividedBy(4)).build();
    // FRR with BFD never gets over a crash, and it settles no (*,G) with another plain router.
    frr = mixed && bfd == null && dice.oneIn(3);
    for (String name : cast.names) {
      RouterSettings router = site.router(name).bfd(bfd);
      HostSettings host = site.host(slowPlanes && !dice.oneIn(3), !mixed && !downstream);
      boolean ownAsserts = cast.isOurs(name) && dice.oneIn(5);
      // With neither Joins as an input nor a machine of its own, a host cannot have such
      // neighbours.
      host = host.asserts(ownAsserts);
      host = downstream && !ownAsserts ? host.firstApi(false) : host;
      if (frr ? name.equals("B") : mixed && !name.equals("A") && !dice.oneIn(3)) {
        router = router.model(frr ? Model.FRR : Model.RFC7761);
        host = host.asserts(false).firstApi(false);
        // Nobody can end the duplicates of an FRR that loses the role on a source's own tree.
        host = frr ? host.sptSwitch(false) : host;
      } else if (cast.isOurs(name) && host.equals(host.firstApi(false))) {
        warmStarters.add(name);
      }
      allOnStandby &= router.toConfig(dice.family()).standby() == PimConfig.Standby.ALL;
      router = router.host(host).holdtime((int) holdtime.toSeconds());
      lan.router(name, library ? control.surround(dice, router, mixed || downstream) : router);
      starts.add(new Step(dice.anyScale(site.period), Verb.START.of(name)));
    }
  }

  // The bursts.

  /** The owner knows at once, so this takes a round trip, and a join if nobody had the tree. */
  private void loseRoutesOnAHealthyLan() {
    add(site.lossOfRoutes(cast.anyone()));
    now = now.plus(site.period).plus(brief());
    Duration join = allOnStandby ? Duration.ZERO : Site.LONGEST_JOIN;
    windows.add(new Window(now, brief().plus(join), brief()));
  }

  private void addBurst() {
    for (int count = dice.between(1, 4); count > 0; count--) {
      now = now.plus(dice.anyScale(site.period)).plusNanos(1000);
      if (dice.oneIn(8)) {
        impair(cast.anyone());
      } else {
        change(cast.anyone());
      }
    }
    endBurst(dice.upTo(site.period.multipliedBy(3)), false);
  }

  private void change(String name) {
    switch (dice.below(16)) {
      case 0, 1 -> add(Verb.START.of(name));
      case 2 -> stop(name);
      case 3 -> die(dice.pick(List.of(Verb.CRASH, Verb.RESTART)).of(name));
      case 4, 5 -> drain(name);
      case 6 -> add(cast.can(name, Feature.DRAIN) ? Verb.RESUME.of(name) : Verb.START.of(name));
      case 7 -> add(new Action.Configure(name, RouterSettings.EMPTY.priority(cast.priority())));
      case 8 ->
          add(
              new Action.Configure(
                  name, RouterSettings.EMPTY.standby(cast.standby(name)).drlb(site.drlb(name))));
      case 9, 10 -> add(site.lossOfRoutes(name));
      case 11 -> add(Action.Unreachable.only(name));
      case 12 -> {
        die(new Action.Link(name, false));
        after(site.period, new Action.Link(name, true));
      }
      case 13 ->
          add(new Action.Fail(name, Action.Fault.FORWARDING_FULL, dice.anyScale(FORGETTING)));
      default -> add(downstream ? moveDownstream(name) : site.lossOfRoutes(name));
    }
  }

  /** When it leaves, its goodbye may be dropped like any other, and it may be the DR. */
  private Action moveDownstream(String name) {
    boolean leaves = dice.oneIn(4);
    undetected = undetected.plus(leaves && control.drops() ? DEFAULT_HOLDTIME : Duration.ZERO);
    return new Action.Downstream(leaves ? Optional.empty() : Optional.of(name));
  }

  private void drain(String name) {
    if (cast.can(name, Feature.DRAIN)) {
      add(Verb.DRAIN.of(name));
    }
    if (dice.oneIn(3)) {
      now = now.plus(dice.anyScale(site.period.multipliedBy(3)));
      stop(name);
    }
  }

  /**
   * A goodbye is sent once, so where packets are dropped a stop may be a silent death. BFD does not
   * find it, as AdminDown is no failure (RFC 5882 section 3.2).
   */
  private void stop(String name) {
    undetected = undetected.plus(control.drops() ? holdtime : Duration.ZERO);
    add(Verb.STOP.of(name));
  }

  private void impair(String name) {
    impairment = true;
    Duration lasting = dice.anyScale(site.period.multipliedBy(4));
    Duration start = now;
    meetAgain(start.plus(lasting));
    switch (dice.below(!mixed ? 7 : library ? 4 : 3)) {
      case 0, 1 -> add(new Action.WarmRestart(name, lasting));
      case 2 -> add(new Action.Pause(name, lasting));
      case 4 -> add(new Action.Fail(name, dice.pick(Site.PORT_FAULTS), lasting));
      case 3 ->
          lastFor(
              lasting,
              new Action.Loss(dice.pick(List.of(0.3, 1.0))),
              new Action.Loss(control.loss()));
      case 5 -> lastFor(lasting, new Action.Partition(List.of(List.of(name))), new Action.Heal());
      default -> lastFor(lasting, new Action.Cut(name, cast.anyone()), new Action.Heal());
    }
    now = start.plus(lasting.dividedBy(2));
    if (dice.oneIn(2)) {
      change(cast.anyone());
    }
    now = now.plus(lasting.dividedBy(2));
  }

  private void lastFor(Duration time, Action begin, Action end) {
    severed = severed.plus(time);
    add(begin);
    events.add(new Step(now.plus(time), end));
  }

  private void die(Action action) {
    undetected =
        undetected.plus(
            bfd != null && now.compareTo(bfdUp) >= 0
                ? bfd.interval().multipliedBy(bfd.multiplier())
                : holdtime);
    add(action);
  }

  /** BFD watches a router once both have greeted each other, and their sessions have come up. */
  private void meetAgain(Duration from) {
    meeting = true;
    bfdUp = Collections.max(List.of(bfdUp, from.plus(site.period).plus(TRIGGERED_HELLO_DELAY)));
  }

  private void after(Duration longest, Action action) {
    now = now.plus(dice.anyScale(longest));
    add(action);
  }

  private void add(Action action) {
    events.add(new Step(now, action));
    if (Rivalry.bringsUp(action)) {
      meetAgain(now);
    }
  }

  /**
   * A gap may last while two routers each try a join in turn, and while each silent death is
   * detected. What an impairment hid may wait for a holdtime, or for the next two Hellos. Routers
   * that do not hear each other may both forward for as long as that lasts. Where packets are
   * dropped, so may be the Hellos by which routers meet. A plain router that misses an
   * AssertCancel, or gets it before the Assert, stays the loser until its state expires.
   */
  private void endBurst(Duration lull, boolean first) {
    Duration gap = A_FEW_SECONDS.plus(Site.LONGEST_JOIN.multipliedBy(2)).plus(brief());
    gap = gap.plus(undetected).plus(mixed ? TRIGGERED_HELLO_DELAY : Duration.ZERO);
    Duration overlap = brief();
    Duration twoHellos = site.period.multipliedBy(2).plus(A_FEW_SECONDS);
    if (impairment) {
      gap = gap.plus(holdtime);
      overlap = overlap.plus(severed).plus(twoHellos);
    } else if (meeting && control.drops()) {
      gap = gap.plus(twoHellos);
      overlap = overlap.plus(twoHellos);
    }
    if (mixed && !(control.isOrderly() && severed.isZero())) {
      gap = gap.plus(ASSERT_TIME);
    }
    // What is still open when a window ends is held to the next one's bounds.
    now = now.plus(first && control.isOrderly() ? Duration.ZERO : gap).plus(lull).plusSeconds(1);
    windows.add(new Window(now, gap, overlap));
    undetected = Duration.ZERO;
    severed = Duration.ZERO;
    impairment = false;
    meeting = false;
  }

  private Duration brief() {
    return control.exchange().plus(slowPlanes ? site.planeTime() : Duration.ZERO);
  }

  // The judgement.

  private OpenHistory claiming(Set<Claim> claims) {
    site.flows.forEach(lan::flows);
    List<Step> steps = new ArrayList<>(starts);
    for (Window window : windows) {
      List<Expectation> bounds = claims.stream().sorted().map(c -> bound(c, window)).toList();
      steps.add(new Step(window.end(), new Expect(bounds)));
    }
    steps.addAll(events);
    return OpenHistory.ofExpectations(lan.timeline(steps).build());
  }

  private static Expectation bound(Claim claim, Window window) {
    return switch (claim) {
      case WHOEVER_CAN_DELIVER_DOES -> new Expectation.MaxNeedlessGap(window.gap());
      case STOP_ON_EVIDENCE -> new Expectation.MaxAbandoned(0);
      case DUPLICATES_ARE_BRIEF -> new Expectation.MaxOwnOverlap(window.overlap());
      case NOTHING_LASTS_IN_SILENCE -> new Expectation.MaxUnnoticed(UNNOTICED);
    };
  }

  private History mend() {
    // Only packets show that a plain router, or a host for a Join, forwards a flow too.
    boolean foreign = mixed || downstream;
    site.flows.forEach(range -> lan.flows(foreign ? range.withSilent(false) : range));
    now = now.plus(FORGETTING);
    lan.timeline(starts);
    for (String name : cast.names) {
      lan.at(now, Action.Unreachable.only(name)).at(now, new Action.Link(name, true));
      lan.at(now, Verb.START.of(name));
      if (cast.can(name, Feature.DRAIN)) {
        lan.at(now, Verb.RESUME.of(name));
      }
      // With every priority 0, a downstream router may be elected.
      lan.at(now, new Action.Configure(name, RouterSettings.EMPTY.priority(1)));
    }
    if (frr && downstream) {
      // FRR sends no (*,G) Assert, so it and a router that has a Join would both forward for ever.
      lan.at(now, new Action.Downstream(Optional.empty()));
    }
    lan.at(now, new Action.Heal()).at(now, new Action.Loss(0));
    now = now.plus(FORGETTING).plus(holdtime);
    lan.at(now, Expect.that(new Expectation.Converged()));
    if (!foreign && !warmStarters.isEmpty()) {
      lan.at(now, new Action.WarmRestart(dice.pick(warmStarters), dice.upTo(site.period)));
    }
    // A backup that is back steps in if the owner is slow to answer it, which is a handover too.
    Duration afterRestart = control.trip().toMillis() < 150 ? Duration.ZERO : brief();
    lan.at(
        now.plus(FORGETTING),
        Expect.that(
            new Expectation.Converged(),
            Story.noGap(),
            new Expectation.MaxOverlap(foreign ? A_FEW_SECONDS : afterRestart),
            new Expectation.Notices(List.of())));
    return new History(lan.build(), events, cast.subjects, null);
  }
}
