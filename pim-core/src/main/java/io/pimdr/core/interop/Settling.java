package io.pimdr.core.interop;

import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.internal.Timer;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.flow.SlotSet;
import java.util.BitSet;

/**
 * The moments, each about a {@code roundTrip} long, in which another make's data or Assert may be
 * out of date, or the data may not be its at all (F4).
 */
final class Settling {
  private static final int[] NO_SLOTS = {};

  /** A router that has been told to stop goes on until its plane has made the change. */
  private static final long SLOW_PLANE = 100 * Timer.MILLISECOND;

  private final FlowTable table;
  private final Owners owners;

  /** We, or the host's own machine, have asserted as owner. */
  private final Timer asserted = new Timer();

  /** A router may be stopping for that Assert, just as we stop for its data. */
  private final Timer crossing = new Timer();

  /** A router that has just appeared may be its own DR, and yet to hear the others and give way. */
  private final Timer newcomer = new Timer();

  /** One of ours claims nothing until it has heard us, so any data may be its. */
  private final Timer newPeer = new Timer();

  // The flows that a peer may have forwarded lately. Each stays for one or two turns.
  private BitSet recent = new BitSet(0);
  private BitSet older = new BitSet(0);
  private final Timer turn = new Timer();

  private final SlotSet deferred = new SlotSet();
  private final Timer review = new Timer();

  Settling(FlowTable table, Owners owners) {
    this.table = table;
    this.owners = owners;
  }

  long roundTrip() {
    return owners.config().roundTrip().toNanos();
  }

  void assertedAsOwner(long now) {
    asserted.set(now + roundTrip());
  }

  void lostOwnership(long now) {
    if (asserted.isPending(now)) {
      crossing.set(asserted.earliest(now + roundTrip()));
    }
  }

  /** A router in whose place we forward may be stopping for us, so its packets may be its last. */
  void challengedOwner(long now) {
    crossing.set(now + roundTrip());
  }

  void neighborAppeared(long now, boolean isPeer) {
    newcomer.set(now + roundTrip());
    if (isPeer) {
      newPeer.set(now + roundTrip() + SLOW_PLANE);
    }
  }

  /** Notes that a peer may be forwarding a flow, or be about to stop. */
  void peerMayForward(long now, int slot) {
    recent.set(slot);
    turn.setNoLaterThan(now + roundTrip() + SLOW_PLANE);
  }

  /** Whether data of this flow may be from a peer that has not claimed it, or has released it. */
  boolean mayBePeers(long now, int slot) {
    return newPeer.isPending(now) || isRecent(slot) || isRecent(table.groupOf(table.flow(slot)));
  }

  private boolean isRecent(int slot) {
    return slot != NONE && (recent.get(slot) || older.get(slot));
  }

  /** Whether a router that we would stop for may be about to stop too. */
  boolean isUnsettled(long now, boolean isOwner) {
    return crossing.isPending(now) || (!isOwner && newcomer.isPending(now));
  }

  /** Has a flow looked at again when all of these moments are over. */
  void defer(long now, int slot) {
    deferred.add(slot);
    review.setNoLaterThan(now + roundTrip());
  }

  /** Returns the slots to look at again now. */
  int[] advance(long now) {
    if (turn.expire(now)) {
      older = recent;
      recent = new BitSet(0);
      if (!older.isEmpty()) {
        turn.set(now + roundTrip() + SLOW_PLANE);
      }
    }
    return review.expire(now) ? deferred.drain() : NO_SLOTS;
  }

  long earliest(long other) {
    return review.earliest(turn.earliest(other));
  }
}
