package io.pimdr.core.delivery;

import static io.pimdr.core.flow.Delivery.BEHIND;
import static io.pimdr.core.flow.Delivery.COVERING;
import static io.pimdr.core.flow.Delivery.Event.DOUBT;
import static io.pimdr.core.flow.Delivery.Event.TIMEOUT;
import static io.pimdr.core.flow.Delivery.FAILING;
import static io.pimdr.core.flow.Delivery.JOINING;
import static io.pimdr.core.flow.Delivery.OWNING;
import static io.pimdr.core.flow.Delivery.PREPARING;
import static io.pimdr.core.flow.Delivery.SERVED;
import static io.pimdr.core.flow.Delivery.UNSURE;
import static io.pimdr.core.flow.Fact.JOINED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.SENDING;
import static io.pimdr.core.flow.Fact.TREELESS;
import static io.pimdr.core.flow.FlowTable.NONE;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.RateLimit;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimConfig;
import io.pimdr.core.asserts.AssertMachine;
import io.pimdr.core.asserts.AssertOutbox;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.plane.FlowInstaller;
import java.util.BitSet;

/**
 * The timers of the delivery machine. Twice a second it visits the flows that are not at rest: it
 * asks and reminds, since any packet may be lost; gives up waiting; and counts what has lasted too
 * long. While all are at rest it does not run.
 */
final class Watch {
  private static final long TICK = 500 * Timer.MILLISECOND;
  private static final long LONGEST_PERIOD = 30 * Timer.SECOND;

  // Ages, in ticks. An owner's tree normally comes before the first question.
  private static final int FIRST_QUESTION = 2;
  private static final int NO_ANSWER = 4;
  private static final int NO_TREE = 7;
  private static final int OVERDUE = 20;

  private static final int ROUTINE_BURST = 3;

  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final Announcer announcer;
  private final Queries queries;
  private final FlowInstaller installer;
  private final AssertMachine asserts;
  private final AssertOutbox outbox;
  private final Doubts doubts;
  private final Troubles troubles;
  private PimConfig config;

  private final Timer tick = new Timer();
  private final Timer period = new Timer();

  /** Each new owner gets the whole time to build its trees, so one timer serves all flows. */
  private final Timer failsafe = new Timer();

  /**
   * Receivers may come and go all the time, and must not keep the routers talking. So outside a
   * handover, flows that are new or have left share a few prompt rounds, and then one each period.
   */
  private final RateLimit routine = new RateLimit(1, 1);

  private boolean routineRound;

  Watch(
      PimConfig config,
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      Announcer announcer,
      Queries queries,
      FlowInstaller installer,
      AssertMachine asserts,
      AssertOutbox outbox,
      Doubts doubts,
      Troubles troubles) {
    this.config = config;
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.announcer = announcer;
    this.queries = queries;
    this.installer = installer;
    this.asserts = asserts;
    this.outbox = outbox;
    this.doubts = doubts;
    this.troubles = troubles;
    setRoutine();
  }

  void reconfigure(long now, PimConfig config) {
    this.config = config;
    setRoutine();
    if (failsafe.isRunning()) {
      failsafe.setNoLaterThan(now + config.releaseTimeout().toNanos());
    }
  }

  private void setRoutine() {
    routine.setInterval(period(), ROUTINE_BURST);
  }

  private long period() {
    return Math.min(config.helloPeriod().toNanos(), LONGEST_PERIOD);
  }

  void restartFailsafe(long now) {
    if (owners.isGraceful() && owners.ownership().isRunning()) {
      failsafe.set(now + config.releaseTimeout().toNanos());
    } else {
      failsafe.stop();
    }
  }

  void wake(long now) {
    tick.setNoLaterThan(now + TICK);
  }

  long earliest(long other) {
    return tick.earliest(period.earliest(failsafe.earliest(other)));
  }

  void advance(long now) {
    boolean ticked = tick.expire(now);
    boolean periodic = period.expire(now);
    boolean ended = failsafe.expire(now);
    if (!ticked && !periodic && !ended) {
      return;
    }
    routineRound = false;
    if (announcer.hasOldLeavers(now) && isRoutineRound(now)) {
      announcer.reportOldLeavers(now);
    }
    if (announcer.hasLeavers()) {
      wake(now);
    }
    BitSet restless = machine.restless();
    for (int slot = restless.nextSetBit(0); slot >= 0; slot = restless.nextSetBit(slot + 1)) {
      if (isAtRest(slot)) {
        restless.clear(slot);
        continue;
      }
      boolean aged = ticked && table.age(slot) < OVERDUE;
      table.setAge(slot, table.age(slot) + (aged ? 1 : 0));
      visit(now, slot, aged, periodic);
      if (table.age(slot) < OVERDUE) {
        wake(now);
      }
      // The age starts again with each change of roles, and a missing tree must outlast that.
      if (table.age(slot) == OVERDUE && lacksTree(slot)) {
        table.set(slot, TREELESS, true);
      }
      if (table.age(slot) == OVERDUE || table.is(slot, TREELESS)) {
        troubles.count(slot);
      }
    }
    troubles.publish(now);
    if (!restless.isEmpty()) {
      period.setNoLaterThan(now + period());
    }
  }

