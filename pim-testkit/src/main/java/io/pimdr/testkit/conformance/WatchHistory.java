package io.pimdr.testkit.conformance;

import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Action.Expect;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.cases.Dice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Failures that nobody reports, among hosts with counters and without. A healthy LAN has lulls,
 * then one silent failure that is mended, then bursts of anything. After each it must come to rest.
 */
final class WatchHistory {
  private static final Duration PERIOD = Duration.ofSeconds(2);
  private static final Duration DEFAULT_WATCH_TIME = PimConfig.builder().build().watchTime();

  /** The longest delay that {@link Dice#lan} draws. */
  private static final Duration CROSSING = Duration.ofMillis(2);

  /** A tree with no packet on either side counts as ready after 3 s, and then a join may follow. */
  private static final Duration SILENT_TREE = Duration.ofSeconds(4);

  /** A mended owner gets its flow for this long before it takes it back. */
  private static final Duration PROBATION = Duration.ofSeconds(5);

  /** A lasting problem is noticed each minute. */
  private static final Duration UNNOTICED = Duration.ofSeconds(70);

  private static final Expectation NO_NOTICE = new Expectation.Notices(List.of());

  private final Dice dice;
  private final Cast cast;
  private final Site site;
  private final Scenario.Builder lan;
  private final Map<String, HostSettings> hosts = new HashMap<>();
  private final ControlPlane control;
  private final Duration watchTime;
  private final Duration packetInterval;
  private final Duration refresh;

  /** A, the DR, is of another make. */
  private final boolean mixed;

  /**
   * Some paths differ by more than the watch time, so the end of a lull may look like a failure.
   */
  private final boolean skewed;

  private final Set<String> mayGoBlind = new HashSet<>();
  private boolean anyBlind;
  private boolean anyUncounted;
  private boolean anyWrap;
  private Duration now = Duration.ZERO;

  /** What the faults of the window under way add to its bounds. */
  private Duration slack = Duration.ZERO;

  private WatchHistory(Dice dice) {
    this.dice = dice;
    cast = Cast.allOurs(dice);
    site = new Site(dice, cast);
    mixed = dice.oneIn(4);
    skewed = dice.oneIn(10);
    watchTime =
        dice.oneIn(32) ? DEFAULT_WATCH_TIME : Duration.ofMillis(dice.pick(List.of(200, 400, 800)));
    packetInterval = Duration.ofMillis(dice.pick(List.of(1, 1, 5, 5, 40, 1000)));
    refresh = Duration.ofMillis(dice.oneIn(6) ? dice.pick(List.of(100, 1000)) : 0);
    ControlPlane drawn = dice.oneIn(2) ? ControlPlane.draw(dice, mixed) : ControlPlane.PERFECT;
    // A plain router that misses an Assert is wrong for 180 s, which is longer than a history.
    control = mixed ? new ControlPlane(drawn.latency(), Duration.ZERO, 0, false) : drawn;
    lan = dice.lan(packetInterval, Duration.ofMinutes(1)).timeline(control.begin());
    site.flows.forEach(range -> lan.flows(mixed ? range.withSilent(false) : range));
    cast.names.forEach(this::addRouter);
    now = PERIOD.multipliedBy(5).plus(settling());
    Expectation converged = new Expectation.Converged();
    add(isFlawless() ? Expect.that(converged, NO_NOTICE) : Expect.that(converged));
    if (dice.oneIn(2)) {
      stayHealthy();
    }
    if (dice.oneIn(2)) {
      failAndMend();
    }
    for (int bursts = dice.between(1, 2); bursts > 0; bursts--) {
      addBurst();
    }
    if (!watchTime.equals(DEFAULT_WATCH_TIME) && dice.oneIn(8)) {
      rest(UNNOTICED);
    }
  }

  static OpenHistory of(Dice dice) {
    return OpenHistory.ofExpectations(new WatchHistory(dice).lan.build());
  }

