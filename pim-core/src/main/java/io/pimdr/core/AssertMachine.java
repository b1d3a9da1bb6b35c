package io.pimdr.core;

import static io.pimdr.core.FlowTable.BLOCKED;
import static io.pimdr.core.FlowTable.MEMBER;
import static io.pimdr.core.FlowTable.NONE;
import static io.pimdr.core.FlowTable.OWNED;
import static io.pimdr.core.FlowTable.READY;
import static io.pimdr.core.FlowTable.RELEASING;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The transitions of the (S,G) and (*,G) Assert machines (RFC 7761 sections 4.6.1 and 4.6.2), for
 * flows with local receivers. {@link AssertSender} has their timers and messages.
 *
 * <pre>
 * State   Event                                  Next    Action
 * NoInfo  duplicate data, or an inferior Assert  Winner  A1: send an Assert
 * NoInfo  an acceptable Assert                   Loser   A6: store the winner
 * Winner  timer, data, or an inferior Assert     Winner  A3: send an Assert
 * Winner  a preferred Assert                     Loser   A2: store the winner
 * Winner  CouldAssert becomes false              NoInfo  A4: send an AssertCancel
 * Loser   a preferred Assert, or an acceptable
 *         one from the winner                    Loser   A2: store the winner
 * Loser   any other from the winner, timer, the
 *         winner goes, a role or metric changes  NoInfo  A5: forward again
 * </pre>
 *
 * <p>A releasing router that loses to the flow's owner has nothing more to track, and goes to
 * NoInfo. Any other winner may be about to learn that the flow is not its own. So its loser keeps
 * the tree, and if the winner is a newcomer, forwards for a round trip more (F5).
 */
final class AssertMachine {
  /** How many single sources of (*,G) flows we hold back for Asserts that we lost. */
  static final int MAX_BLOCKED_SOURCES = 10_000;

  /** Says who owns the flow in a slot. */
  @FunctionalInterface
  interface Owners {
    boolean isOwner(int slot, Address router);
  }

  private final FlowTable table;
  private final Owners owners;
  private final FlowInstaller installer;
  private final AssertSender sender;
  private final Map<Flow, AssertState> states = new LinkedHashMap<>();

  /** Every router that we have lost to, so that a change in any other costs no search. */
  private final Set<Address> winners = new HashSet<>();

  /** Runs while a neighbour that has just appeared cannot yet have heard us. */
  private final Timer newcomer = new Timer();

  private boolean hostAsserts;
  private boolean graceful;
  private boolean draining;

  AssertMachine(
      PimConfig config,
      FlowTable table,
      Owners owners,
      FlowInstaller installer,
      Reporter reporter) {
    this.table = table;
    this.owners = owners;
    this.installer = installer;
    this.sender = new AssertSender(config, reporter);
    reconfigure(config);
  }

  AssertSender sender() {
    return sender;
  }

  void reconfigure(PimConfig config) {
    sender.reconfigure(config);
    graceful = !config.releaseTimeout().isZero();
    if (config.hostAsserts() != hostAsserts) {
      hostAsserts = config.hostAsserts();
      List.copyOf(states.values()).forEach(this::toNoInfo);
    }
  }

  void setDraining(long now, boolean draining) {
    this.draining = draining;
    for (AssertState state : List.copyOf(states.values())) {
      if (table.has(state.slot, RELEASING)) {
        roleChanged(now, state.slot);
      }
    }
  }

  // Asserts from neighbours.

  /** Takes an Assert, and returns false if the limit on blocked sources refuses it. */
  boolean receive(long now, Address from, Flow flow, AssertMetric theirs) {
    int slot = table.find(flow);
    boolean tracked = slot != NONE && table.has(slot, OWNED | RELEASING | BLOCKED);
    if (tracked && receiveOn(now, slot, from, flow, theirs)) {
      return true;
    }
    // Section 4.6.2: the (*,G) machine sees only what the (S,G) machine has let pass.
    int shared = flow.hasSource() ? sharedSlot(flow) : NONE;
    if (shared == NONE) {
      return true;
    }
    // F4, unless it is about an (S,G) with an owner of its own, and so says nothing of the group.
    boolean endsRelease =
        table.has(shared, RELEASING)
            && (slot == NONE || !table.has(slot, MEMBER))
            && owners.isOwner(shared, from);
    if (theirs.rpt()
        || theirs.isInfinite()
        || (theirs.isReleasing() ? !table.has(shared, RELEASING) : endsRelease)) {
      receiveOn(now, shared, from, flow, theirs);
    } else if (!theirs.isReleasing()) {
      // An (S,G) Assert beats our (*,G), but only for its source.
      if (slot == NONE && table.size() - table.members() >= MAX_BLOCKED_SOURCES) {
        return false;
      }
      toLoser(now, slot == NONE ? table.add(flow) : slot, from, theirs);
    }
    return true;
  }

