package io.pimdr.core.traffic;

import static io.pimdr.core.flow.Fact.COUNTED;
import static io.pimdr.core.flow.Fact.DUPLICATED;
import static io.pimdr.core.flow.Fact.OFFERED;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.SEEN;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.Fact.TREE_LOST;

import io.pimdr.codec.internal.Timer;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowInputs;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.traffic.Watch.Tree;

/**
 * Turns one read of a flow's counters into facts.
 *
 * <table>
 *   <caption>Which counters rise</caption>
 *   <tr><th>Upstream<th>LAN<th>On standby<th>While we forward
 *   <tr><td>yes<td>yes<td>All is well<td>Duplicates
 *   <tr><td>yes<td>no<td>Receivers are dark: we rescue the flow<td>All is well
 *   <tr><td>no<td>yes<td>Our tree is lost<td>Our tree is lost
 *   <tr><td>no<td>no<td>The source is silent<td>The source is silent, or a standby will tell us
 * </table>
 */
final class Verdicts {
  /** A source is silent after this long with no packet. It is also more than a join takes. */
  static final long SILENCE = 3 * Timer.SECOND;

  /** How long a lost tree must carry packets again, before we take the flow from who has it. */
  private static final long HOLD_DOWN = 5 * Timer.SECOND;

  /** Twice an ASIC's. While we forward a flow ourselves, waiting costs receivers no gap. */
  private static final long LONGEST_LAG = 2 * Timer.SECOND;

  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final FlowInputs inputs;
  private final Traffic.Listener listener;
  private long watchTime;
  private boolean uplinkUp = true;

  /** Whether the switch has shown us any flow, and so should show us a new one. */
  private boolean sighted;

  private boolean news;
  private boolean rescued;

