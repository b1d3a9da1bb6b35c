package io.pimdr.core.claims;

import static io.pimdr.core.flow.Fact.BY_GROUP;
import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.FlowTable.NONE;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;

/** What we do when another of our routers says that it does not deliver a flow. We never stop. */
final class Releases {
  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final OurClaims ours;
  private final Claims.Listener listener;

  Releases(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      OurClaims ours,
      Claims.Listener listener) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.ours = ours;
    this.listener = listener;
  }

  void receive(long now, Address from, Flow flow, Kind kind) {
    int slot = table.slotFor(flow);
    if (slot != NONE
        && (flow.equals(table.flow(slot))
            || (table.forwards(slot) && !table.is(slot, Fact.OFFERED)))) {
      release(now, slot, from, kind);
    }
    for (int source : flow.hasSource() ? new int[0] : table.sourcesOf(flow)) {
      if (table.is(source, BY_GROUP) || !table.is(source, CLAIMED) || table.forwards(source)) {
        release(now, source, from, kind);
      }
      if (kind != Kind.RELEASE && ours.has(source)) {
        ours.repeat(source);
      }
    }
    // A withdrawal may come with a claim that we hold in doubt, which an answer would only repeat.
    if (slot != NONE
        && (kind == Kind.QUERY || (kind == Kind.WITHDRAW && !table.is(slot, Fact.OFFERED)))) {
      answer(slot, kind);
    }
  }

  /** Voids all of a router's claims. */
  void forget(long now, Address router) {
    for (int slot = 0; slot < table.end() && machine.forwarders().contains(router); slot++) {
      release(now, slot, router, Kind.RELEASE);
    }
  }

  private void release(long now, int slot, Address from, Kind kind) {
    boolean relied = from.equals(table.forwarder(slot));
    if (table.forwards(slot)) {
      if (relied && table.is(slot, Fact.OFFERED)) {
        // Its claim to the group may stand, with a higher number than ours to this source.
        ours.renew(slot);
      }
      if (relied) {
        machine.forgetForwarder(slot);
      }
    } else if (relied && kind != Kind.WITHDRAW && listener.isBeaten(slot)) {
      machine.forgetForwarder(slot);
      listener.releasedWhileBeaten(now, slot);
    } else if (relied) {
      // After a release, whoever it yielded to may be about to tell us.
      if (kind == Kind.WITHDRAW || table.is(slot, MINE) || table.is(slot, IN_GROUP)) {
        machine.nobodyDelivers(now, slot);
      } else {
        machine.setForwarder(slot, null);
        machine.await(now, slot, false);
      }
    } else if (kind == Kind.WITHDRAW
        && table.state(slot) == Delivery.WAITING
        && from.equals(owners.of(slot))) {
      machine.nobodyDelivers(now, slot);
    }
  }

  private void answer(int slot, Kind kind) {
    int group = table.is(slot, IN_GROUP) ? table.groupOf(table.flow(slot)) : NONE;
    if (ours.has(slot)
        || (kind == Kind.QUERY && table.is(slot, MINE) && ours.cannotDeliver(slot))) {
      ours.repeat(slot);
    } else if (group != NONE
        && table.forwards(slot)
        && !ours.cannotDeliver(slot)
        && ours.has(group)) {
      ours.repeat(group);
    }
  }
}