  private void addRouter(String name) {
    RouterSettings router =
        site.router(name)
            .helloPeriod(PERIOD)
            .triggeredHelloDelay(PERIOD.dividedBy(4))
            .holdtime((int) control.holdtime(PERIOD).toSeconds())
            .watchTime(watchTime);
    HostSettings host = HostSettings.DEFAULT.sptSwitch(dice.oneIn(3));
    if (dice.oneIn(2)) {
      Duration longest = skewed ? watchTime.multipliedBy(3) : watchTime.minus(CROSSING);
      host = host.pathDelay(dice.upTo(longest.minusMillis(1)));
    }
    if (isForeign(name)) {
      router = router.model(RouterSettings.Model.RFC7761).priority(0xffff_ffffL);
    } else {
      boolean blind = dice.oneIn(16);
      boolean counters = !dice.oneIn(4);
      boolean asserts = dice.oneIn(8);
      // Only our own Assert machine, with counters, can beat another make that it cannot see.
      if (!mixed || (counters && !asserts)) {
        mayGoBlind.add(name);
      }
      blind &= mayGoBlind.contains(name);
      anyBlind |= blind;
      anyUncounted |= !counters;
      host = host.counters(counters).asserts(asserts).seesLan(!blind);
      host = host.counterRefresh(dice.oneIn(3) ? Duration.ZERO : refresh);
      int bits = dice.pick(List.of(64, 64, 32, 12));
      anyWrap |= bits < Long.SIZE;
      host = host.counterBits(bits);
      router = dice.oneIn(2) ? router.standby(PimConfig.Standby.ALL) : router;
    }
    router = control.surround(dice, router.host(host), mixed);
    hosts.put(name, router.host());
    lan.router(name, router).at(dice.anyScale(PERIOD), Verb.START.of(name));
  }

  private boolean isForeign(String name) {
    return mixed && name.equals("A");
  }

  private boolean isFlawless() {
    return !anyBlind && !skewed && refresh.isZero();
  }

  // The parts.

  /** Neither lulls nor flawed counters move a flow, and lulls alone raise no notice. */
  private void stayHealthy() {
    boolean flawed = !isFlawless();
    for (int count = dice.between(1, 3); count > 0; count--) {
      pass(dice.anyScale(PERIOD));
      switch (dice.below(6)) {
        case 0 -> add(new Action.ClearCounters(cast.anyone()));
        case 1 -> {
          flawed = true;
          pass(spoilCounters(cast.anyone()));
        }
        default -> lull();
      }
    }
    // A blind router that has kept a flow must offer it back in a lull: its own path may have died.
    if (skewed || (anyBlind && (mixed || anyUncounted))) {
      comeToRest();
      return;
    }
    pass(rescue().plus(PERIOD));
    List<Expectation> calm = new ArrayList<>(List.of(new Expectation.MaxMoves(0)));
    if (!flawed) {
      calm.add(NO_NOTICE);
    }
    endWindow(calm);
  }

  /** Going back costs no gap, however long the failure lasted. */
  private void failAndMend() {
    String name = mixed && !dice.oneIn(4) ? "A" : cast.anyone();
    boolean mute = dice.oneIn(3);
    add(mute ? new Action.Mute(name, true) : blackhole(name));
    pass(dice.upTo(rescue().multipliedBy(2).plus(dice.oneIn(2) ? PROBATION : Duration.ZERO)));
    endWindow(List.of());
    add(mute ? new Action.Mute(name, false) : Action.Blackhole.only(name));
    pass(settling());
    endWindow(List.of(Story.noGap(), new Expectation.Converged()));
  }

  private void addBurst() {
    for (int count = dice.between(1, 4); count > 0; count--) {
      pass(dice.anyScale(PROBATION.plus(PERIOD)));
      change(cast.anyone());
    }
    comeToRest();
  }