  private boolean isAtRest(int slot) {
    return switch (table.state(slot)) {
      case NONE -> true;
      case OWNING -> table.installed(slot) == FlowState.FORWARD;
      case SERVED -> !awaitsTree(slot);
      default -> false;
    };
  }

  /** Whether it is another's, and we have asked for a tree that has not come. */
  private boolean awaitsTree(int slot) {
    return !table.is(slot, MINE) && lacksTree(slot);
  }

  private boolean lacksTree(int slot) {
    return table.isWanted(slot)
        && !table.is(slot, READY)
        && installer.wanted(slot) != FlowState.IDLE;
  }

  private void visit(long now, int slot, boolean aged, boolean periodic) {
    int age = table.age(slot);
    boolean remind = age == OVERDUE ? periodic : aged && Integer.bitCount(age) == 1;
    switch (table.state(slot)) {
      case JOINING -> {
        if (age >= NO_TREE) {
          machine.fire(now, slot, TIMEOUT);
          table.setAge(slot, age);
        }
      }
      case OWNING, FAILING, PREPARING -> {
        if (remind) {
          announcer.sayCannot(now, slot);
        }
      }
      case COVERING -> cover(now, slot, remind, periodic);
      case BEHIND -> {
        // A host's own Assert machine keeps the timer of a loss.
        if (periodic && !(config.hostAsserts() && asserts.lostTo(table.flow(slot)) != null)) {
          // Each question starts the age again.
          if (age >= NO_ANSWER && lacksTree(slot)) {
            table.set(slot, TREELESS, true);
          }
          machine.fire(now, slot, DOUBT);
          table.setAge(slot, FIRST_QUESTION);
          ask(slot);
        }
      }
      case UNSURE -> question(now, slot, aged);
      default -> {}
    }
  }

  /** While our own tree is on its way, so may the owner's be. */
  private void question(long now, int slot, boolean aged) {
    int age = table.age(slot);
    if (awaitsTree(slot) || owners.of(slot) == null) {
      return;
    }
    // While our own plane is behind, we could not step in any sooner than a slow owner.
    if (age > NO_ANSWER || installer.isBusy()) {
      machine.stir(slot);
    } else if (aged && age == 1 && announcer.expectsHandover(now)) {
      // Receivers may be dark already, and an owner that delivers would have said so.
      table.setAge(slot, NO_ANSWER - 1);
      ask(slot);
    } else if (aged && age == NO_ANSWER) {
      machine.nobodyDelivers(now, slot);
    } else if (aged
        && age == FIRST_QUESTION
        && !announcer.expectsHandover(now)
        && !isRoutineRound(now)) {
      table.setAge(slot, age - 1);
    } else if (aged && age >= FIRST_QUESTION) {
      ask(slot);
    }
  }

  private boolean isRoutineRound(long now) {
    routineRound = routineRound || routine.tryTake(now);
    return routineRound;
  }

  /** Any Assert winner answers an infinite metric, so a lost AssertCancel does not cost 180 s. */
  private void ask(int slot) {
    Flow flow = table.flow(slot);
    Address forwarder = table.forwarder(slot);
    boolean foreign = forwarder != null && !owners.reports(forwarder);
    if (foreign || asserts.lostTo(flow) != null) {
      outbox.sendAssert(flow, flow);
    }
    // A router that reads only Hellos would step in, as it could not hear such a winner answer.
    if (!foreign) {
      outbox.report(slot);
    }
  }

  private void cover(long now, int slot, boolean remind, boolean periodic) {
    if (!failsafe.isRunning() && owners.mayBeSilent(slot) && !mustGoOn(slot)) {
      troubles.gaveUp(now, slot);
      machine.deliveredBy(now, slot, requireNonNull(owners.of(slot)), true);
      // The owner may have taken a reminder for an Assert, and lost to it for want of a route.
      outbox.report(slot);
    } else if (remind) {
      outbox.report(slot);
      doubts.reminded(now);
      if (asserts.isWinner(table.flow(slot))) {
        announcer.freeLosers(now, slot);
        asserts.claim(now, table.flow(slot));
      } else if (periodic && owners.isSilent(slot) && outbox.hasReaders()) {
        // With no route the owner lost even to our reports, and each one renews that loss.
        outbox.sendCancel(table.flow(slot));
      }
      if (periodic) {
        queries.want(now);
      }
    }
  }

  /**
   * The failsafe does not end traffic that we know of. For a host that never reports duplicates,
   * the owner's (S,G) Assert has to do.
   */
  private boolean mustGoOn(int slot) {
    Flow flow = table.flow(slot);
    if (table.is(slot, SENDING) || table.is(slot, JOINED)) {
      return troubles.hasSeenDataArrived()
          || !flow.hasSource()
          || !asserts.lostSourceTo(flow, owners.of(slot));
    }
    return table.carriesSendingSource(slot);
  }
}
