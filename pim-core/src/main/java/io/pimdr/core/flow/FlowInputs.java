package io.pimdr.core.flow;

import static io.pimdr.core.flow.Fact.HELD;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.RECEIVERS;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.Fact.TREELESS;
import static io.pimdr.core.flow.Fact.TREE_LOST;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the host says of flows: who wants them, and what has become of their trees. */
public final class FlowInputs {
  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final Assignment assignment;
  private final DeliveryMachine.Listener listener;
  private final FlowNotices notices;
  private boolean counting;
  private boolean anyTree;
  private boolean rpMoved;

  public FlowInputs(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      Assignment assignment,
      DeliveryMachine.Listener listener,
      FlowNotices notices) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.assignment = assignment;
    this.listener = listener;
    this.notices = notices;
  }

  /** Notes that a flow has receivers or a Join, and returns false if the flow limit refuses it. */
  public boolean add(long now, Flow flow, @Nullable Address rp, boolean join) {
    int slot = table.find(flow);
    boolean known = slot != NONE && table.isTracked(slot);
    int limit = owners.config().maxFlows();
    if (!known
        && (table.tracked() >= limit
            || (slot == NONE && table.size() >= limit + FlowTable.MAX_UNWANTED))) {
      notices.refused(now, flow);
      return false;
    }
    slot = table.add(flow);
    Fact reason = join ? JOINED : RECEIVERS;
    boolean moved = known && !Objects.equals(rp, table.rp(slot));
    if (moved || !table.is(slot, reason)) {
      table.setRp(slot, rp);
      table.set(slot, reason, true);
      want(now, slot);
      rpMoved |= moved;
    }
    // RFC 7761 section 4.6.1: the downstream router has not heard the winner, so contest it again.
    if (join && table.state(slot) != Delivery.NONE) {
      machine.start(now, slot);
    }
    return true;
  }

  /** Returns, once, whether a new RP may have given some flow a new owner. */
  public boolean takeRpMoved() {
    boolean was = rpMoved;
    rpMoved = false;
    return was;
  }

  public void remove(long now, Flow flow, boolean join) {
    int slot = table.find(flow);
    if (slot != NONE && table.is(slot, join ? JOINED : RECEIVERS)) {
      table.set(slot, join ? JOINED : RECEIVERS, false);
      table.set(slot, HELD, false);
      want(now, slot);
    }
  }

  /** Follows a change in who wants a flow. A (*,G) bears on whose its sources are. */
  private void want(long now, int slot) {
    Flow flow = table.flow(slot);
    int group = table.groupOf(flow);
    table.set(slot, IN_GROUP, group != NONE && table.forwards(group));
    if (table.isWanted(slot)) {
      assignment.assign(now, slot);
      listener.touched(slot);
    } else {
      machine.drop(now, slot);
    }
    if (!flow.hasSource()) {
      Arrays.stream(table.sourcesOf(flow)).forEach(source -> assignment.assign(now, source));
    }
  }

  /** Takes the route of a tree that is ready. */
  public void treeReady(long now, Flow flow, AssertMetric route) {
    notices.sawTreeReady();
    int slot = treeSlot(flow);
    if (slot == NONE || (table.is(slot, READY) && route.equals(table.route(slot)))) {
      return;
    }
    table.setRoute(slot, route);
    if (counting && !table.is(slot, READY)) {
      awaitTree(slot);
    } else {
      setTree(now, slot, true);
    }
  }

  /** With counters, the host's word only ends a loss: the packets say when the tree has come. */
  private void awaitTree(int slot) {
    table.set(slot, TREE_LOST, false);
    table.set(slot, TREELESS, false);
  }

  /** Takes what the counters say of a tree. */
  public void treeObserved(long now, int slot, boolean ready) {
    if (ready) {
      setTree(now, slot, true);
    } else {
      treeLost(now, table.flow(slot));
    }
  }

  public void treeLost(long now, Flow flow) {
    int slot = treeSlot(flow);
    if (slot != NONE && !table.is(slot, TREE_LOST)) {
      if (table.forwards(slot) && table.is(slot, READY)) {
        notices.lostTree(now, flow);
      }
      setTree(now, slot, false);
    }
  }

  private void setTree(long now, int slot, boolean ready) {
    anyTree |= ready;
    table.set(slot, READY, ready);
    table.set(slot, TREE_LOST, !ready);
    table.set(slot, TREELESS, !ready);
    if (owners.ownership().isRunning()) {
      machine.treeChanged(now, slot);
    }
  }

  public void uplinkChanged(long now, boolean up) {
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.isUsed(slot) && !up) {
        treeLost(now, table.flow(slot));
      } else if (table.isUsed(slot) && counting) {
        awaitTree(slot);
      }
    }
  }

  /** A report about a tree that we have pruned since is stale. */
  private int treeSlot(Flow flow) {
    int slot = table.find(flow);
    return slot != NONE && table.installed(slot) != FlowState.IDLE ? slot : NONE;
  }

  /** Begins a new life, in which we have had only the trees that we have now. */
  public void start(boolean counting) {
    this.counting = counting;
    if (counting) {
      notices.sawTreeReady();
      notices.sawDataArrived();
    }
    anyTree = IntStream.range(0, table.end()).anyMatch(slot -> table.is(slot, READY));
  }

  public boolean hasHadTree() {
    return anyTree;
  }

  public void setSending(long now, Flow flow, boolean sending) {
    if (sending) {
      notices.sawTraffic();
    }
    int slot = sending && table.groupOf(flow) != NONE ? table.addUnwanted(flow) : table.find(flow);
    if (slot != NONE && !table.is(slot, Fact.COUNTED)) {
      machine.observe(now, slot, SENDING, sending);
    }
  }

  public void setRank(Flow flow, int rank) {
    int slot = table.find(flow);
    if (slot != NONE) {
      table.setRank(slot, rank);
    }
  }

  /** Says whether an entry from before a restart counts as wanted, until {@link #releaseHeld}. */
  public void hold(long now, int slot, boolean held) {
    table.set(slot, HELD, held);
    if (owners.ownership().isRunning()) {
      want(now, slot);
    }
  }

  /** Drops the entries whose receivers have not reported, and names those that we forwarded. */
  public void releaseHeld(long now, Consumer<Flow> dropped) {
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.is(slot, HELD)) {
        table.set(slot, HELD, false);
        if (!table.isWanted(slot)) {
          boolean forwarded = table.forwards(slot);
          want(now, slot);
          if (forwarded) {
            dropped.accept(table.flow(slot));
          }
        } else if (!table.is(slot, READY)) {
          machine.treeChanged(now, slot);
        }
      }
    }
  }
}
