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
import static io.pimdr.core.flow.Delivery.FAILING;
import static io.pimdr.core.flow.Delivery.OWNING;
import static io.pimdr.core.flow.Delivery.PREPARING;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Delivery.UNSURE;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.plane.FlowInstaller;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs the table of {@link Delivery} for each flow, and does what each move calls for: a change to
 * the plane, a report to the other routers, and the same for a (*,G)'s sources.
 */
final class DeliveryMachine {
  private final FlowTable table;
  private final Owners owners;
  private final FlowInstaller installer;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Doubts doubts;
  private final Announcer announcer;
  private final Queries queries;

  /** Flows that have moved, until the {@link Watch} finds them at rest. */
  private final BitSet restless = new BitSet(0);

  private boolean stirred;

  /** Every router that is some flow's forwarder, so that a change in any other costs no search. */
  private final Set<Address> forwarders = new HashSet<>();

  DeliveryMachine(
      FlowTable table,
      Owners owners,
      FlowInstaller installer,
      AssertMachine asserts,
      AssertOutbox outbox,
      Doubts doubts,
      Announcer announcer,
      Queries queries) {
    this.table = table;
    this.owners = owners;
    this.installer = installer;
    this.asserts = asserts;
    this.outbox = outbox;
    this.doubts = doubts;
    this.announcer = announcer;
    this.queries = queries;
  }

  // Events.

  void fire(long now, int slot, Delivery.Event event) {
    enter(now, slot, table.state(slot).on(event));
  }

  /** Takes evidence that a router delivers a flow. {@code asOwner} is false if it only covers. */
  void deliveredBy(long now, int slot, Address router, boolean asOwner) {
    Address before = table.forwarder(slot);
    if (!table.state(slot).forwards() && before != null && !before.equals(router)) {
      doubts.overheardContest(now);
    }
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
    followLostGroup(now, slot);
  }

  /** Takes the end of a lost Assert. The owner forwards again; we do only if that is us. */
  void winnerGone(long now, int slot) {
    if (table.state(slot).forwards()) {
      return;
    }
    awaitOwner(slot);
    fire(now, slot, table.is(slot, MINE) || !table.isWanted(slot) ? NOBODY_DELIVERS : DOUBT);
  }

  /** An owner that reports will say when it stops. It may only be in a warm restart. */
  void lossExpired(long now, int slot) {
    if (table.state(slot) != SERVED || !owners.reports(table.forwarder(slot))) {
      winnerGone(now, slot);
    }
  }

  /** Puts a flow back to the start, as nobody wants it or we have stopped. */
  void withdraw(long now, int slot) {
    table.set(slot, MINE, false);
    table.set(slot, Fact.OWNER_CANNOT, false);
    table.setForwarder(slot, null);
    enter(now, slot, Delivery.NONE);
    outbox.release(slot);
    installer.touch(slot);
  }

  /** Notes that a flow's tree or route has changed, which its state may not show. */
  void treeChanged(long now, int slot) {
    fire(now, slot, table.is(slot, READY) ? TREE_READY : TREE_LOST);
    announcer.announce(slot);
    stir(slot);
    followLostGroup(now, slot);
  }

  void awaitOwner(int slot) {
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
    if (!next.forwards() && table.isAboutToDeliver(slot)) {
      // A slow plane will still send a few packets, which must not pass for another router's.
      outbox.report(slot);
    } else if (next.forwards() && before == BEHIND) {
      announcer.expectHandover(now);
    }
    table.setState(slot, next);
    installer.touch(slot);
    stir(slot);
    if (next.forwards() && !before.forwards()) {
      asserts.forget(flow);
    } else if (!next.forwards() && before.forwards()) {
      asserts.couldNotAssert(now, flow);
    }
    if (next == Delivery.NONE) {
      asserts.forget(flow);
    }
    if (next == OWNING && !asserts.isEmpty()) {
      // RFC 7761 section 4.6.1: what beat our cover may not beat our route.
      asserts.outbid(now, flow, new AssertMachine.Claim(owners.self(), table.route(slot)));
    }
    if (next == OWNING || next == COVERING) {
      table.setForwarder(slot, null);
      announcer.announce(slot);
    }
    if (before == OWNING && next == COVERING) {
      doubts.lostOwnership(now);
    } else if (next == COVERING && outbox.hasReaders() && owners.anyAsserts()) {
      // Another of ours may have stepped in too.
      doubts.mayBeForwarded(now, flow);
    }
    if (next == COVERING) {
      queries.want(now);
    }
    if (next == FAILING) {
      announcer.sayCannot(now, slot);
    }
    if (!flow.hasSource() && (next.forwards() != before.forwards() || next == OWNING)) {
      carrySources(now, slot, next.forwards());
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
  private void carrySources(long now, int group, boolean forwarded) {
    for (int slot : table.sourcesOf(table.flow(group))) {
      if (forwarded) {
        awaitSource(group, slot);
      }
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

  /** Forwards a held-back source with its group again, until someone claims it. */
  void bringBack(long now, int source) {
    awaitSource(table.groupOf(table.flow(source)), source);
    nobodyDelivers(now, source);
  }

  /** Our word on a group must wait until a slow plane has taken its source off standby. */
  private void awaitSource(int group, int source) {
    if (table.installed(source) == FlowState.STANDBY && table.delivers(group)) {
      installer.repeat(group);
      announcer.announce(group);
    }
  }

  /**
   * Until its own tree comes, a source may come down our shared tree, and we cannot vouch for it.
   */
  boolean wouldDuplicate(int slot) {
    return table.is(slot, IN_GROUP)
        && !table.is(slot, READY)
        && table.delivers(table.groupOf(table.flow(slot)));
  }

  /** Until it has its own tree, a source would bring back part of a group that we have lost. */
  void followLostGroup(long now, int source) {
    int group = table.groupOf(table.flow(source));
    boolean lost =
        group != NONE
            && (table.state(group) == BEHIND
                || (table.state(group) == UNSURE && table.is(group, MINE)));
    Address winner = lost ? table.forwarder(group) : null;
    if (winner != null && table.state(source).forwards() && !table.is(source, READY)) {
      deliveredBy(now, source, winner, false);
    }
  }

  /** Follows a forwarding batch with the reports that it calls for. */
  void installed(long now) {
    for (int slot = installer.pollRefused(); slot != NONE; slot = installer.pollRefused()) {
      announcer.sayCannot(now, slot);
      stir(slot);
    }
    announcer.reportBatch(now);
  }

  // News for the watch.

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
}
