package io.pimdr.core.interop;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The (S,G) and (*,G) Assert machines of RFC 7761 sections 4.6.1 and 4.6.2, which have one table.
 * It says who has won. Whether a loser may stop yet is for {@link Evidence}.
 *
 * <p>One cell is ours: a winner that still sees data asserts again, once a second, as one lost
 * Assert would otherwise mean three minutes of duplicates.
 */
final class AssertMachine {
  // Section 4.11.
  private static final long ASSERT_TIME = 180 * Timer.SECOND;
  private static final long RESEND_TIME = ASSERT_TIME - 3 * Timer.SECOND;
  private static final long DATA_INTERVAL = Timer.SECOND;

  /** Stands for the metric that beat a host's own machine. Nothing beats it. */
  private static final AssertMetric UNKNOWN = new AssertMetric(false, 0, 0);

  private enum State {
    NO_INFO,
    WINNER,
    LOSER
  }

  private enum Event {
    /** Data, or an inferior Assert, while we could assert; or our own metric has changed. */
    CHALLENGED,
    /**
     * An Assert that beats ours, and is from the winner if there is one, or beats its Assert too.
     */
    BEATEN,
    /** The winner is gone, or no longer beats us; or a Join was addressed to us. */
    WINNER_GONE,
    COULD_NOT_ASSERT,
    TIMER
  }

  /** The RFC's actions, each of which implies the next state. */
  enum Action {
    NONE,
    /** A1 and A3: send an Assert, and be the winner. */
    ASSERT,
    /** A2 and A6: store the winner, and be a loser. */
    LOSE,
    /** A4: send an AssertCancel, and have no information. */
    CANCEL,
    /** A5: have no information. */
    CLEAR
  }

  private static Action table(State state, Event event) {
    return switch (state) {
      case NO_INFO ->
          switch (event) {
            case CHALLENGED -> Action.ASSERT;
            case BEATEN -> Action.LOSE;
            default -> Action.NONE;
          };
      case WINNER ->
          switch (event) {
            case CHALLENGED, TIMER -> Action.ASSERT;
            case BEATEN -> Action.LOSE;
            case COULD_NOT_ASSERT -> Action.CANCEL;
            default -> Action.NONE;
          };
      case LOSER ->
          switch (event) {
            case BEATEN -> Action.LOSE;
            case WINNER_GONE, TIMER -> Action.CLEAR;
            default -> Action.NONE;
          };
    };
  }

  /** A router and its metric. */
  record Contender(Address router, AssertMetric metric) {
    boolean beats(Contender other) {
      return Metrics.beats(metric, router, other.metric, other.router);
    }
  }

  private record Loss(Contender winner, long at, boolean ofSourceTree) {}

  // When each was last asserted. Each map's timers are equally long, so it is in order of expiry.
  private final Map<Flow, Long> wins = new LinkedHashMap<>();
  private final Map<Flow, Loss> losses = new LinkedHashMap<>();

  /** Never later than any Assert Timer. */
  private final Timer nextExpiry = new Timer();

  private final AssertOutbox outbox;

  AssertMachine(AssertOutbox outbox) {
    this.outbox = outbox;
  }

  // Events.

  /**
   * Takes an Assert.
   *
   * @param named what the Assert names: for a (*,G), perhaps a source
   * @param ours what we assert, or would if we forwarded
   * @param couldAssert whether we do forward
   */
  Action receive(
      long now, Flow flow, Flow named, Contender theirs, Contender ours, boolean couldAssert) {
    // A (*,G) Assert takes no source from us, unless we are giving it up.
    boolean acceptable =
        theirs.beats(ours)
            && (!theirs.metric.rpt() || !flow.hasSource() || ours.metric.isReleasing());
    Loss loss = losses.get(flow);
    if (loss != null && loss.winner.router.equals(theirs.router) && !acceptable) {
      return on(now, flow, Event.WINNER_GONE, named, null);
    }
    if (acceptable
        && (loss == null
            || loss.winner.router.equals(theirs.router)
            || theirs.beats(loss.winner))) {
      return on(now, flow, Event.BEATEN, named, theirs);
    }
    return couldAssert && !acceptable ? on(now, flow, Event.CHALLENGED, named, null) : Action.NONE;
  }

  /** Takes another router's packet, which the Assert names so that an (S,G) winner sees it. */
  void dataArrived(long now, Flow flow, Flow packet) {
    Long asserted = wins.get(flow);
    if (asserted == null || now - asserted >= DATA_INTERVAL) {
      on(now, flow, Event.CHALLENGED, packet, null);
    }
  }

  /** Asserts unprovoked: our metric has changed, or downstream routers are to follow us. */
  void assertNow(long now, Flow flow) {
    on(now, flow, Event.CHALLENGED, flow, null);
  }

