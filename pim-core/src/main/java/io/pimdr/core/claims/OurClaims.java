package io.pimdr.core.claims;

import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.Claim.Role;
import io.pimdr.codec.internal.Claim.Traffic;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.flow.SlotSet;
import io.pimdr.core.plane.FlowInstaller;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalLong;

/** What we say of our own flows. We claim only what the plane has in force. */
final class OurClaims {
  private static final int OWNERS_LEAD = 16;

  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final FlowInstaller installer;
  private final Peers peers;

  /** Flows that get a new number if we deliver them after this batch. */
  private final SlotSet due = new SlotSet();

  private final BitSet saidQuiet = new BitSet(0);

  /** The highest number that we have seen or used. */
  private long highest;

  private OptionalLong beforeRestart = OptionalLong.empty();

  OurClaims(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      FlowInstaller installer,
      Peers peers) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.installer = installer;
    this.peers = peers;
  }

  // Numbers.

  long highest() {
    return highest;
  }

  long next() {
    return ++highest;
  }

  void see(Claim claim) {
    highest = Claim.isAbove(claim.number(), highest) ? claim.number() : highest;
  }

  /** Begins a life: a cold one, or one that goes on from a saved number. */
  void start(OptionalLong saved) {
    beforeRestart = saved;
    highest = saved.orElse(highest);
  }

  boolean isFromBeforeRestart(Claim claim) {
    return beforeRestart.isPresent() && !Claim.isAbove(claim.number(), beforeRestart.getAsLong());
  }

  // Making claims.

  boolean has(int slot) {
    return table.forwards(slot) && table.is(slot, CLAIMED);
  }

  /** Returns our claim to a flow, or what it would be but for its number. */
  Bid bid(int slot) {
    AssertMetric route = table.is(slot, READY) ? table.route(slot) : AssertMetric.INFINITE;
    Traffic counted = table.is(slot, Fact.SENDING) ? Traffic.LIVE : Traffic.QUIET;
    return new Bid(
        owners.self(),
        new Claim(
            table.number(slot),
            role(table.is(slot, MINE)),
            route,
            table.is(slot, Fact.COUNTED) ? counted : Traffic.UNCOUNTED,
            table.isRescued(slot)));
  }

  Role role(boolean owner) {
    return owner ? Role.OWNER : owners.isDraining() ? Role.DRAINING : Role.COVER;
  }

  void renew(int slot) {
    due.add(slot);
  }

  /** The other may be claiming again too, against a third router. An owner must outrun that. */
  void overtake(int slot) {
    highest += table.is(slot, MINE) ? OWNERS_LEAD : 0;
    renew(slot);
  }

  void repeat(int slot) {
    peers.owe(slot);
  }

  /** Repeats a claim if a peer may be waiting for what we now know of the flow's packets. */
  void observed(int slot) {
    if (has(slot)
        && (table.is(slot, Fact.OFFERED) || table.isRescued(slot) || saidQuiet.get(slot))) {
      repeat(slot);
    }
  }

  /** Follows a forwarding batch with its claims, which share one number. */
  void installed(long now) {
    installer.takeInForce(peers.isEmpty() ? null : due);
    for (int slot = installer.pollRefused(); slot != NONE; slot = installer.pollRefused()) {
      machine.unclaim(slot);
      repeat(slot);
    }
    long number = due.isEmpty() ? 0 : next();
    for (int slot = due.poll(); slot != NONE; slot = due.poll()) {
      if (!table.delivers(slot)) {
        continue;
      }
      if (machine.complete(now, slot)) {
        // It is due again when the plane has caught up with this.
        installer.repeat(slot);
      } else {
        machine.claimed(slot, number, false, table.isRescued(slot));
        repeat(slot);
      }
    }
  }

  // Saying them.

  boolean cannotDeliver(int slot) {
    return table.is(slot, Fact.TREE_LOST) || installer.refuses(slot);
  }

  /** Has a peer that knows nothing of us told all that matters. */
  void introduce(Peer peer) {
    for (int slot = 0; slot < table.end(); slot++) {
      if (has(slot) && table.is(slot, Fact.INCOMPLETE) && holdsBackOnData(slot, peer)) {
        machine.unclaim(slot);
      }
      if (has(slot)
          || table.state(slot) == Delivery.WAITING
          || (table.is(slot, MINE) && cannotDeliver(slot))) {
        peer.owe(slot);
      } else if (table.delivers(slot)) {
        renew(slot);
      }
    }
  }

  /** Whether a group lacks a source that we left to a peer with no claim, and so with no number. */
  private boolean holdsBackOnData(int group, Peer peer) {
    return Arrays.stream(table.sourcesOf(table.flow(group)))
        .anyMatch(
            source -> peer.address.equals(table.forwarder(source)) && !table.is(source, CLAIMED));
  }

  /** Whether a new claim follows once the plane has caught up, so that the old one need not go. */
  boolean isRenewing(int slot) {
    return has(slot) && table.isAboutToDeliver(slot);
  }

  /** Returns the present state of a flow, so that nothing that waits to be sent grows stale. */
  Statement statement(int slot) {
    Kind kind;
    if (has(slot)) {
      kind = Kind.CLAIM;
    } else if (table.state(slot) == Delivery.WAITING) {
      kind = Kind.QUERY;
    } else if (cannotDeliver(slot) || table.state(slot) == Delivery.PREPARING) {
      kind = Kind.WITHDRAW;
    } else {
      kind = table.forwards(slot) ? Kind.QUERY : Kind.RELEASE;
    }
    Claim claim = has(slot) ? bid(slot).claim() : null;
    saidQuiet.set(slot, claim != null && claim.traffic() == Traffic.QUIET);
    return new Statement(table.flow(slot), kind, claim, owners.isJoined(slot));
  }

  /** Returns the sources that a claim would cover wrongly, so that a withdrawal must follow it. */
  List<Flow> exceptionsTo(Statement statement) {
    if (statement.claim() == null || statement.flow().hasSource()) {
      return List.of();
    }
    return Arrays.stream(table.sourcesOf(statement.flow()))
        .filter(source -> table.isWanted(source) && cannotDeliver(source))
        .mapToObj(table::flow)
        .toList();
  }
}
