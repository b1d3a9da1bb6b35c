package io.pimdr.testkit.conformance;

import io.pimdr.testkit.Action;
import io.pimdr.testkit.HostSettings;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.cases.Dice;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * How badly control packets travel throughout a history, and what that adds to its bounds.
 *
 * @param latency the longest of any host
 * @param policed whether hosts may have a policer
 */
record ControlPlane(Duration latency, Duration reorder, double loss, boolean policed) {
  static final ControlPlane PERFECT = new ControlPlane(Duration.ZERO, Duration.ZERO, 0, false);

  /**
   * A long run has millions of exchanges, so at 10% some packet is lost eight times in a row. This
   * allows for as many retransmissions, the first after 100 ms and the later ones further apart.
   */
  private static final Duration RETRANSMISSIONS = Duration.ofSeconds(5);

  /** Ten trips on the slowest LAN that {@link Dice#lan} draws. */
  private static final Duration TEN_CROSSINGS = Duration.ofMillis(20);

  private static final Duration LONGEST_ROUND_TRIP = Duration.ofSeconds(1);

  /** {@code foreign}: other makes need a {@code roundTrip} that fits, which limits the latency. */
  static ControlPlane draw(Dice dice, boolean foreign) {
    Duration latency = Duration.ofMillis(dice.pick(List.of(5, 20, 100, foreign ? 450 : 500)));
    return new ControlPlane(
        dice.oneIn(2) ? latency : Duration.ZERO,
        dice.oneIn(4) ? dice.upTo(Duration.ofMillis(20)) : Duration.ZERO,
        dice.oneIn(5) ? 0.1 : 0,
        dice.oneIn(5));
  }

  /** Returns the router on such a plane. Among ours, {@code roundTrip} may be anything. */
  RouterSettings surround(Dice dice, RouterSettings router, boolean foreign) {
    HostSettings host = router.host().pimRouter(dice.oneIn(3));
    host = host.latency(dice.oneIn(4) ? dice.upTo(latency) : latency);
    if (policed && !dice.oneIn(4)) {
      host = dice.oneIn(2) ? host.policer(100, 10) : host.policer(50, 4);
    }
    Duration roundTrip = router.toConfig(dice.family()).roundTrip();
    if (foreign && !trip().isZero()) {
      Duration fitting = trip().multipliedBy(2).plusMillis(5);
      return (roundTrip.compareTo(fitting) < 0 ? router.roundTrip(fitting) : router).host(host);
    }
    Duration unfit = dice.pick(List.of(Duration.ofNanos(100_000), LONGEST_ROUND_TRIP));
    return (!foreign && dice.oneIn(4) ? router.roundTrip(unfit) : router).host(host);
  }

  /** Returns the steps that spoil the LAN itself. */
  List<Step> begin() {
    List<Step> steps = new ArrayList<>();
    if (!reorder.isZero()) {
      steps.add(new Step(Duration.ZERO, new Action.Reorder(reorder)));
    }
    if (loss > 0) {
      steps.add(new Step(Duration.ZERO, new Action.Loss(loss)));
    }
    return steps;
  }

  boolean drops() {
    return loss > 0 || policed;
  }

  /** Whether every packet arrives, and in order. */
  boolean isOrderly() {
    return !drops() && reorder.isZero();
  }

  /**
   * The promises hold while no neighbour expires. At 10% loss one in a thousand holdtimes of 3.5
   * periods would run out, and one in ten billion of these does.
   */
  Duration holdtime(Duration period) {
    return loss > 0 ? period.multipliedBy(21).dividedBy(2) : period.multipliedBy(7).dividedBy(2);
  }

  /**
   * The longest exchange. A Hello, a claim, a counterclaim and the answer take four trips, and each
   * may wait a round trip for its turn or be crossed by the next change: ten in all.
   */
  Duration exchange() {
    return TEN_CROSSINGS
        .plus(trip().multipliedBy(10))
        .plus(drops() ? RETRANSMISSIONS : Duration.ZERO);
  }

  Duration trip() {
    return latency.plus(reorder);
  }
}
