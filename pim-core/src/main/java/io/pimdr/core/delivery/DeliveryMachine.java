package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Delivery.BEHIND;
import static io.pimdr.core.flow.Delivery.COVERING;
import static io.pimdr.core.flow.Delivery.Event.ASSIGNED;
import static io.pimdr.core.flow.Delivery.Event.CARRIED;
import static io.pimdr.core.flow.Delivery.Event.DOUBT;
import static io.pimdr.core.flow.Delivery.Event.NOBODY_DELIVERS;
import static io.pimdr.core.flow.Delivery.Event.OTHER_DELIVERS;
import static io.pimdr.core.flow.Delivery.Event.OWNER_DELIVERS;
import static io.pimdr.core.flow.Delivery.Event.TREE_LOST;
import static io.pimdr.core.flow.Delivery.Event.TREE_READY;
import static io.pimdr.core.flow.Delivery.Event.UNASSIGNED;
import static io.pimdr.core.flow.Delivery.FAILING;
import static io.pimdr.core.flow.Delivery.OWNING;
import static io.pimdr.core.flow.Delivery.PREPARING;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Delivery.UNSURE;
import static io.pimdr.core.flow.Fact.HELD;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.FlowState;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.asserts.Metrics;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.SlotSet;
import io.pimdr.core.plane.FlowInstaller;
import io.pimdr.core.roles.Ownership;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs the table of {@link Delivery} for each flow, and does what each move calls for: a change to
 * the plane, a report to the other routers, and the same for a (*,G)'s sources.
 */
final class DeliveryMachine {
  /** Outlasts two of the reminders of a router that waits for our word. */
  private static final long HANDOVER_TIME = 65 * Timer.SECOND;

  private final FlowTable table;
  private final Owners owners;
  private final FlowInstaller installer;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Doubts doubts;

  /** Flows that have moved, until the {@link Watch} finds them at rest. */
  private final BitSet restless = new BitSet(0);

  private boolean stirred;

  /** Flows that we may have begun to deliver, or to deliver in another role. */
  private final SlotSet begun = new SlotSet();

  /** Runs while a router may be waiting for us to deliver. Otherwise a new flow needs no report. */
  private final Timer handover = new Timer();

  /** Every router that is some flow's forwarder, so that a change in any other costs no search. */
  private final Set<Address> forwarders = new HashSet<>();

  private boolean queryWanted;

  DeliveryMachine(
      FlowTable table,
      Owners owners,
      FlowInstaller installer,
      AssertMachine asserts,
      AssertOutbox outbox,
      Doubts doubts) {
    this.table = table;
    this.owners = owners;
    this.installer = installer;
    this.asserts = asserts;
    this.outbox = outbox;
    this.doubts = doubts;
  }

  // What we deliver.

  boolean delivers(int slot) {
    return table.state(slot).forwards() && table.is(slot, READY) && table.isForwarding(slot);
  }

  /** Returns RFC 7761's my_assert_metric: infinite unless we deliver. */
  AssertMetric metric(int slot) {
    return delivers(slot) ? metricIfForwarding(slot) : AssertMetric.INFINITE;
  }

  AssertMetric metricIfForwarding(int slot) {
    if (!table.is(slot, READY)) {
      return AssertMetric.INFINITE;
    }
    return table.is(slot, MINE) ? table.route(slot) : Metrics.RELEASING;
  }

  /** Returns the slot that decides what becomes of a packet: its own, or its (*,G)'s. */
  int slotFor(Flow flow) {
    int slot = table.find(flow);
    return slot != NONE && table.state(slot) != Delivery.NONE ? slot : table.groupOf(flow);
  }

  // Events.

  void fire(long now, int slot, Delivery.Event event) {
    enter(now, slot, table.state(slot).on(event));
  }

