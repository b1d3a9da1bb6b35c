package io.pimdr.core.flow;

import static io.pimdr.core.flow.Delivery.BEHIND;
import static io.pimdr.core.flow.Delivery.PREPARING;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.IN_GROUP;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;

import io.pimdr.codec.Address;
import io.pimdr.core.FlowState;
import io.pimdr.core.roles.Ownership;
import java.util.Set;

/** Turns a change of owners, or of who wants a flow, into moves of the delivery machine. */
public final class Assignment {
  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final DeliveryMachine.Listener listener;

  public Assignment(
      FlowTable table, Owners owners, DeliveryMachine machine, DeliveryMachine.Listener listener) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.listener = listener;
  }

  /**
   * What has become of the other routers.
   *
   * @param gone those that have been deleted or have restarted, and so forward nothing
   * @param demoted those that may have dropped any flow that they do not own, without a word
   * @param backup whether we take over at once from one that is gone, as the DR and BDR do (F6)
   */
  public record Change(Set<Address> gone, Set<Address> demoted, boolean backup) {
    static final Change NONE = new Change(Set.of(), Set.of(), false);
  }

  /** Decides afresh whose one flow is. */
  void assign(long now, int slot) {
    assign(now, slot, Change.NONE);
  }

  /**
   * Does so for all flows.
   *
   * @param inRuns whether the listener can do without news of the flows that go from standby to
   *     being ours, until the plane forwards them
   */
  public void assignAll(long now, Change change, boolean inRuns) {
    Ownership ownership = owners.ownership();
    boolean allOurs =
        inRuns && ownership.isDr() && !ownership.isBalanced() && !table.hasGroupsAndSources();
    // A forwarder of ours that is still there stays on record, until it releases the flow.
    boolean forget = !machine.forwarders().stream().allMatch(router -> stays(router, change));
    machine.forwarders().removeIf(router -> !stays(router, change));
    for (int slot = 0, next; slot < table.end(); slot = next) {
      next = allOurs ? table.runEnd(slot, table.end()) : slot + 1;
      if (allOurs && isOnStandby(slot)) {
        // The takeover that receivers wait for.
        table.takeOver(slot, next, forget);
        continue;
      }
      for (int each = slot; each < next; each++) {
        if (table.isUsed(each)) {
          assign(now, each, change);
        }
      }
    }
  }

  private boolean stays(Address router, Change change) {
    return owners.isPeer(router) && !change.demoted.contains(router);
  }

  private boolean isOnStandby(int slot) {
    return table.is(slot, READY)
        && table.isWanted(slot)
        && !table.is(slot, MINE)
        && !table.forwards(slot)
        && table.installed(slot) == FlowState.STANDBY;
  }

  private void assign(long now, int slot, Change change) {
    if (!owners.ownership().isRunning()) {
      machine.drop(now, slot);
      return;
    }
    Address forwarder = table.forwarder(slot);
    boolean gone = forwarder != null && change.gone.contains(forwarder);
    boolean lost =
        gone
            || (forwarder != null
                && change.demoted.contains(forwarder)
                && !(owners.isOwner(forwarder, slot) && owners.isSilent(slot)));
    if (lost) {
      machine.forgetForwarder(slot);
    } else {
      machine.setForwarder(slot, forwarder);
    }

    boolean wasMine = table.is(slot, MINE);
    boolean forwarded = table.forwards(slot);
    boolean mine = owners.isOurs(slot);
    table.set(slot, MINE, mine);
    if (table.isWanted(slot) && !mine) {
      leave(now, slot, gone && !forwarded, change.backup);
    } else if (lost || (mine && !wasMine)) {
      // Otherwise a flow that we have lost in a contest stays lost, until the winner says so.
      machine.start(now, slot);
    }
    if (forwarded && table.forwards(slot) && (reopens(slot) || !(mine && wasMine))) {
      machine.stir(slot);
      listener.reranked(now, slot, wasMine);
    }
  }

  /** Our routers can contest a rescued flow again with no gap. Another make may take its word. */
  private boolean reopens(int slot) {
    return (owners.isDraining() || !owners.isSilent(slot)) && machine.endRescue(slot);
  }

  private void leave(long now, int slot, boolean orphaned, boolean backup) {
    Delivery state = table.state(slot);
    boolean ready = table.is(slot, READY);
    boolean carried = table.forwards(slot) ? table.isFed(slot) : isCarriedFromTheStart(slot);
    boolean inherited =
        orphaned
            && (table.is(slot, IN_GROUP)
                || (ready && backup)
                || (state == BEHIND && (ready || !owners.isSilent(slot))));
    if (carried || inherited || state == PREPARING) {
      machine.start(now, slot);
    } else if (!isKnownToBeDelivered(slot)) {
      machine.await(now, slot, state != Delivery.NONE);
    }
  }

  private boolean isCarriedFromTheStart(int slot) {
    return table.state(slot) == Delivery.NONE
        && (table.is(slot, IN_GROUP) || table.isAdopted(slot));
  }

  private boolean isKnownToBeDelivered(int slot) {
    Address forwarder = table.forwarder(slot);
    return forwarder != null
        && (table.state(slot) == SERVED || table.state(slot) == BEHIND)
        && (table.is(slot, CLAIMED)
            || (table.state(slot) == SERVED && owners.isOwner(forwarder, slot)));
  }
}
