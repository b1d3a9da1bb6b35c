package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The (S,G) and (*,G) Assert machines of RFC 7761 section 4.6, figures 8 and 9. They share nothing
 * with the library's, which they are here to test.
 */
final class RfcAsserts {
  private static final long ASSERT_TIME = Duration.ofMinutes(3).toNanos();
  private static final long OVERRIDE_INTERVAL = Duration.ofSeconds(3).toNanos();

  /** The macros that depend on the rest of a router, and its outputs. */
  interface Router {
    Address address();

    boolean couldAssert(Flow flow);

    boolean isTrackingDesired(Flow flow);

    /** spt_assert_metric or rpt_assert_metric. */
    AssertMetric metric(Flow flow);

    void send(Assert message);

    /** The flow's winner, or the winner's metric, has changed. */
    void changed(Flow flow);
  }

  /** Section 4.6.3's assert_metric. */
  private record Bid(AssertMetric metric, Address address) {
    boolean beats(Bid other) {
      if (metric.isInfinite() || other.metric.isInfinite()) {
        return !metric.isInfinite();
      }
      int order = metric.compareTo(other.metric);
      return order != 0 ? order < 0 : address.compareTo(other.address) > 0;
    }
  }

  /** Winner or Loser. A flow in NoInfo has none. */
  private record State(boolean won, Bid winner, Alarm timer) {}

  private final Router router;
  private final Alarm.Factory alarms;
  private final Map<Flow, State> states = new LinkedHashMap<>();

  RfcAsserts(Router router, Alarm.Factory alarms) {
    this.router = router;
    this.alarms = alarms;
  }

  boolean isWinner(Flow flow) {
    State state = states.get(flow);
    return state != null && state.won();
  }

  boolean isLoser(Flow flow) {
    return lostTo(flow) != null;
  }

  @Nullable Address lostTo(Flow flow) {
    State state = states.get(flow);
    return state == null || state.won() ? null : state.winner().address();
  }

  /** lost_assert(S,G,I) or lost_assert(*,G,I), of section 4.6.5. */
  boolean lostAssert(Flow flow) {
    State state = states.get(flow);
    return state != null
        && !state.won()
        && (!flow.hasSource() || state.winner().beats(bid(router.metric(flow))));
  }

  void receive(Address sender, Assert message) {
    Flow flow = message.flow().orElse(null);
    if (flow == null) {
      return;
    }
    Bid theirs = new Bid(message.metric(), sender);
    boolean hadState = states.containsKey(flow);
    if (flow.hasSource()) {
      receiveForSource(flow, theirs);
    }
    if (!flow.hasSource() || (!hadState && !states.containsKey(flow))) {
      receiveForGroup(Flow.anySource(flow.group()), theirs);
    }
  }

  private void receiveForSource(Flow flow, Bid theirs) {
    State state = states.get(flow);
    Bid mine = mine(flow);
    boolean yields = yields(mine, theirs);
    boolean rpt = theirs.metric().rpt() && !yields;
    boolean acceptable = yields || theirs.beats(mine);
    if (state != null) {
      receiveWithState(flow, state, theirs, acceptable, !rpt);
    } else if (router.couldAssert(flow) && (rpt || !acceptable)) {
      win(flow, flow);
    } else if (!rpt && acceptable && router.isTrackingDesired(flow)) {
      lose(flow, theirs);
    }
  }

  private void receiveForGroup(Flow flow, Bid theirs) {
    State state = states.get(flow);
    Bid mine = mine(flow);
    boolean rpt = theirs.metric().rpt();
    boolean acceptable = yields(mine, theirs) || theirs.beats(mine);
    if (state != null) {
      if (rpt || !state.won()) {
        receiveWithState(flow, state, theirs, acceptable, rpt);
      }
    } else if (rpt && !acceptable && router.couldAssert(flow)) {
      win(flow, flow);
    } else if (rpt && acceptable && router.isTrackingDesired(flow)) {
      lose(flow, theirs);
    }
  }