  /** Takes evidence that a router delivers a flow. {@code asOwner} is false if it only covers. */
  void deliveredBy(long now, int slot, Address router, boolean asOwner) {
    setForwarder(slot, router);
    // Under a list that we cannot read, the owner is whoever says that it is.
    boolean owner =
        router.equals(owners.of(slot)) || (owners.reports(router) && !table.is(slot, IN_GROUP));
    fire(now, slot, asOwner && owner && !table.is(slot, MINE) ? OWNER_DELIVERS : OTHER_DELIVERS);
  }

  /** Does the same for one source of a (*,G) that we forward. Returns false at the limit. */
  boolean holdBack(long now, Flow source, Address router, boolean asOwner) {
    int slot = table.addUnwanted(source);
    if (slot != NONE) {
      table.set(slot, IN_GROUP, true);
      deliveredBy(now, slot, router, asOwner);
    }
    return slot != NONE;
  }

  void nobodyDelivers(long now, int slot) {
    awaitOwner(slot);
    fire(now, slot, NOBODY_DELIVERS);
  }

  /** Takes the end of a lost Assert. The owner forwards again; we do only if that is us. */
  void winnerGone(long now, int slot) {
    if (table.state(slot).forwards()) {
      return;
    }
    awaitOwner(slot);
    fire(now, slot, table.is(slot, MINE) || !table.isWanted(slot) ? NOBODY_DELIVERS : DOUBT);
  }

  /** Puts a flow back to the start, as nobody wants it or we have stopped. */
  void withdraw(long now, int slot) {
    table.set(slot, MINE, false);
    table.setForwarder(slot, null);
    enter(now, slot, Delivery.NONE);
    asserts.forget(table.flow(slot));
    outbox.cancelReport(slot);
    installer.touch(slot);
  }

  /** Notes that a flow's tree or route has changed, which its state may not show. */
  void treeChanged(long now, int slot) {
    fire(now, slot, table.is(slot, READY) ? TREE_READY : TREE_LOST);
    begun.add(slot);
    stir(slot);
  }

  // Owners.

  /**
   * What has become of the other routers.
   *
   * @param gone those that have been deleted or have restarted, and so forward nothing
   * @param demoted those that make no reports, and may have dropped any flow that they do not own
   * @param backup whether we take over at once from one that is gone, as the DR and BDR do (F6)
   */
  record Change(Set<Address> gone, Set<Address> demoted, boolean backup) {
    static final Change NONE = new Change(Set.of(), Set.of(), false);
  }

  /** Decides afresh whose one flow is. */
  void assign(long now, int slot) {
    assign(now, slot, Change.NONE);
  }

  /** Does so for all flows. */
  void assignAll(long now, Change change) {
    expectHandover(now);
    installer.touchAll();
    forwarders.clear();
    Ownership ownership = owners.ownership();
    boolean allOurs =
        ownership.isDr()
            && !ownership.isBalanced()
            && !table.hasGroupsAndSources()
            && asserts.isEmpty();
    for (int slot = 0, next; slot < table.end(); slot = next) {
      next = allOurs ? table.runEnd(slot, table.end()) : slot + 1;
      if (allOurs && isOnStandby(slot)) {
        // The takeover that receivers wait for: ASSIGNED and TREE_READY, for a run at a time.
        table.set(slot, MINE, true);
        table.setState(slot, table.state(slot).on(ASSIGNED).on(TREE_READY));
        table.copyOverRun(slot, next);
        continue;
      }
      for (int each = slot; each < next; each++) {
        if (table.isUsed(each)) {
          assign(now, each, change);
        }
      }
    }
  }

  private boolean isOnStandby(int slot) {
    return table.is(slot, READY)
        && table.isWanted(slot)
        && (table.state(slot) == SERVED || table.state(slot) == UNSURE);
  }

