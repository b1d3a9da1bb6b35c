package io.pimdr.core;

import static io.pimdr.core.FlowTable.BLOCKED;
import static io.pimdr.core.FlowTable.INCUMBENT;
import static io.pimdr.core.FlowTable.MEMBER;
import static io.pimdr.core.FlowTable.NONE;
import static io.pimdr.core.FlowTable.OWNED;
import static io.pimdr.core.FlowTable.READY;
import static io.pimdr.core.FlowTable.RELEASING;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Which flows we forward, and how they pass to another router.
 *
 * <p>Every loss of a flow is make-before-break (F3), whether a new DR, a new list, a new RP or a
 * drain caused it: we go on forwarding, <em>releasing</em>, until the new owner is seen to forward.
 */
final class FlowTracker {
  private final FlowTable table;
  private final FlowInstaller installer;
  private final AssertMachine asserts;
  private final NeighborTable neighbors;
  private final Reporter reporter;

  private PimConfig config;
  private Ownership ownership = Ownership.NONE;

  private final Timer failsafe = new Timer();

  // Data does not say who sent it. It may be a second releasing router's, and if both stopped there
  // would be none (F5). So only a flow's incumbent stops for data, and Asserts settle the rest.
  // Once the neighbours change there may be two incumbents, and every handover is contested.
  private final Timer unquiet = new Timer();
  private boolean contested;

  private final Timer assertHoldOff = new Timer();

  FlowTracker(
      PimConfig config, long seed, NeighborTable neighbors, PimSink sink, Reporter reporter) {
    this.config = config;
    this.neighbors = neighbors;
    this.reporter = reporter;
    this.table = new FlowTable(seed);
    this.installer = new FlowInstaller(table, sink, reporter);
    this.asserts = new AssertMachine(config, table, this::isOwner, installer, reporter);
  }

  FlowInstaller installer() {
    return installer;
  }

  AssertMachine asserts() {
    return asserts;
  }

  Ownership ownership() {
    return ownership;
  }

  void reconfigure(long now, PimConfig config) {
    this.config = config;
    asserts.reconfigure(config);
    if (failsafe.isRunning()) {
      failsafe.setNoLaterThan(now + config.releaseTimeout().toNanos());
    }
  }

  // Membership and trees.

  void add(long now, Collection<Flow> flows, @Nullable Address rp, List<Flow> refused) {
    for (Flow flow : flows) {
      int slot = table.find(flow);
      if (slot != NONE && table.has(slot, MEMBER)) {
        changeRp(now, slot, rp);
      } else if (table.members() >= config.maxFlows()
          || table.size() >= config.maxFlows() + AssertMachine.MAX_BLOCKED_SOURCES) {
        refused.add(flow);
        reporter.notice(now, Problem.FLOW_LIMIT, flow);
      } else {
        slot = slot == NONE ? table.add(flow) : slot;
        table.setRp(slot, rp);
        table.setMember(slot, true);
        table.set(slot, OWNED, ownership.owns(flow, rp));
        installer.touch(slot);
      }
    }
  }

  private void changeRp(long now, int slot, @Nullable Address rp) {
    table.setRp(slot, rp);
    if (ownership.owns(table.flow(slot), rp) != table.has(slot, OWNED)) {
      // Routers learn of an RP at different times.
      disturb(now);
      restartFailsafe(now);
      table.setFlags(
          slot,
          reassigned(
              table.flags(slot), !table.has(slot, OWNED), failsafe.isRunning(), false, false));
      asserts.roleChanged(now, slot);
      installer.touch(slot);
    }
  }

  void remove(Flow flow) {
    int slot = table.find(flow);
    if (slot != NONE && table.has(slot, MEMBER)) {
      table.setMember(slot, false);
      table.set(slot, OWNED, false);
      asserts.stopForwarding(slot);
    }
  }

  /** Takes the route of a tree that is ready, or null for one that is not. */
  void setTree(long now, Flow flow, @Nullable AssertMetric route) {
    int slot = table.find(flow);
    // A report about a tree that we have pruned since is stale.
    if (slot == NONE || !table.has(slot, MEMBER) || installer.isInstalledAs(slot, FlowState.IDLE)) {
      return;
    }
    table.set(slot, READY, route != null);
    if (route != null) {
      table.setRoute(slot, route);
      asserts.metricChanged(now, slot);
    } else {
      // With nothing to send, we neither cover for the owner nor hold an Assert against it.
      asserts.stopForwarding(slot);
    }
  }

  // Ownership.