  /** Runs one flow's machine, and returns whether the Assert was an event for it. */
  private boolean receiveOn(long now, int slot, Address from, Flow named, AssertMetric theirs) {
    AssertState state = states.get(table.flow(slot));
    AssertMetric mine = metricOf(slot);
    // A (*,G) Assert takes no (S,G) flow from us, unless we are giving it up (F4).
    boolean comparable = !theirs.rpt() || !table.flow(slot).hasSource() || mine.isReleasing();
    boolean acceptable = comparable && beats(theirs, from, mine, sender.self());
    boolean yields = acceptable && table.has(slot, RELEASING);
    if (state != null
        && from.equals(state.lostTo)
        && (!acceptable || (theirs.isReleasing() && !table.has(slot, OWNED)))) {
      toNoInfo(state);
      // A releasing winner is waiting to hear from whoever forwards now.
      if (theirs.isReleasing() && !mine.isInfinite()) {
        receiveOn(now, slot, from, named, theirs);
      }
    } else if (yields && state != null && mayHaveCrossed(now, state, from, theirs)) {
      sender.afterCrossing(now, state);
    } else if (yields && relievesUs(slot, state, from, theirs)) {
      stopForwarding(slot);
    } else if (state != null && state.lostTo != null) {
      if (acceptable
          && (from.equals(state.lostTo) || beats(theirs, from, state.metric, state.lostTo))) {
        toLoser(now, slot, from, theirs);
      }
    } else if (acceptable) {
      toLoser(now, slot, from, theirs);
    } else if (!mine.isInfinite()) {
      sender.answer(now, toWinner(slot), named, theirs);
    } else {
      return false;
    }
    return true;
  }

  /** Whether this winner will go on until the owner forwards: it is the owner, or releases too. */
  private boolean relievesUs(
      int slot, @Nullable AssertState state, Address from, AssertMetric theirs) {
    return theirs.isReleasing() ? (state == null || state.isWinner()) : isFinal(slot, from);
  }

  /** A draining router may be switched off once it has stopped, so it must never start again. */
  private boolean isFinal(int slot, Address winner) {
    return draining || owners.isOwner(slot, winner);
  }

  /** Section 4.6.3, but a releasing metric loses to any other finite one (F4). */
  private static boolean beats(AssertMetric a, Address ofA, AssertMetric b, Address ofB) {
    if (a.isInfinite() || b.isInfinite()) {
      return !a.isInfinite();
    }
    if (a.isReleasing() != b.isReleasing()) {
      return b.isReleasing();
    }
    int order = a.compareTo(b);
    return order != 0 ? order < 0 : ofA.compareTo(ofB) > 0;
  }

  /** Whether its sender may have stopped for an Assert that we sent as owner. We then ask again. */
  private boolean mayHaveCrossed(long now, AssertState state, Address from, AssertMetric theirs) {
    return state.inFlight != null
        && state.crossing.isPending(now)
        && !beats(theirs, from, state.inFlight, sender.self());
  }

  // Local events.

  /** Returns the slot under which we put this flow's data on the LAN: its own, or its (*,G)'s. */
  int forwardingSlot(Flow flow) {
    int slot = table.find(flow);
    if (slot == NONE || installer.wanted(slot) == FlowState.IDLE) {
      slot = flow.hasSource() ? sharedSlot(flow) : NONE;
    }
    return (slot != NONE && installer.wanted(slot) == FlowState.FORWARD) ? slot : NONE;
  }

  void dataArrived(long now, int slot) {
    if (!hostAsserts && table.has(slot, READY) && !isLoser(slot)) {
      sender.dataArrived(now, toWinner(slot));
    }
  }

  /** Ends releasing and any Assert state, as we have no more to send or no reason to. */
  void stopForwarding(int slot) {
    table.set(slot, RELEASING, false);
    installer.touch(slot);
    AssertState state = states.get(table.flow(slot));
    if (state != null) {
      sender.cancel(state);
      toNoInfo(state);
    }
  }

  void metricChanged(long now, int slot) {
    AssertState state = states.get(table.flow(slot));
    if (state == null || hostAsserts) {
      return;
    }
    AssertMetric mine = metricOf(slot);
    if (state.lostTo == null) {
      if (!mine.equals(state.metric)) {
        sender.announce(now, state);
      }
    } else if (beats(mine, sender.self(), state.metric, state.lostTo)) {
      toNoInfo(state);
      // A releasing winner is waiting to hear that we are ready.
      if (state.metric.isReleasing()) {
        sender.announce(now, toWinner(slot));
      }
    }
  }

  /** F4 and F5: Assert state does not outlast the roles that caused it. */
  void roleChanged(long now, int slot) {
    AssertState state = states.get(table.flow(slot));
    if (state == null) {
      return;
    }
    if (state.lostTo != null && table.has(slot, RELEASING)) {
      if (isFinal(slot, state.lostTo)) {
        stopForwarding(slot);
      }
    } else if (table.has(slot, BLOCKED) || !table.has(slot, OWNED | RELEASING)) {
      stopForwarding(slot);
    } else {
      state.dataLimit.stop();
      metricChanged(now, slot);
    }
  }

