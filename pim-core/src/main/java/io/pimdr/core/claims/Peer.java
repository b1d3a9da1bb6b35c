package io.pimdr.core.claims;

import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.Timer;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One neighbour that makes claims: what we have had from it, and what we owe it. That is at most a
 * bit for each flow, {@link #MAX_NAMES} flows by name, and a {@link SendWindow} of packets.
 */
final class Peer {
  /** Past this, it is cheaper to have the peer forget all that we have said, and start afresh. */
  static final int MAX_NAMES = 10_000;

  final Address address;
  final SendWindow window = new SendWindow();

  @Nullable Bid registerDuty;

  /** Runs while it is owed an ack, which any packet of ours may carry before then. */
  final Timer ack = new Timer();

  /** Whether it must have a packet, even with no statement: our Hello or our duty has changed. */
  boolean packetDue;

  /** Whether it has yet to acknowledge a request to forget our claims, and to repeat its own. */
  boolean resyncDue;

  private int newest;
  private int taken;

  private final BitSet slots = new BitSet(0);
  private int cursor;

  /** What to say of flows that may have no slot by then. */
  private final Map<Flow, Kind> names = new LinkedHashMap<>();

  Peer(Address address) {
    this.address = address;
  }

  // Its packets.

  /**
   * Only the newest packet is read, so that no statement overtakes a later one. A copy is read
   * again, which does no harm, as what we had under its number may have been forged.
   */
  boolean isNew(ClaimsPacket packet) {
    return taken == 0 || packet.number() - newest >= 0;
  }

  void take(int packet) {
    taken = (taken != 0 && packet - newest < Integer.SIZE ? taken << (packet - newest) : 0) | 1;
    newest = packet;
  }

  Ack ack(boolean resync) {
    return new Ack(address, newest, taken, resync);
  }

  // What we owe it.

  boolean isOwedStatements() {
    return !slots.isEmpty() || !names.isEmpty();
  }

  /** A resync makes it forget, so nothing else may be on its way there. */
  boolean hasRoom() {
    return resyncDue ? window.isEmpty() : window.isOpen();
  }

  /** Whether, after one more packet, we may have to wait for its ack. */
  boolean awaitsNextAck() {
    return isOwedStatements() || resyncDue || window.isNearlyFull();
  }

  boolean isOwedPacket() {
    return packetDue || resyncDue || isOwedStatements();
  }

  void owe(int slot) {
    slots.set(slot);
  }

  void owe(Flow flow, Kind kind) {
    names.put(flow, kind);
  }

  boolean isOverLimit() {
    return names.size() > MAX_NAMES;
  }

  /** Returns whether it was owed. */
  boolean settle(int slot) {
    boolean owed = slots.get(slot);
    slots.clear(slot);
    return owed;
  }

  void settle(Flow flow) {
    if (!names.isEmpty()) {
      names.remove(flow);
    }
  }

  void settleAll() {
    slots.clear();
    names.clear();
  }

  Map.@Nullable Entry<Flow, Kind> nextName() {
    return names.isEmpty() ? null : names.entrySet().iterator().next();
  }

  /** Slots take turns, so that busy flows cannot keep the others waiting. */
  int nextSlot() {
    int slot = slots.nextSetBit(cursor);
    slot = slot < 0 ? slots.nextSetBit(0) : slot;
    cursor = Math.max(0, slot);
    return slot < 0 ? NONE : slot;
  }
}