  /**
   * Applies a new view of who owns what.
   *
   * @param coverAll whether to forward every flow that we can until its owner does (F6)
   */
  void setOwnership(long now, Ownership next, boolean coverAll) {
    boolean quiet = !unquiet.isPending(now);
    unquiet.set(now + config.releaseTimeout().toNanos());
    contested &= !quiet;
    ownership = next;
    restartFailsafe(now);
    boolean release = failsafe.isRunning();
    byte[] ifOwned = FlowTable.flagMap(flags -> reassigned(flags, true, release, coverAll, quiet));
    byte[] ifNot = FlowTable.flagMap(flags -> reassigned(flags, false, release, coverAll, quiet));
    if (next.candidates().isEmpty()) {
      table.mapFlags(next.isDr() ? ifOwned : ifNot);
    } else {
      for (int slot = 0, end = table.end(); slot < end; slot++) {
        if (table.has(slot, MEMBER)) {
          boolean owned = next.owns(table.flow(slot), table.rp(slot));
          table.setFlags(slot, (owned ? ifOwned : ifNot)[table.flags(slot)]);
        }
      }
    }
    installer.touchAll();
    asserts.rolesChanged(now);
  }

  /** Returns a flow's flags after a change of owners. */
  private static int reassigned(
      int before, boolean owned, boolean release, boolean coverAll, boolean quiet) {
    if ((before & MEMBER) == 0) {
      return before;
    }
    int after = before & ~(OWNED | RELEASING | INCUMBENT);
    boolean delivering = (before & READY) != 0 && (before & (OWNED | RELEASING)) != 0;
    if (owned) {
      after |= OWNED;
    } else if (release && (delivering || (coverAll && (before & READY) != 0))) {
      after |= RELEASING;
    }
    if (delivering && (quiet ? (before & (OWNED | BLOCKED)) == OWNED : (before & INCUMBENT) != 0)) {
      after |= INCUMBENT;
    }
    return after;
  }

  private Optional<Address> owner(int slot) {
    return ownership.owner(table.flow(slot), table.rp(slot), neighbors::addressOfCandidate);
  }

  private boolean isOwner(int slot, Address router) {
    return router.equals(owner(slot).orElse(null));
  }

  /** Each new owner gets the whole time to build its trees, so one timer serves all flows. */
  private void restartFailsafe(long now) {
    if (config.releaseTimeout().isZero() || ownership == Ownership.NONE) {
      failsafe.stop();
    } else {
      failsafe.set(now + config.releaseTimeout().toNanos());
    }
  }

  /** Notes a change after which routers may disagree for a while on who forwards. */
  void disturb(long now) {
    contested = true;
    unquiet.set(now + config.releaseTimeout().toNanos());
  }

  /** F7: the successor of a draining DR lets it notice the duplicates, and stop by itself. */
  void holdOffAsserts(long now, boolean holdOff) {
    if (holdOff) {
      assertHoldOff.set(now + 2 * config.helloPeriod().toNanos());
    } else {
      assertHoldOff.stop();
    }
  }

  void dataArrived(long now, Flow flow) {
    int slot = asserts.forwardingSlot(flow);
    if (slot == NONE) {
      return;
    }
    if (table.has(slot, RELEASING)
        && table.has(slot, INCUMBENT)
        && !contested
        && asserts.winner(slot).isEmpty()) {
      asserts.stopForwarding(slot);
    } else if (!isHoldingOff(slot)) {
      asserts.dataArrived(now, slot);
    }
  }

  private boolean isHoldingOff(int slot) {
    return assertHoldOff.isRunning() && table.has(slot, OWNED);
  }

  // Time.

  void advance(long now) {
    assertHoldOff.expire(now);
    if (failsafe.expire(now)) {
      for (int slot = 0; slot < table.end(); slot++) {
        if (table.has(slot, RELEASING)) {
          asserts.stopForwarding(slot);
        }
      }
    }
    asserts.advance(now);
    installer.advance(now);
  }

  long earliest(long other) {
    return failsafe.earliest(assertHoldOff.earliest(asserts.earliest(installer.earliest(other))));
  }

  void resync() {
    installer.forgetInstalled();
    installer.touchAll();
  }

  Optional<FlowStatus> status(Flow flow) {
    int slot = table.find(flow);
    if (slot == NONE) {
      return Optional.empty();
    }
    return Optional.of(
        new FlowStatus(
            flow,
            owner(slot),
            ownership.basis(flow, table.rp(slot)),
            installer.wanted(slot),
            installer.installed(slot),
            table.has(slot, READY),
            table.has(slot, RELEASING),
            asserts.winner(slot),
            isHoldingOff(slot)));
  }
}