  void rolesChanged(long now) {
    List.copyOf(states.values()).forEach(state -> roleChanged(now, state.slot));
  }

  void neighborAppeared(long now) {
    newcomer.set(now + sender.roundTrip());
  }

  /** F5: a winner that is deleted, restarts or changes its role may have stopped forwarding. */
  void forgetWinner(Address neighbor) {
    if (winners.remove(neighbor)) {
      states.values().stream()
          .filter(state -> neighbor.equals(state.lostTo))
          .toList()
          .forEach(this::toNoInfo);
    }
  }

  /** Takes the outcome from the host's own machine, which also keeps the timer. */
  void hostLost(Flow flow, Address winner) {
    int slot = table.find(flow);
    if (slot != NONE && table.has(slot, RELEASING)) {
      stopForwarding(slot);
    } else if (slot != NONE && table.has(slot, OWNED)) {
      block(store(slot, winner, AssertMetric.INFINITE));
    }
  }

  void clearLoss(Flow flow) {
    AssertState state = states.get(flow);
    if (state != null && !state.isWinner()) {
      toNoInfo(state);
    }
  }

  Optional<Address> winner(int slot) {
    AssertState state = states.get(table.flow(slot));
    return state == null
        ? Optional.empty()
        : Optional.of(state.lostTo != null ? state.lostTo : sender.self());
  }

  // Timers and messages.

  void advance(long now) {
    for (AssertState state = sender.firstDoneLingering(now); state != null; ) {
      block(state);
      sender.lost(now, state);
      state = sender.firstDoneLingering(now);
    }
    for (AssertState state = sender.firstExpired(now); state != null; ) {
      toNoInfo(state);
      state = sender.firstExpired(now);
    }
  }

  long earliest(long other) {
    return sender.earliest(other);
  }

  /** Sends what is due. Call it after the forwarding batch, whose outcome decides CouldAssert. */
  void sendDue(long now) {
    sender.sendQueued(now);
    for (AssertState state = sender.nextToSend(now); state != null; ) {
      if (!table.has(state.slot, OWNED | RELEASING) && sharedSlot(state.flow) == NONE) {
        // AssertTrackingDesired is false: the (*,G) that this source was held back from has gone.
        // This batch is over, so the source goes in the next, which must not be due already.
        sender.expire(now + 1, state);
      } else if (!state.isWinner()) {
        sender.probe(now, state);
      } else if (installer.isInstalledAs(state.slot, FlowState.FORWARD)) {
        sender.send(now, state, metricOf(state.slot));
      } else {
        // F3: to win with nothing on the LAN would be a black hole.
        stopClaiming(state);
      }
      state = sender.nextToSend(now);
    }
  }

  private void stopClaiming(AssertState state) {
    states.remove(state.flow);
    sender.stop(state);
  }

  // States.

  /** Returns my_assert_metric (section 4.6.3). CouldAssert needs a role and a ready tree (F3). */
  private AssertMetric metricOf(int slot) {
    if (table.has(slot, RELEASING)) {
      return AssertMetric.releasing(!table.flow(slot).hasSource());
    }
    return (table.has(slot, OWNED) && table.has(slot, READY))
        ? table.route(slot)
        : AssertMetric.INFINITE;
  }

  private int sharedSlot(Flow flow) {
    int slot = table.find(Flow.anySource(flow.group()));
    return (slot != NONE && table.has(slot, OWNED | RELEASING)) ? slot : NONE;
  }

  private AssertState toWinner(int slot) {
    AssertState state = states.get(table.flow(slot));
    return (state != null && state.isWinner()) ? state : store(slot, null, AssertMetric.INFINITE);
  }

  private void toLoser(long now, int slot, Address winner, AssertMetric metric) {
    AssertState previous = states.get(table.flow(slot));
    boolean onLan = table.has(slot, READY) && installer.wanted(slot) == FlowState.FORWARD;
    AssertState state = store(slot, winner, metric);
    if (onLan && graceful && newcomer.isPending(now)) {
      sender.linger(now, state, previous);
      return;
    }
    // An owner forwards as soon as it can, whatever a releasing router has said meanwhile.
    if (!metric.isReleasing()) {
      block(state);
    }
    sender.lost(now, state);
  }

  private boolean isLoser(int slot) {
    AssertState state = states.get(table.flow(slot));
    return state != null && !state.isWinner();
  }

  private void block(AssertState loser) {
    table.set(loser.slot, BLOCKED, true);
    installer.touch(loser.slot);
  }

  private AssertState store(int slot, @Nullable Address lostTo, AssertMetric metric) {
    Flow flow = table.flow(slot);
    AssertState previous = states.get(flow);
    if (previous != null) {
      toNoInfo(previous);
    }
    AssertState state = new AssertState(slot, flow, lostTo, metric);
    states.put(flow, state);
    if (lostTo != null) {
      winners.add(lostTo);
    }
    return state;
  }

  private void toNoInfo(AssertState state) {
    stopClaiming(state);
    table.set(state.slot, BLOCKED, false);
    installer.touch(state.slot);
  }
}
