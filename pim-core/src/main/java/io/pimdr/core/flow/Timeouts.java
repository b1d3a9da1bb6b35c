package io.pimdr.core.flow;

import static io.pimdr.core.flow.Fact.CLAIMED;
import static io.pimdr.core.flow.Fact.MINE;
import static io.pimdr.core.flow.Fact.READY;
import static io.pimdr.core.flow.Fact.TREELESS;
import static io.pimdr.core.flow.Fact.URGENT;

import io.pimdr.codec.internal.Timer;
import io.pimdr.core.FlowState;
import java.util.BitSet;

/**
 * The clock of the flows, which starts them and raises notices. Twice a second it visits those that
 * are not at rest; while all are, it does not run.
 */
public final class Timeouts {
  private static final long TICK = 500 * Timer.MILLISECOND;
  private static final long LONGEST_PERIOD = 30 * Timer.SECOND;

  // Ages, in ticks. An owner's claim normally comes before our query.
  private static final int QUERY = 1;
  private static final int NO_ANSWER_IF_URGENT = 2;
  private static final int NO_ANSWER = 4;
  private static final int OVERDUE = 20;

  /** What the timeouts ask of the rest of the interface. */
  public interface Listener {
    /** Asks our other routers who delivers a flow. */
    void query(int slot);

    /** Whether an owner that delivers this flow could have told us by now. */
    boolean couldHaveAnswered(long now, int slot);

    /** Whether flows may have gone dark while we were away. */
    boolean hasJustRestarted();

    /**
     * Tells of a flow that is not at rest.
     *
     * @param due whether a reminder is due: at doubling intervals, and then periodically
     * @param periodic whether another Hello period has passed
     */
    void unsettled(long now, int slot, boolean due, boolean periodic);
  }

  private final FlowTable table;
  private final Owners owners;
  private final DeliveryMachine machine;
  private final FlowNotices notices;
  private final Listener listener;
  private final Timer tick = new Timer();
  private final Timer period = new Timer();

  public Timeouts(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      FlowNotices notices,
      Listener listener) {
    this.table = table;
    this.owners = owners;
    this.machine = machine;
    this.notices = notices;
    this.listener = listener;
  }

  public void wake(long now) {
    tick.setNoLaterThan(now + TICK);
  }

  /** Call it at the end of each input. */
  public void wakeIfStirred(long now) {
    if (machine.takeStirred()) {
      wake(now);
    }
  }

  public long earliest(long other) {
    return tick.earliest(period.earliest(other));
  }

  /** Runs the timers. With {@code always}, it visits the flows even if none is due. */
  public void advance(long now, boolean always) {
    boolean ticked = tick.expire(now);
    boolean periodic = period.expire(now);
    if (!ticked && !periodic && !always) {
      return;
    }
    BitSet restless = machine.restless();
    for (int slot = restless.nextSetBit(0); slot >= 0; slot = restless.nextSetBit(slot + 1)) {
      if (isAtRest(slot)) {
        restless.clear(slot);
      } else {
        visit(now, slot, ticked && table.age(slot) < OVERDUE, periodic);
      }
    }
    notices.publish(now);
    if (!restless.isEmpty()) {
      period.setNoLaterThan(
          now + Math.min(owners.config().helloPeriod().toNanos(), LONGEST_PERIOD));
    }
  }

  private boolean isAtRest(int slot) {
    return switch (table.state(slot)) {
      case NONE -> true;
      case FORWARDING ->
          table.is(slot, MINE)
              && table.is(slot, READY)
              && table.installed(slot) == FlowState.FORWARD;
      case SERVED -> !lacksTree(slot);
      case BEHIND -> table.is(slot, CLAIMED) && !lacksTree(slot) && !table.isTakenFromUs(slot);
      case WAITING, PREPARING -> false;
    };
  }

  private boolean lacksTree(int slot) {
    return table.isWanted(slot) && !table.is(slot, READY) && table.wanted(slot) != FlowState.IDLE;
  }

  private void visit(long now, int slot, boolean aged, boolean periodic) {
    int age = table.age(slot) + (aged ? 1 : 0);
    table.setAge(slot, age);
    // The age starts again with each move, and a missing tree must outlast that.
    boolean probed = periodic && age >= NO_ANSWER && table.state(slot) == Delivery.BEHIND;
    if ((age == OVERDUE || probed) && lacksTree(slot)) {
      table.set(slot, TREELESS, true);
    }
    if (aged && table.state(slot) == Delivery.WAITING) {
      await(now, slot, age);
    }
    boolean due = age == OVERDUE ? periodic : aged && Integer.bitCount(age) == 1;
    listener.unsettled(now, slot, due, periodic);
    if (table.age(slot) < OVERDUE) {
      wake(now);
    }
    if (table.age(slot) == OVERDUE || table.is(slot, TREELESS)) {
      notices.count(slot);
    }
  }

  private void await(long now, int slot, int age) {
    if (age == QUERY) {
      listener.query(slot);
    } else if (owners.of(slot) == null || (!table.is(slot, MINE) && lacksTree(slot))) {
      // While our own tree is on its way, so may the owner's be.
      return;
    } else if (!listener.couldHaveAnswered(now, slot)) {
      table.setAge(slot, QUERY);
    } else if (age
        >= (table.is(slot, URGENT) || listener.hasJustRestarted()
            ? NO_ANSWER_IF_URGENT
            : NO_ANSWER)) {
      machine.nobodyDelivers(now, slot);
    }
  }
}
