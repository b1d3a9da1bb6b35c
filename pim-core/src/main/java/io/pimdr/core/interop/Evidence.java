package io.pimdr.core.interop;

import static io.pimdr.core.flow.Delivery.BEHIND;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Delivery.WAITING;
import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.Problem;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.interop.AssertMachine.Action;
import io.pimdr.core.interop.AssertMachine.Contender;
import io.pimdr.core.report.Reporter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * When to stop for a router that makes no claims (F4). Its Assert is not evidence, as a router may
 * assert for a (*,G) before it has a tree. Its data is, for that source.
 */
public final class Evidence {
  private static final long LASTING = 5 * Timer.SECOND;

  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Settling settling;
  private final UnseenOwners unseen;
  private final PeerLinks peers;
  private final Reporter reporter;
  private final Duplicates duplicates = new Duplicates();
  private final Timer holdOff = new Timer();

  Evidence(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      AssertMachine asserts,
      AssertOutbox outbox,
      Settling settling,
      UnseenOwners unseen,
      PeerLinks peers,
      Reporter reporter) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.asserts = asserts;
    this.outbox = outbox;
    this.settling = settling;
    this.unseen = unseen;
    this.peers = peers;
    this.reporter = reporter;
  }

  // Asserts.

  /** Takes an Assert, and returns false if the limit on held-back sources refuses it. */
  public boolean receive(long now, Address from, Flow flow, AssertMetric metric) {
    Contender theirs = new Contender(from, metric);
    if (peers.exchangesClaims(from) && !mayBeItsHosts(from, flow)) {
      // Claims decide between us and it. But a winner that it beats has stopped.
      asserts.outbid(now, flow, theirs);
      return true;
    }
    if (metric.rpt() && Metrics.isReal(metric) && !peers.exchangesClaims(from)) {
      answersForSources(now, flow, from);
    }
    int slot = table.slotFor(flow);
    if (slot != NONE && metric.isReleasing()) {
      // An earlier release of ours covers the flow, so its data says nothing of the owner.
      settling.peerMayForward(now, slot);
    }
    if (slot != NONE && flow.equals(table.flow(slot))) {
      Action action = run(now, slot, flow, theirs);
      // RFC 7761 section 4.6.2: the (*,G) machine sees what the (S,G) machine has not answered.
      slot = action == Action.ASSERT || !metric.rpt() ? NONE : table.groupOf(flow);
    }
    if (slot == NONE) {
      return true;
    }
    boolean ofSource = !metric.rpt() || metric.isInfinite();
    if (!ofSource || !theirs.beats(ours(slot))) {
      // A cancel of one source is no cancel of the group, though it has the RPT bit.
      if (!ofSource || asserts.lostTo(table.flow(slot)) == null) {
        run(now, slot, flow, theirs);
      }
      return true;
    }
    return !table.forwards(slot) || loseSource(now, slot, flow, theirs);
  }

  /**
   * A host with its own Assert machine may forward for a Join that its router knows nothing of, and
   * so never claims. We note such a loss, and act on it only if no claim explains the duplicates.
   */
  private boolean mayBeItsHosts(Address peer, Flow flow) {
    int slot = table.slotFor(flow);
    return slot != NONE
        && peers.hasHostAsserts(peer)
        && (table.forwards(slot) || peer.equals(asserts.lostTo(table.flow(slot))));
  }

  /** A (*,G) winner answers a question about a source with an Assert that need not name it. */
  private void answersForSources(long now, Flow flow, Address from) {
    for (int source : table.sourcesOf(flow)) {
      if (table.state(source) == WAITING && table.isOnlyStandingBy(source)) {
        machine.yieldTo(now, source, from, false);
      } else {
        unseen.groupAnswered(source);
      }
    }
  }

  /** An (S,G) Assert beats our (*,G), but only for its source. */
  private boolean loseSource(long now, int group, Flow source, Contender theirs) {
    if (peers.exchangesClaims(theirs.router())
        || (table.covers(group) && !hasFreshData(now, group, theirs.router()))) {
      return true;
    }
    if (!take(now, source, theirs.router())) {
      return false;
    }
    asserts.receive(now, source, source, theirs, ours(group), false);
    return true;
  }

  private Action run(long now, int slot, Flow named, Contender theirs) {
    if (table.state(slot) == Delivery.NONE
        || (table.state(slot) == SERVED && table.isWanted(slot) && owners.isSilent(slot))) {
      return Action.NONE;
    }
    Action action =
        asserts.receive(now, table.flow(slot), named, theirs, ours(slot), table.delivers(slot));
    if (action == Action.CLEAR) {
      winnerGone(now, slot);
    } else if (action == Action.LOSE && !(theirs.metric().isReleasing() && table.is(slot, MINE))) {
      lost(now, slot, theirs.router());
    }
    return action;
  }

  private Contender ours(int slot) {
    int group = table.isWanted(slot) ? NONE : table.groupOf(table.flow(slot));
    return new Contender(
        owners.self(), Metrics.oursIfForwarding(table, group == NONE ? slot : group));
  }

  /** An (S,G) Assert needs the SPT bit, and so traffic. An owner obeys it, as RFC 7761 says. */
  private void lost(long now, int slot, Address winner) {
    if (table.forwards(slot) ? peers.exchangesClaims(winner) : table.is(slot, CLAIMED)) {
      // Claims will tell us: a peer that delivers it may beat that router, or be that router.
      return;
    }
    if (table.forwards(slot) && owners.isGraceful()) {
      if (table.delivers(slot) && settling.isUnsettled(now, winner.equals(owners.of(slot)))) {
        settling.defer(now, slot);
        outbox.greet();
        return;
      }
      boolean obeyed = table.is(slot, MINE) && table.flow(slot).hasSource();
      if (table.isRescued(slot) && table.is(slot, MINE)) {
        machine.setOffered(slot, !owners.config().hostAsserts());
        return;
      }
      if (!obeyed && (!hasFreshData(now, slot, winner) || table.carriesSendingSource(slot))) {
        return;
      }
    }
    machine.yieldTo(now, slot, winner, true);
  }

  /**
   * We assert on data, so an Assert within a round trip of data is from the router that sent it.
   */
  private boolean hasFreshData(long now, int slot, Address winner) {
    Duplicates.Run run = duplicates.of(table.flow(slot));
    return run != null
        && run.foreign()
        && now - run.last() <= settling.roundTrip()
        && !settling.isUnsettled(run.last(), winner.equals(owners.of(slot)));
  }

  /** Takes the end of a lost Assert. The owner forwards again; we do only if that is us. */
  void winnerGone(long now, int slot) {
    if (table.forwards(slot) || (table.is(slot, CLAIMED) && !table.is(slot, MINE))) {
      return;
    }
    if (table.is(slot, MINE) || !table.isWanted(slot)) {
      machine.nobodyDelivers(now, slot);
    } else {
      machine.setForwarder(slot, null);
      machine.await(now, slot, true);
    }
  }

  /** If a claim has stopped us, a peer's Assert was its router's after all. */
  void stopped(int slot) {
    if (peers.exchangesClaims(asserts.lostTo(table.flow(slot)))) {
      asserts.forget(table.flow(slot));
    }
  }

  /** Whether we have lost an Assert for a flow, and its winner may still be delivering. */
  public boolean hasLost(int slot) {
    Address winner = asserts.lostTo(table.flow(slot));
    // A peer that was out of reach when it won is now one to contest by claims.
    return winner != null && (!peers.exchangesClaims(winner) || peers.hasHostAsserts(winner));
  }

  /** Takes the end of a peer's claim to such a flow. The same router has most likely beaten it. */
  public void fallBackOnWinner(long now, int slot) {
    if (owners.config().hostAsserts()) {
      machine.yieldTo(now, slot, asserts.lostTo(table.flow(slot)), true);
    } else {
      machine.await(now, slot, true);
    }
  }

  /** Takes a loss from the host's own Assert machine. */
  public void hostLost(long now, Flow flow, Address winner) {
    int slot = table.slotFor(flow);
    if (slot == NONE || (peers.exchangesClaims(winner) && !mayBeItsHosts(winner, flow))) {
      asserts.forget(flow);
      return;
    }
    if (flow.equals(table.flow(slot))) {
      if (table.forwards(slot) || table.is(slot, MINE)) {
        asserts.hostLost(now, flow, winner);
        lost(now, slot, winner);
      }
    } else if (table.forwards(slot)
        && table.is(slot, MINE)
        && !peers.exchangesClaims(winner)
        && take(now, flow, winner)) {
      asserts.hostLost(now, flow, winner);
    }
  }

  /** Takes the end of a loss from the host's own machine. */
  public void hostCleared(long now, Flow flow) {
    if (asserts.lostTo(flow) != null) {
      asserts.forget(flow);
      winnerGone(now, table.find(flow));
    }
  }

  /** Notes an Assert that the host's own machine may answer. */
  public void hostHeardAssert(long now) {
    settling.assertedAsOwner(now);
  }

  /** Takes a metric of ours that is new or has changed (RFC 7761 section 4.6.1). */
  void metricChanged(long now, int slot) {
    Flow flow = table.flow(slot);
    if (asserts.lostTo(flow) == null) {
      if (table.is(slot, MINE) && !table.is(slot, CLAIMED)) {
        machine.nobodyDelivers(now, slot);
      }
    } else if (asserts.outbid(now, flow, ours(slot)) == Action.CLEAR) {
      if (table.delivers(slot)) {
        // The winner was releasing, and is waiting to hear that we are ready.
        asserts.assertNow(now, flow);
      }
      winnerGone(now, slot);
    }
  }

  // Data.

  /** F7: the successor of a draining DR lets it notice the duplicates, and stop by itself. */
  public void holdOffAsserts(long now, boolean on) {
    if (on) {
      holdOff.set(now + 2 * owners.config().helloPeriod().toNanos());
    } else {
      holdOff.stop();
    }
  }

  /** A router that only acts for a DR lets a real one assert, and so send its Hello, first. */
  private boolean isHoldingOff(int slot) {
    return (holdOff.isRunning() || owners.ownership().isActing())
        && table.is(slot, MINE)
        && !table.is(slot, JOINED);
  }

  /** Whether a peer has claimed a flow that we forward, or is to take it from us. */
  private boolean isSharedWithPeer(int slot) {
    return table.forwards(slot)
        && (peers.exchangesClaims(table.forwarder(slot))
            || (table.covers(slot) && peers.exchangesClaims(owners.of(slot))));
  }

  /** Whether the host's own machine is to ignore duplicates, as ours would. */
  public boolean suppressesAsserts(int slot) {
    return isHoldingOff(slot) || (isSharedWithPeer(slot) && !owners.isJoined(slot));
  }

  /** {@code whole} is false for packets of a (*,G) that may be of only some of its sources. */
  public void dataArrived(long now, Flow packet, boolean whole) {
    int slot = table.slotFor(packet);
    if (slot == NONE || !table.forwards(slot)) {
      return;
    }
    boolean foreign =
        !peers.exchangesClaims(table.forwarder(slot))
            && !settling.mayBePeers(now, slot)
            && (whole || rival(slot) == null);
    if (table.comesDownSharedTree(slot) && rival(slot) == null) {
      // RFC 7761 section 4.6.2: without the SPT bit, its data is the (*,G) machine's.
      slot = table.groupOf(packet);
    }
    Duplicates.Run run = duplicates.note(now, table.flow(slot), packet, foreign);
    long unexplained = now - run.unexplained().orElse(now);
    if ((unexplained >= LASTING || now - run.first() >= 3 * LASTING) && table.hasAnyTree(slot)) {
      reporter.notice(
          now, Problem.DUPLICATES, packet + "; its other forwarder ignores or misses what we say");
    }
    Address rival = rival(slot);
    if (foreign
        && rival != null
        && (!peers.exchangesClaims(rival)
            || (peers.hasHostAsserts(rival) && unexplained >= LASTING / 2))
        && !settling.isUnsettled(now, rival.equals(owners.of(slot)))) {
      Flow lost = table.flow(slot);
      take(now, packet, rival);
      followGroup(now, packet, rival);
      if (peers.exchangesClaims(rival)) {
        asserts.hostLost(now, lost, rival);
      }
    } else if (owners.config().hostAsserts()) {
      if (table.is(slot, MINE)) {
        settling.assertedAsOwner(now);
      }
    } else if (unexplained < timeToClaim(slot) && !asserts.isKnown(table.flow(slot))) {
      // Its claim may be on the way, and an Assert would leave state in every other make.
      settling.defer(now, slot);
    } else if (foreign) {
      assertOnData(now, slot, packet);
    }
  }

  /** One of ours that has just started speaks only when its counters have shown it a tree. */
  private long timeToClaim(int slot) {
    long read = table.is(slot, Fact.COUNTED) ? owners.config().watchTime().toNanos() : 0;
    return read + (owners.anyPeer() ? settling.roundTrip() : 0);
  }

  private void assertOnData(long now, int slot, Flow packet) {
    if (table.delivers(slot) && !isHoldingOff(slot) && !isSharedWithPeer(slot)) {
      asserts.dataArrived(now, table.flow(slot), packet);
    }
  }

  /** Data from before a router appeared says nothing of it. */
  void neighborAppeared() {
    duplicates.disownAll();
  }

  /** Takes a peer's statement, which explains the duplicates of that flow so far. */
  public void heardPeer(long now, Flow flow) {
    explain(now, table.slotFor(flow));
    for (int source : flow.hasSource() ? new int[0] : table.sourcesOf(flow)) {
      explain(now, source);
    }
  }

  private void explain(long now, int slot) {
    if (slot != NONE && table.forwards(slot)) {
      duplicates.explain(table.flow(slot));
      settling.peerMayForward(now, slot);
    }
  }

  /** Returns the router whose data we are waiting for, in order to stop. */
  private @Nullable Address rival(int slot) {
    Address winner = asserts.lostTo(table.flow(slot));
    if (!table.covers(slot) && table.is(slot, Fact.READY)) {
      return winner;
    }
    if (table.covers(slot) && (owners.isSilent(slot) || peers.isOneWay(owners.of(slot)))) {
      return owners.of(slot);
    }
    // A (*,G) winner forwards every source that it has not lost.
    return winner != null ? winner : asserts.lostTo(Flow.anySource(table.flow(slot).group()));
  }

  /** Leaves one flow, or one source of a group, to a router. Returns false at the limit. */
  private boolean take(long now, Flow packet, Address router) {
    int slot = table.slotFor(packet);
    slot = packet.equals(table.flow(slot)) ? slot : machine.singleOut(packet);
    if (slot != NONE) {
      machine.yieldTo(now, slot, router, true);
    }
    return slot != NONE;
  }

  /**
   * One source's data says nothing of its group. That goes when every source that the host knows to
   * be sending has, or when the rival answers for this one with the RPT bit: its shared tree is up.
   */
  private void followGroup(long now, Flow packet, Address rival) {
    int group = table.groupOf(packet);
    if (group == NONE || !table.forwards(group) || !rival.equals(rival(group))) {
      return;
    }
    if (haveAllSourcesMoved(group)) {
      machine.yieldTo(now, group, rival, true);
    } else if (table.delivers(group)) {
      duplicates.note(now, table.flow(group), packet, true);
      asserts.probe(now, table.flow(group), packet);
    }
  }

  /** Whether it is a (*,G) with sources that are known to send, and we have left them all. */
  boolean haveAllSourcesMoved(int slot) {
    Flow flow = table.flow(slot);
    int[] sources = flow.hasSource() ? new int[0] : table.sourcesOf(flow);
    int[] sending = Arrays.stream(sources).filter(each -> table.is(each, SENDING)).toArray();
    return sending.length > 0 && Arrays.stream(sending).allMatch(this::isTaken);
  }

  private boolean isTaken(int source) {
    return table.state(source) == SERVED || table.state(source) == BEHIND;
  }

  // Time.

  void advance(long now) {
    holdOff.expire(now);
    duplicates.advance(now);
    for (int slot : settling.advance(now)) {
      if (table.forwards(slot)) {
        reconsider(now, slot);
      }
    }
  }

  /** Looks again at a flow whose evidence came at a doubtful moment. */
  private void reconsider(long now, int slot) {
    Address winner = asserts.lostTo(table.flow(slot));
    Duplicates.Run run = duplicates.of(table.flow(slot));
    if (winner != null) {
      lost(now, slot, winner);
    } else if (run != null && run.foreign() && !table.is(slot, Fact.COUNTED)) {
      // Counters tell us again by themselves.
      assertOnData(now, slot, run.packet());
    }
  }

  long earliest(long other) {
    return holdOff.earliest(duplicates.earliest(settling.earliest(other)));
  }
}