  /** Asserts for a (*,G) in the name of one source, even as a loser. */
  void probe(long now, Flow group, Flow source) {
    if (on(now, group, Event.CHALLENGED, source, null) == Action.NONE) {
      outbox.sendAssert(group, source);
    }
  }

  /** Takes our own new metric, or a peer's Assert, which ends a loss if it is better. */
  Action outbid(long now, Flow flow, Contender contender) {
    Loss loss = losses.get(flow);
    if (loss != null && contender.beats(loss.winner)) {
      return on(now, flow, Event.WINNER_GONE, flow, null);
    }
    return Action.NONE;
  }

  void couldNotAssert(long now, Flow flow) {
    if (!wins.isEmpty()) {
      on(now, flow, Event.COULD_NOT_ASSERT, flow, null);
    }
  }

  /** Takes the outcome from a host's own machine, which keeps the metric and the timer. */
  void hostLost(long now, Flow flow, Address winner) {
    // No expiry is set.
    losses.put(flow, new Loss(new Contender(winner, UNKNOWN), now, false));
  }

  /** Drops a flow's state without a word. */
  void forget(Flow flow) {
    if (!isEmpty()) {
      wins.remove(flow);
      losses.remove(flow);
    }
  }

  void clear() {
    wins.clear();
    losses.clear();
    nextExpiry.stop();
  }

  /** Drops the losses to these routers, and returns their flows. */
  List<Flow> winnersGone(Set<Address> gone) {
    List<Flow> flows =
        losses.entrySet().stream()
            .filter(loss -> gone.contains(loss.getValue().winner.router))
            .map(Map.Entry::getKey)
            .toList();
    flows.forEach(losses::remove);
    return flows;
  }

  boolean isDue(long now) {
    return nextExpiry.isRunning() && !nextExpiry.isPending(now);
  }

  /**
   * Runs the Assert Timers, and returns the flows whose loss has ended.
   *
   * @param anyoneListens whether any neighbour keeps Assert state; if none does, our wins lapse
   */
  List<Flow> advance(long now, boolean anyoneListens) {
    List<Flow> cleared = new ArrayList<>();
    nextExpiry.stop();
    if (!anyoneListens) {
      wins.clear();
    }
    while (!wins.isEmpty() && expires(now, wins.values().iterator().next() + RESEND_TIME)) {
      Flow flow = wins.keySet().iterator().next();
      on(now, flow, Event.TIMER, flow, null);
    }
    while (!losses.isEmpty() && expires(now, losses.values().iterator().next().at + ASSERT_TIME)) {
      Flow flow = losses.keySet().iterator().next();
      on(now, flow, Event.TIMER, flow, null);
      cleared.add(flow);
    }
    return cleared;
  }

  private boolean expires(long now, long deadline) {
    if (!Timer.reached(now, deadline)) {
      nextExpiry.setNoLaterThan(deadline);
    }
    return Timer.reached(now, deadline);
  }

  long earliest(long other) {
    return nextExpiry.earliest(other);
  }

  // Questions.

  boolean isEmpty() {
    return wins.isEmpty() && losses.isEmpty();
  }

  boolean isKnown(Flow flow) {
    return isWinner(flow) || losses.containsKey(flow);
  }

  boolean isWinner(Flow flow) {
    return !wins.isEmpty() && wins.containsKey(flow);
  }

  @Nullable Address lostTo(Flow flow) {
    Loss loss = losses.isEmpty() ? null : losses.get(flow);
    return loss == null ? null : loss.winner.router;
  }

  /** Whether that router has won with an (S,G) Assert, which unlike a (*,G)'s needs traffic. */
  boolean lostSourceTo(Flow flow, @Nullable Address router) {
    Loss loss = losses.get(flow);
    return loss != null && loss.winner.router.equals(router) && loss.ofSourceTree;
  }

  private Action on(long now, Flow flow, Event event, Flow named, @Nullable Contender winner) {
    State state =
        isWinner(flow) ? State.WINNER : losses.containsKey(flow) ? State.LOSER : State.NO_INFO;
    Action action = table(state, event);
    if (action != Action.NONE) {
      forget(flow);
    }
    if (action == Action.ASSERT) {
      wins.put(flow, now);
      nextExpiry.setNoLaterThan(now + RESEND_TIME);
    } else if (action == Action.LOSE) {
      losses.put(flow, new Loss(requireNonNull(winner), now, !winner.metric.rpt()));
      nextExpiry.setNoLaterThan(now + ASSERT_TIME);
    }
    if (action == Action.ASSERT || action == Action.CANCEL) {
      outbox.sendAssert(flow, named);
    }
    return action;
  }
}