  /** The Winner and Loser rows. {@code ofThisKind}: the RPT bit is that of this machine. */
  private void receiveWithState(
      Flow flow, State state, Bid theirs, boolean acceptable, boolean ofThisKind) {
    if (state.won()) {
      if (acceptable) {
        lose(flow, theirs);
      } else {
        win(flow, flow);
      }
    } else if (!theirs.address().equals(state.winner().address())) {
      if (theirs.beats(state.winner()) && (ofThisKind || flow.hasSource())) {
        lose(flow, theirs);
      }
    } else if (!acceptable) {
      forgetLoss(flow);
    } else if (ofThisKind) {
      lose(flow, theirs);
    }
  }

  /** Only a host that took the releasing metric from its router has one, and must let it lose. */
  private static boolean yields(Bid mine, Bid theirs) {
    return mine.metric().isReleasing()
        && !theirs.metric().isReleasing()
        && !theirs.metric().isInfinite();
  }

  /** A packet of this source, or of an unnamed one, has arrived on the LAN (section 4.2). */
  void dataArrived(Flow packet) {
    Flow flow = router.couldAssert(packet) ? packet : Flow.anySource(packet.group());
    if (!states.containsKey(packet) && !states.containsKey(flow) && router.couldAssert(flow)) {
      win(flow, packet);
    }
  }

  /** Section 4.2 lets a (*,G) Winner assert again for each packet, though figure 9 does not. */
  void assertAgain(Flow packet) {
    Flow group = Flow.anySource(packet.group());
    if (isWinner(group) && !isLoser(packet)) {
      win(group, packet);
    }
  }

  /** Makes the transitions that follow from a change in the macros. */
  void review(Flow flow) {
    State state = states.get(flow);
    if (state == null) {
      return;
    }
    if (!state.won()) {
      Bid mine = mine(flow);
      if (!router.isTrackingDesired(flow)
          || (mine.beats(state.winner()) && !yields(mine, state.winner()))) {
        forgetLoss(flow);
      }
    } else if (!router.couldAssert(flow) || yields(mine(flow), state.winner())) {
      drop(flow);
      router.send(Assert.of(flow, AssertMetric.INFINITE));
      router.changed(flow);
    }
  }

  /** Action A5. */
  void forgetLoss(Flow flow) {
    if (isLoser(flow)) {
      drop(flow);
      router.changed(flow);
    }
  }

  void forgetLossesTo(Address neighbor) {
    for (Flow flow : List.copyOf(states.keySet())) {
      if (neighbor.equals(lostTo(flow))) {
        forgetLoss(flow);
      }
    }
  }

  /** Returns to NoInfo, and tells nobody. */
  void drop(Flow flow) {
    State state = states.remove(flow);
    if (state != null) {
      state.timer().cancel();
    }
  }

  void dropAll() {
    List.copyOf(states.keySet()).forEach(this::drop);
  }

  /** Actions A1 and A3. A data-triggered Assert(*,G) names the packet's source (section 4.9.6). */
  private void win(Flow flow, Flow named) {
    AssertMetric metric = router.metric(flow);
    enter(flow, true, bid(metric), ASSERT_TIME - OVERRIDE_INTERVAL);
    router.send(Assert.of(named, metric));
    router.changed(flow);
  }

  /** Actions A2 and A6. */
  private void lose(Flow flow, Bid winner) {
    enter(flow, false, winner, ASSERT_TIME);
    router.changed(flow);
  }

  private void enter(Flow flow, boolean won, Bid winner, long time) {
    State before = states.get(flow);
    Alarm timer = before != null ? before.timer() : alarms.create(() -> expire(flow));
    states.put(flow, new State(won, winner, timer));
    timer.setIn(time);
  }

  private void expire(Flow flow) {
    if (isWinner(flow)) {
      win(flow, flow);
    } else {
      forgetLoss(flow);
    }
  }

  /** my_assert_metric. */
  private Bid mine(Flow flow) {
    Flow basis = router.couldAssert(flow) ? flow : Flow.anySource(flow.group());
    return bid(router.couldAssert(basis) ? router.metric(basis) : AssertMetric.INFINITE);
  }

  private Bid bid(AssertMetric metric) {
    return new Bid(metric, router.address());
  }
}