  Verdicts(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      FlowInputs inputs,
      Traffic.Listener listener) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.inputs = inputs;
    this.listener = listener;
  }

  void setWatchTime(long watchTime) {
    this.watchTime = watchTime;
  }

  void setUplink(boolean up) {
    uplinkUp = up;
  }

  /** Returns, once, whether anything has changed for the rest of the interface. */
  boolean takeNews() {
    boolean was = news;
    news = false;
    return was;
  }

  /** Returns, once, whether we have found a flow dark. */
  boolean takeRescued() {
    boolean was = rescued;
    rescued = false;
    return was;
  }

  /** Counters that cannot be read leave what we knew of the traffic as it was. */
  void judge(long now, int slot, Watch watch, boolean counted) {
    followMove(now, slot, watch);
    judgeTree(now, slot, watch);
    sighted |= watch.lan.isKnownToRise();
    note(now, slot, SEEN, watch.lan.hasRisen() || (sighted && !watch.blind));
    note(now, slot, COUNTED, counted);
    if (counted) {
      boolean recent = watch.upstream.hasRisen() && now - watch.upstream.roseAt() < SILENCE;
      note(now, slot, SENDING, recent && watch.tree != Tree.LOST);
    } else if (table.is(slot, SENDING)) {
      watch.upstream.presumeRising(now);
    }
    if (table.forwards(slot)) {
      judgeRivals(now, slot, watch);
    } else {
      judgeForwarder(now, slot, watch);
    }
  }

  /** Takes the news that the plane no longer holds a flow, or that we have stopped. */
  void forget(long now, int slot) {
    note(now, slot, SEEN, false);
    note(now, slot, COUNTED, false);
    note(now, slot, SENDING, false);
  }

  void discount(long now, int slot, Watch watch) {
    watch.discountOthers();
    note(now, slot, DUPLICATED, false);
  }

  private void note(long now, int slot, Fact fact, boolean value) {
    if (table.is(slot, fact) != value) {
      machine.observe(now, slot, fact, value);
      news = true;
    }
  }

  private void followMove(long now, int slot, Watch watch) {
    if (watch.forwarding != table.forwards(slot)) {
      watch.setForwarding(table.forwards(slot));
      if (watch.upheld && table.isRescued(slot)) {
        // We must not answer a guess with a guess.
        watch.lan.distrust();
        watch.blind = true;
      } else if (!watch.forwarding && table.isRescued(slot) && watch.hasStalled(now)) {
        // It was our path, however briefly, and so the flow is to come back with it.
        setTree(now, slot, watch, Tree.LOST);
      }
    }
    watch.upheld = table.is(slot, Fact.UPHELD);
  }

  // Our tree.

  private void judgeTree(long now, int slot, Watch watch) {
    Tree tree =
        table.is(slot, READY) ? Tree.READY : table.is(slot, TREE_LOST) ? Tree.LOST : Tree.AWAITED;
    if (tree != watch.tree) {
      watch.setTree(now, tree);
    }
    boolean begun = tree != Tree.AWAITED && watch.upstream.isKnownToRise();
    if (watch.upstreamLacks(now, begun ? watchTime : SILENCE)) {
      setTree(now, slot, watch, Tree.LOST);
    } else if (tree != Tree.READY && uplinkUp && hasCome(now, slot, watch)) {
      setTree(now, slot, watch, Tree.READY);
    }
  }

  private boolean hasCome(long now, int slot, Watch watch) {
    if (watch.tree == Tree.AWAITED) {
      // A rise may be for a tree that we had before. With a silent source there is nothing to lose.
      boolean fresh = watch.hasPacketsSinceTree() || !watch.upstream.isKnownToRise();
      return (watch.upstream.rose() && fresh)
          || (now - watch.treeSince >= SILENCE && now - watch.lan.roseAt() >= SILENCE);
    }
    if (!watch.hasPacketsSinceTree()) {
      watch.treeSince = now;
      return false;
    }
    Delivery state = table.state(slot);
    boolean needed = state != Delivery.BEHIND && state != Delivery.SERVED;
    return watch.upstream.rose() && (needed || now - watch.treeSince >= HOLD_DOWN);
  }

  private void setTree(long now, int slot, Watch watch, Tree tree) {
    if (tree != watch.tree) {
      inputs.treeObserved(now, slot, tree == Tree.READY);
      news = true;
    }
    watch.setTree(now, tree);
  }

  // The LAN.

  /** We stand by, and judge whoever should be delivering the flow. */
  private void judgeForwarder(long now, int slot, Watch watch) {
    long patience = watch.lan.isKnownToRise() ? watchTime : SILENCE;
    if (watch.lanLacks(now, patience) && table.is(slot, SEEN) && uplinkUp && owners.isGraceful()) {
      rescue(now, slot, watch);
    }
  }

  /** We forward, and judge whoever does too, or has said so. */
  private void judgeRivals(long now, int slot, Watch watch) {
    if (watch.seesOthers()) {
      if (!table.is(slot, DUPLICATED)) {
        watch.beginSharing(now);
      }
      note(now, slot, DUPLICATED, true);
    }
    if (table.is(slot, DUPLICATED)) {
      // One source's packets say nothing of the rest of its group.
      boolean whole = watch.flow.hasSource() || watch.isMatched(now, watchTime);
      if (watch.lan.rose()) {
        listener.duplicated(now, slot, whole);
        news = true;
      } else if (watch.lanLacks(now, watchTime) || !table.is(slot, SENDING)) {
        note(now, slot, DUPLICATED, false);
      }
    } else if (!table.is(slot, OFFERED)) {
      watch.lan.excuse();
      note(now, slot, Fact.WAITED, false);
    } else if (watch.lanLacks(now, Math.max(3 * watchTime, LONGEST_LAG))) {
      rescue(now, slot, watch);
    } else if (watch.lanLacks(now, 2 * watchTime)) {
      note(now, slot, Fact.WAITED, true);
    }
  }

  private void rescue(long now, int slot, Watch watch) {
    setTree(now, slot, watch, Tree.READY);
    note(now, slot, SENDING, true);
    machine.rescue(now, slot);
    watch.lan.excuse();
    watch.discountOthers();
    watch.upheld = table.is(slot, Fact.UPHELD);
    news = true;
    rescued = true;
  }
}