  private void assign(long now, int slot, Change change) {
    if (!owners.ownership().isRunning()) {
      withdraw(now, slot);
      return;
    }
    Delivery before = table.state(slot);
    // OWNING has no forwarder, though the takeover above leaves the old one in the table.
    Address forwarder = before == OWNING ? null : table.forwarder(slot);
    boolean gone = forwarder != null && change.gone.contains(forwarder);
    boolean lost =
        gone
            || (forwarder != null
                && change.demoted.contains(forwarder)
                && !forwarder.equals(owners.of(slot)));
    setForwarder(slot, lost ? null : forwarder);
    boolean wasMine = table.is(slot, MINE);
    table.set(slot, MINE, owners.isOurs(slot));
    if (!table.isWanted(slot)) {
      if (lost) {
        nobodyDelivers(now, slot);
      }
    } else if (table.is(slot, MINE)) {
      // A flow that we have lost in a contest stays lost until the winner says otherwise.
      if (!wasMine || lost) {
        fire(now, slot, ASSIGNED);
      }
      if (lost) {
        fire(now, slot, NOBODY_DELIVERS);
      } else if (before == Delivery.NONE) {
        followLostGroup(now, slot);
      }
    } else {
      leave(now, slot, gone, change.backup);
    }
  }

  private void leave(long now, int slot, boolean gone, boolean backup) {
    Delivery before = table.state(slot);
    boolean carried =
        (before == Delivery.NONE || before.forwards())
            && (table.is(slot, IN_GROUP)
                || (table.is(slot, HELD) && table.installed(slot) == FlowState.FORWARD));
    boolean ready = table.is(slot, READY);
    if (carried || (gone && (table.is(slot, IN_GROUP) || (ready && backup)))) {
      fire(now, slot, CARRIED);
    } else if (gone && before == BEHIND && (ready || !owners.isSilent(slot))) {
      nobodyDelivers(now, slot);
    } else {
      fire(now, slot, UNASSIGNED);
    }
    if (table.state(slot) == COVERING) {
      // The owner may be new, and must hear of us to answer.
      begun.add(slot);
      return;
    }
    Address forwarder = table.forwarder(slot);
    if (forwarder == null || !forwarder.equals(owners.of(slot)) || before != SERVED) {
      fire(now, slot, DOUBT);
      stir(slot);
    }
    if (forwarder == null || owners.isSilent(slot)) {
      awaitOwner(slot);
    }
    if (gone) {
      // Nobody delivers it, so a new owner that is alive speaks at once.
      table.setAge(slot, Watch.FIRST_QUESTION);
    }
  }

  private void awaitOwner(int slot) {
    setForwarder(slot, table.is(slot, MINE) || !table.isWanted(slot) ? null : owners.of(slot));
  }

  void setForwarder(int slot, @Nullable Address router) {
    table.setForwarder(slot, router);
    if (router != null) {
      forwarders.add(router);
    }
  }

  Set<Address> forwarders() {
    return forwarders;
  }

  // Moves.

  private void enter(long now, int slot, Delivery target) {
    Delivery before = table.state(slot);
    Delivery next = settled(slot, target);
    if (next == before) {
      return;
    }
    Flow flow = table.flow(slot);
    table.setState(slot, next);
    installer.touch(slot);
    stir(slot);
    if (next.forwards() && !before.forwards()) {
      asserts.forget(flow);
    } else if (!next.forwards() && before.forwards()) {
      asserts.couldNotAssert(now, flow);
    }
    if (next == OWNING || next == COVERING) {
      table.setForwarder(slot, null);
      begun.add(slot);
    }
    if (before == OWNING && next == COVERING) {
      doubts.lostOwnership(now);
    } else if (next == COVERING
        && outbox.hasReaders()) { // Whatever made us step in may have made another router do so.
      doubts.heardCover(now);
    }
    queryWanted |= next == COVERING;
    if (next == FAILING) {
      sayCannot(now, slot);
    }
    if (!flow.hasSource()
        && (next.forwards() != before.forwards() || (next == OWNING && before != COVERING))) {
      carrySources(now, flow, next.forwards());
    }
  }

