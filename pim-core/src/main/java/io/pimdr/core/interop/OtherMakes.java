package io.pimdr.core.interop;

import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowNotices;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.hello.HelloScheduler;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.hello.NeighborTable;
import io.pimdr.core.report.Reporter;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the Assert machine in step with the flows, and ends what an owner of another make never
 * confirms. What such a router says and sends goes to {@link #evidence}.
 */
public final class OtherMakes {
  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final NeighborTable neighbors;
  private final FlowNotices notices;
  private final Settling settling;
  private final AssertOutbox outbox;
  private final AssertMachine asserts;
  private final Evidence evidence;
  private final UnseenOwners unseen;

  /** Each new owner gets the whole time to build its trees, so one timer serves all flows. */
  private final Timer failsafe = new Timer();

  /** Runs until a new DR has had the time to hear of it, and to begin to register. */
  private final Timer newDr = new Timer();

  public OtherMakes(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      NeighborTable neighbors,
      FlowNotices notices,
      PeerLinks peers,
      Reporter reporter) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.neighbors = neighbors;
    this.notices = notices;
    settling = new Settling(table, owners);
    outbox = new AssertOutbox(table, owners, neighbors, settling, reporter);
    asserts = new AssertMachine(outbox);
    unseen = new UnseenOwners(table, owners, machine, asserts, outbox, settling);
    evidence =
        new Evidence(table, owners, machine, asserts, outbox, settling, unseen, peers, reporter);
  }

  public Evidence evidence() {
    return evidence;
  }

  public void reconfigure(long now, boolean assertMachineChanged) {
    outbox.reconfigure();
    if (assertMachineChanged) {
      asserts.clear();
    }
    if (failsafe.isRunning()) {
      failsafe.setNoLaterThan(now + owners.config().releaseTimeout().toNanos());
    }
  }

  public void stop() {
    asserts.clear();
    outbox.clear();
  }

  // Neighbours and roles.

  public void neighborAppeared(long now, boolean isPeer) {
    settling.neighborAppeared(now, isPeer);
    evidence.neighborAppeared();
  }

  /** Drops our losses to routers that may have stopped (F5), and returns their flows. */
  public List<Flow> winnersGone(Set<Address> routers) {
    return routers.isEmpty() ? List.of() : asserts.winnersGone(routers);
  }

  public void ownersChanged(long now) {
    if (owners.isGraceful() && owners.ownership().isRunning()) {
      failsafe.set(now + owners.config().releaseTimeout().toNanos());
    } else {
      failsafe.stop();
    }
  }

  /** Takes a change in our own Hello that may win us flows. */
  public void standingMayRise(long now) {
    settling.challengedOwner(now);
  }

  public void drChanged(long now) {
    newDr.set(now + settling.roundTrip());
  }

  /** Whether a DR that tells us nothing has had the time to begin to register. */
  public boolean hasDrSettled() {
    return !newDr.isRunning();
  }

  // Our flows.

  public void moved(long now, int slot, Delivery before) {
    unseen.moved(slot);
    if (table.forwards(slot) || table.state(slot) == Delivery.NONE) {
      asserts.couldNotAssert(now, table.flow(slot));
      asserts.forget(table.flow(slot));
    } else if (before == Delivery.FORWARDING) {
      asserts.couldNotAssert(now, table.flow(slot));
      evidence.stopped(slot);
    }
    if (table.covers(slot) && owners.anyPeer()) {
      // Another of ours may have stepped in too.
      settling.peerMayForward(now, slot);
    }
  }

  public void reranked(long now, int slot, boolean wasMine) {
    Flow flow = table.flow(slot);
    if (!table.is(slot, READY)) {
      asserts.couldNotAssert(now, flow);
      return;
    }
    if (table.forwards(slot) && asserts.lostTo(flow) != null && owners.anyPeer()) {
      // We begin as a loser, and one of ours may have stepped in for the winner too.
      settling.peerMayForward(now, slot);
    }
    if (wasMine && table.covers(slot)) {
      settling.lostOwnership(now);
    }
    unseen.reranked(now, slot);
    evidence.metricChanged(now, slot);
    if (asserts.isWinner(flow) || (Metrics.insists(table, slot) && owners.isSilent(slot))) {
      assertAgain(now, slot);
    }
  }

  /**
   * The new owner may have lost an Assert to us. It has then pruned its tree, so that no metric of
   * ours is inferior to its own, and only a cancel frees it (RFC 7761 section 4.6.1).
   */
  private void assertAgain(long now, int slot) {
    if (table.covers(slot) && owners.isSilent(slot) && !Metrics.insists(table, slot)) {
      outbox.sendCancel(table.flow(slot));
    }
    asserts.assertNow(now, table.flow(slot));
  }

  /** A peer has left us a flow that was joined through it. The Joins follow the Assert winner. */
  public void attractJoins(long now, Flow flow) {
    int slot = table.slotFor(flow);
    if (slot != NONE && table.delivers(slot)) {
      asserts.assertNow(now, table.flow(slot));
    }
  }

  /** Asks who delivers one flow. A DR that ignores our request for a Hello must answer this. */
  public void provokeDr() {
    IntStream.range(0, table.end())
        .filter(slot -> table.is(slot, READY))
        .findFirst()
        .ifPresent(slot -> outbox.sendAssert(table.flow(slot), table.flow(slot)));
  }

  /** Visits a flow that is not at rest, since any Assert may be lost. */
  public void unsettled(long now, int slot, boolean due, boolean periodic) {
    Flow flow = table.flow(slot);
    if (!table.covers(slot)) {
      askWinner(now, slot, due, periodic);
    } else if (!failsafe.isRunning() && owners.mayBeSilent(slot) && !mustGoOn(slot)) {
      if (!evidence.haveAllSourcesMoved(slot) && !table.is(slot, Fact.COUNTED)) {
        notices.gaveUp(now, slot);
      }
      machine.yieldTo(now, slot, owners.of(slot), true);
    } else if ((table.isRescued(slot) || !failsafe.isRunning()) && unseen.covers(slot)) {
      unseen.visit(slot, due);
    } else if (due && asserts.isWinner(flow)) {
      assertAgain(now, slot);
    }
  }

  /** Any Assert winner answers an infinite metric, so a lost AssertCancel does not cost 180 s. */
  private void askWinner(long now, int slot, boolean due, boolean periodic) {
    Flow flow = table.flow(slot);
    Address loss = asserts.lostTo(flow);
    Address winner = loss != null ? loss : table.forwarder(slot);
    // A host's own machine keeps the timer of its losses.
    if (table.is(slot, CLAIMED)
        || winner == null
        || (loss == null ? owners.isPeer(winner) : owners.config().hostAsserts())) {
      return;
    }
    if (periodic && table.state(slot) == Delivery.BEHIND) {
      machine.await(now, slot, false);
    }
    if (table.state(slot) == Delivery.WAITING && (due || periodic)) {
      outbox.sendAssert(flow, flow);
    }
  }

  /**
   * The failsafe does not end traffic that we know of. For a host that never reports duplicates,
   * the owner's (S,G) Assert has to do.
   */
  private boolean mustGoOn(int slot) {
    Flow flow = table.flow(slot);
    if (table.is(slot, SENDING) || table.is(slot, JOINED) || table.isRescued(slot)) {
      return notices.hasSeenDataArrived()
          || !flow.hasSource()
          || !asserts.lostSourceTo(flow, owners.of(slot));
    }
    return table.carriesSendingSource(slot);
  }

  // Outputs and time.

  public void send(long now, HelloScheduler hellos) {
    outbox.flush(now, hellos, asserts);
  }

  /** Runs the timers, and returns whether the failsafe has run out. */
  public boolean advance(long now) {
    newDr.expire(now);
    evidence.advance(now);
    if (asserts.isDue(now)) {
      for (Flow flow : asserts.advance(now, neighbors.any(Neighbor::keepsAssertState))) {
        evidence.winnerGone(now, table.find(flow));
      }
    }
    return failsafe.expire(now);
  }

  public long earliest(long other) {
    long first = evidence.earliest(asserts.earliest(newDr.earliest(failsafe.earliest(other))));
    return owners.ownership().isRunning() ? outbox.earliest(first) : first;
  }

  // Questions.

  public boolean hasAssertState() {
    return !asserts.isEmpty();
  }

  public @Nullable Address assertWinner(int slot) {
    Flow flow = table.flow(slot);
    Address winner = asserts.isWinner(flow) ? owners.self() : asserts.lostTo(flow);
    return winner == null && table.is(slot, MINE) && !table.forwards(slot)
        ? table.forwarder(slot)
        : winner;
  }
}
