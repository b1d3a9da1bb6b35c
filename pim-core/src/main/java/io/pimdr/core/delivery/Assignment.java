package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Delivery.BEHIND;
import static io.pimdr.core.flow.Delivery.COVERING;
import static io.pimdr.core.flow.Delivery.Event.ASSIGNED;
import static io.pimdr.core.flow.Delivery.Event.CARRIED;
import static io.pimdr.core.flow.Delivery.Event.DOUBT;
import static io.pimdr.core.flow.Delivery.Event.NOBODY_DELIVERS;
import static io.pimdr.core.flow.Delivery.Event.TREE_READY;
import static io.pimdr.core.flow.Delivery.Event.UNASSIGNED;
import static io.pimdr.core.flow.Delivery.OWNING;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Delivery.UNSURE;
import static io.pimdr.core.flow.Fact.HELD;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;

import io.pimdr.codec.Address;
import io.pimdr.core.FlowState;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.flow.Delivery;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.plane.FlowInstaller;
import io.pimdr.core.roles.Ownership;
import java.util.Set;

/** Turns a change of owners, or of who wants a flow, into events of the delivery machine. */
final class Assignment {
  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final Announcer announcer;
  private final FlowInstaller installer;
  private final AssertMachine asserts;

  Assignment(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      Announcer announcer,
      FlowInstaller installer,
      AssertMachine asserts) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.announcer = announcer;
    this.installer = installer;
    this.asserts = asserts;
  }

  /**
   * What has become of the other routers.
   *
   * @param gone those that have been deleted or have restarted, and so forward nothing
   * @param demoted those that make no reports, and may have dropped any flow that they do not own
   * @param backup whether we take over at once from one that is gone, as the DR and BDR do (F6)
   */
  record Change(Set<Address> gone, Set<Address> demoted, boolean backup) {
    static final Change NONE = new Change(Set.of(), Set.of(), false);
  }

  /** Decides afresh whose one flow is. */
  void assign(long now, int slot) {
    assign(now, slot, Change.NONE);
  }

  /** Does so for all flows. */
  void assignAll(long now, Change change) {
    announcer.expectHandover(now);
    installer.touchAll();
    machine.forwarders().clear();
    Ownership ownership = owners.ownership();
    boolean allOurs =
        ownership.isDr()
            && !ownership.isBalanced()
            && !table.hasGroupsAndSources()
            && asserts.isEmpty();
    for (int slot = 0, next; slot < table.end(); slot = next) {
      next = allOurs ? table.runEnd(slot, table.end()) : slot + 1;
      if (allOurs && isOnStandby(slot)) {
        // The takeover that receivers wait for: ASSIGNED and TREE_READY, for a run at a time.
        table.set(slot, Fact.OWNER_CANNOT, false);
        table.set(slot, MINE, true);
        table.setState(slot, table.state(slot).on(ASSIGNED).on(TREE_READY));
        table.copyOverRun(slot, next);
        continue;
      }
      for (int each = slot; each < next; each++) {
        if (table.isUsed(each)) {
          table.set(each, Fact.OWNER_CANNOT, false);
          assign(now, each, change);
        }
      }
    }
  }

  private boolean isOnStandby(int slot) {
    return table.is(slot, READY)
        && table.isWanted(slot)
        && (table.state(slot) == SERVED || table.state(slot) == UNSURE);
  }

  private void assign(long now, int slot, Change change) {
    if (!owners.ownership().isRunning()) {
      machine.withdraw(now, slot);
      return;
    }
    Delivery before = table.state(slot);
    // OWNING has no forwarder, though the takeover above leaves the old one in the table.
    Address forwarder = before == OWNING ? null : table.forwarder(slot);
    boolean gone = forwarder != null && change.gone.contains(forwarder);
    boolean lost =
        gone
            || (forwarder != null
                && change.demoted.contains(forwarder)
                && !forwarder.equals(owners.of(slot)));
    machine.setForwarder(slot, lost ? null : forwarder);

    boolean wasMine = table.is(slot, MINE);
    table.set(slot, MINE, owners.isOurs(slot));
    if (!table.isWanted(slot)) {
      if (lost) {
        machine.nobodyDelivers(now, slot);
      }
    } else if (table.is(slot, MINE)) {
      // A flow that we have lost in a contest stays lost until the winner says otherwise.
      if (lost || !wasMine) {
        boolean heldBack =
            !lost && (before == BEHIND || before == SERVED) && machine.wouldDuplicate(slot);
        machine.fire(now, slot, heldBack ? Delivery.Event.OTHER_DELIVERS : ASSIGNED);
      }
      if (lost) {
        machine.fire(now, slot, NOBODY_DELIVERS);
      } else if (before == Delivery.NONE) {
        machine.followLostGroup(now, slot);
      }
    } else {
      leave(now, slot, gone, change.backup);
    }
  }

  private void leave(long now, int slot, boolean gone, boolean backup) {
    Delivery before = table.state(slot);
    boolean carried =
        (before == Delivery.NONE || before.forwards())
            && (table.is(slot, IN_GROUP)
                || (table.is(slot, HELD) && table.installed(slot) == FlowState.FORWARD));
    boolean ready = table.is(slot, READY);
    if (carried || (gone && (table.is(slot, IN_GROUP) || (ready && backup)))) {
      machine.fire(now, slot, CARRIED);
    } else if (gone && before == BEHIND && (ready || !owners.isSilent(slot))) {
      machine.nobodyDelivers(now, slot);
    } else {
      machine.fire(now, slot, UNASSIGNED);
    }
    if (table.state(slot) == COVERING) {
      // The owner may be new, and must hear of us to answer.
      announcer.announce(slot);
      return;
    }
    Address forwarder = table.forwarder(slot);
    if (forwarder == null || !forwarder.equals(owners.of(slot)) || before != SERVED) {
      machine.fire(now, slot, DOUBT);
      machine.stir(slot);
    }
    if (forwarder == null || owners.isSilent(slot)) {
      machine.awaitOwner(slot);
    }
  }
}
