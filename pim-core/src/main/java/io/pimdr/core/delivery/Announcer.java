package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Delivery.COVERING;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.SlotSet;
import io.pimdr.core.plane.FlowInstaller;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Decides when we tell the other routers, unasked, what we deliver and what we cannot. */
final class Announcer {
  /** Outlasts two of the reminders of a router that waits for our word. */
  private static final long HANDOVER_TIME = 65 * Timer.SECOND;

  /** Outlasts the last-member query of IGMP and MLD, within which all routers drop a flow. */
  private static final long LEAVE_TIME = 3 * Timer.SECOND;

  private final FlowTable table;
  private final Owners owners;
  private final FlowInstaller installer;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Doubts doubts;

  /** Flows that we may have begun to deliver, or to deliver in another role. */
  private final SlotSet begun = new SlotSet();

  /** Runs while a router may be waiting for us to deliver. Otherwise a new flow needs no report. */
  private final Timer handover = new Timer();

  /** When each left, oldest first. */
  private final Map<Flow, Long> left = new LinkedHashMap<>();

  /** Those reported once. Nobody answers such a report, so the next round repeats it. */
  private final List<Flow> leftBefore = new ArrayList<>();

  Announcer(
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

    boolean read = outbox.hasReaders();
    installer.takeInForce(read ? begun : null);
    for (int slot = begun.poll(); slot != NONE; slot = begun.poll()) {
      if (!table.delivers(slot)) {
        // A slow plane's first packets come before our report, and must not pass for the owner's.
        if (table.isAboutToDeliver(slot) && owners.isSilent(slot)) {
          outbox.report(slot);
        }
        continue;
      }
      if (!table.flow(slot).hasSource()) {
        doubts.claimedGroup(now);
      }
      if (table.is(slot, Fact.MINE) && asserts.lostTo(table.flow(slot)) != null) {
        // A cover may be stopping for our report, and its data must not pass for the winner's.
        doubts.mayBeForwarded(now, table.flow(slot));
      }
      boolean joined = owners.isJoined(slot);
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

  boolean expectsHandover(long now) {
    return handover.isPending(now);
  }

  /** Notes a flow that we delivered, and that has lost its receivers. */
  void left(long now, Flow flow) {
    left.remove(flow);
    if (left.size() < FlowTable.MAX_UNWANTED) {
      left.put(flow, now);
    }
  }

  boolean hasLeavers() {
    return !left.isEmpty() || !leftBefore.isEmpty();
  }

  /** Returns whether a flow left so long ago that a router that still has it should be told. */
  boolean hasOldLeavers(long now) {
    return !leftBefore.isEmpty() || isOldestDue(now);
  }

  private boolean isOldestDue(long now) {
    return !left.isEmpty() && now - left.values().iterator().next() >= LEAVE_TIME;
  }

  void reportOldLeavers(long now) {
    leftBefore.forEach(this::reportIfStillGone);
    leftBefore.clear();
    while (isOldestDue(now)) {
      Flow flow = left.keySet().iterator().next();
      left.remove(flow);
      leftBefore.add(flow);
      reportIfStillGone(flow);
    }
  }

  /** The next process will not know of them. */
  void reportAllLeavers() {
    List<Flow> all = List.copyOf(left.keySet());
    left.clear();
    all.forEach(this::reportIfStillGone);
  }

  private void reportIfStillGone(Flow flow) {
    int slot = table.find(flow);
    if ((slot == NONE || !table.isWanted(slot)) && !left.containsKey(flow)) {
      outbox.report(flow);
    }
  }
}