  private void change(String name) {
    switch (dice.below(16)) {
      case 0, 1, 2 -> add(blackhole(name));
      case 3, 4 -> add(new Action.Mute(name, true));
      case 5 -> {
        add(Action.Blackhole.only(name));
        add(new Action.Mute(name, false));
      }
      case 6, 7 -> {
        // If the other make were blind too, nobody could know of duplicates.
        HostSettings host = hosts.getOrDefault(name, HostSettings.DEFAULT);
        boolean sees = dice.oneIn(4) || !mayGoBlind.contains(name);
        add(new Action.Configure(name, RouterSettings.EMPTY.host(host.seesLan(sees))));
      }
      case 8 -> die(dice.pick(List.of(Verb.CRASH, Verb.CRASH, Verb.RESTART)).of(name));
      case 9, 10 -> {
        add(Verb.DRAIN.of(name));
        if (dice.oneIn(3)) {
          pass(dice.anyScale(PROBATION));
          die(Verb.STOP.of(name));
        }
      }
      case 11 -> {
        add(Verb.RESUME.of(name));
        add(Action.Unreachable.only(name));
        die(Verb.START.of(name));
      }
      case 12 -> add(site.lossOfRoutes(name));
      case 13 -> slack = slack.plus(spoilCounters(name));
      default -> lull();
    }
  }

  /** The others learn of it, or a new router has its role, within a holdtime. */
  private void die(Action action) {
    add(action);
    slack = slack.plus(control.holdtime(PERIOD));
  }

  private Action blackhole(String name) {
    Action.Unreachable paths = site.lossOfRoutes(name);
    return new Action.Blackhole(name, paths.all(), paths.roots());
  }

  private void lull() {
    add(new Action.Sending(false));
    pass(
        dice.oneIn(3)
            ? dice.upTo(watchTime.multipliedBy(2))
            : dice.anyScale(PERIOD.multipliedBy(4)));
    add(new Action.Sending(true));
  }

  private Duration spoilCounters(String name) {
    Duration lasting = dice.anyScale(PERIOD.multipliedBy(3));
    Action.Fault fault =
        dice.oneIn(2) ? Action.Fault.COUNTERS_MISSING : Action.Fault.COUNTERS_THROW;
    add(new Action.Fail(name, fault, lasting));
    return lasting;
  }

  // The bounds.

  /** Three reads must show packets, and each may wait for a packet and for a refresh. */
  private Duration rescue() {
    return watchTime
        .multipliedBy(7)
        .dividedBy(4)
        .plus(packetInterval.multipliedBy(3))
        .plus(refresh.multipliedBy(4))
        .plus(CROSSING);
  }

  /** A handover needs a ready tree, an exchange, and a sight of the successor's packets. */
  private Duration handover() {
    return SILENT_TREE.plus(control.exchange()).plus(rescue()).plus(slack);
  }

  private Duration settling() {
    return handover().plus(PROBATION);
  }

  private void comeToRest() {
    pass(settling());
    endWindow(List.of());
    rest(PROBATION.plus(rescue()).plusSeconds(1));
  }

  /** Whatever is still broken, no flow moves, and none has two forwarders. */
  private void rest(Duration time) {
    pass(time);
    endWindow(List.of(new Expectation.MaxMoves(0), new Expectation.MaxOverlap(Duration.ZERO)));
  }

  private void endWindow(List<Expectation> more) {
    List<Expectation> all = new ArrayList<>();
    // A wrap cannot be told from a reset, so that read shows no packet.
    Duration read = Collections.max(List.of(watchTime.dividedBy(4), packetInterval, refresh));
    all.add(new Expectation.MaxWatchedGap(anyWrap ? rescue().plus(read) : rescue()));
    all.add(new Expectation.MaxNeedlessGap(handover()));
    all.add(new Expectation.MaxAbandoned(0));
    all.add(new Expectation.MaxOwnOverlap(handover()));
    all.add(new Expectation.MaxUnnoticed(UNNOTICED));
    all.addAll(more);
    add(new Expect(all));
    slack = Duration.ZERO;
  }

  private void pass(Duration time) {
    now = now.plus(time).plusNanos(1000);
  }

  private void add(Action action) {
    lan.at(now, action);
  }
}