  /** Passes through the states whose next event is a fact already. */
  private Delivery settled(int slot, Delivery state) {
    boolean mine = table.is(slot, MINE);
    if (!table.isWanted(slot) && (state.forwards() || state == PREPARING)) {
      return Delivery.NONE;
    }
    state = mine && state == PREPARING ? state.on(ASSIGNED) : state;
    state = table.is(slot, READY) ? state.on(TREE_READY) : state;
    state = table.is(slot, IN_GROUP) && state == PREPARING ? state.on(CARRIED) : state;
    boolean unasked = state == PREPARING || state == UNSURE || state == BEHIND;
    if (!mine && (state == COVERING ? !owners.isGraceful() : unasked && owners.isSilent(slot))) {
      return state.on(OWNER_DELIVERS);
    }
    return state;
  }

  /**
   * A source on standby is cut out of its group. The router that we left it to may have had it only
   * by the group that we are now taking, so it goes with the group until someone claims it again.
   */
  private void carrySources(long now, Flow group, boolean forwarded) {
    for (int slot : table.sourcesOf(group)) {
      table.set(slot, IN_GROUP, forwarded);
      installer.touch(slot);
      if (!table.isWanted(slot)) {
        withdraw(now, slot);
      } else if (forwarded) {
        fire(now, slot, table.is(slot, MINE) ? ASSIGNED : CARRIED);
      } else if (!table.is(slot, READY) && table.state(slot) == COVERING) {
        fire(now, slot, TREE_LOST);
      } else {
        followLostGroup(now, slot);
      }
    }
  }

  /** Until it has its own tree, a source would bring back part of a group that we have lost. */
  private void followLostGroup(long now, int source) {
    int group = table.groupOf(table.flow(source));
    Address winner = group != NONE && table.state(group) == BEHIND ? table.forwarder(group) : null;
    if (winner != null && table.state(source).forwards() && !table.is(source, READY)) {
      deliveredBy(now, source, winner, false);
    }
  }

  // Reports.

  /** Has us say that we deliver a flow, if we do once the batch is through. */
  void announce(int slot) {
    begun.add(slot);
  }

  void sayCannot(long now, int slot) {
    outbox.report(slot);
    expectHandover(now);
  }

  void expectHandover(long now) {
    handover.set(now + HANDOVER_TIME);
  }

  /** Queues the reports that the latest forwarding batch calls for. */
  void reportBatch(long now) {
    installer.takeRefused(
        slot -> {
          sayCannot(now, slot);
          stir(slot);
        });
    boolean read = outbox.hasReaders();
    installer.takeInForce(read ? begun : null);
    for (int slot = begun.poll(); slot != NONE; slot = begun.poll()) {
      if (!delivers(slot)) {
        continue;
      }
      if (!table.flow(slot).hasSource()) {
        doubts.claimedGroup(now);
      }
      boolean joined = table.is(slot, JOINED);
      if (table.state(slot) == COVERING) {
        freeLosers(now, slot);
      }
      if (asserts.isWinner(table.flow(slot)) || (read && joined)) {
        asserts.claim(now, table.flow(slot));
      }
      if (joined || handover.isPending(now) || table.state(slot) == COVERING) {
        outbox.report(slot);
      }
    }
  }

  /**
   * The new owner may have lost an Assert to us. It has then pruned its tree, so that no metric of
   * ours is inferior to its own, and only a cancel frees it (RFC 7761 section 4.6.1).
   */
  void freeLosers(long now, int slot) {
    Flow flow = table.flow(slot);
    if (owners.isSilent(slot)
        && (asserts.isWinner(flow) || (outbox.hasReaders() && outbox.mayHaveLosers(now)))) {
      outbox.sendCancel(flow);
    }
  }

  // News for the other parts.

  void stir(int slot) {
    table.setAge(slot, 0);
    restless.set(slot);
    stirred = true;
  }

  /** Has the trees watched that we begin to build for other routers' flows. */
  void watchStandby() {
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.state(slot) == SERVED || table.state(slot) == UNSURE) {
        stir(slot);
      }
    }
  }

  BitSet restless() {
    return restless;
  }

  boolean takeStirred() {
    boolean was = stirred;
    stirred = false;
    return was;
  }

  void wantQuery() {
    queryWanted = true;
  }

  boolean takeQueryWanted() {
    boolean was = queryWanted;
    queryWanted = false;
    return was;
  }
}
