package io.pimdr.core.plane;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static io.pimdr.core.plane.StandbyGroups.NO_GROUP;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimSink;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.Problem;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.SlotList;
import io.pimdr.core.flow.SlotSet;
import io.pimdr.core.report.Reporter;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Makes the forwarding plane match the flow table, a batch at a time, and retries what fails. A
 * real plane is slow, so a batch starts with whole groups, then the flows of the highest rank.
 */
public final class FlowInstaller {
  private static final long FIRST_RETRY = 10 * Timer.MILLISECOND;
  private static final long LAST_RETRY = Timer.SECOND;

  /** Exceptions are slow: a million of them would stall us for longer than BFD allows. */
  private static final int THROWS_PER_BATCH = 32;

  private final FlowTable table;
  private final PimSink sink;
  private final Reporter reporter;
  private final StandbyGroups groups;
  private final Backlog backlog;
  private final Timer poll = new Timer();

  private @Nullable Boolean registering = false;
  private @Nullable Boolean installedRegistering = false;
  private boolean frozen;

  private final SlotSet touched = new SlotSet();
  private boolean touchedAll;
  private boolean dutyTouched;
  private int possiblyForwarding;
  private int held;

  // The flows that the plane refuses to forward.

  private final SlotList newlyRefused = new SlotList();
  private final BitSet refused = new BitSet(0);

  private final Timer retry = new Timer();
  private long retryDelay = FIRST_RETRY;

  /** Where a sweep starts, so that flows that always throw do not starve those after them. */
  private int firstSlot;

  // The batch in progress.
  private final SlotList idled = new SlotList();
  private boolean grouped;
  private boolean called;
  private boolean failed;
  private int thrown;

  /** {@code groupKeys} gives a flow's owner, or null where all flows have the same one. */
  public FlowInstaller(
      FlowTable table, IntFunction<@Nullable Address> groupKeys, PimSink sink, Reporter reporter) {
    this.table = table;
    this.groups = new StandbyGroups(groupKeys);
    this.backlog = new Backlog(table);
    this.sink = sink;
    this.reporter = reporter;
  }

  // Questions.

  /** Whether the plane has refused our last order to forward a flow. */
  public boolean refuses(int slot) {
    return refused.get(slot);
  }

  /** Whether the plane has taken the order to send Registers. */
  public boolean registers() {
    return Boolean.TRUE.equals(installedRegistering);
  }

  /** Whether it may be sending them. */
  public boolean mayRegister() {
    return !Boolean.FALSE.equals(installedRegistering);
  }

  /** Whether the next batch would be empty. */
  public boolean isUpToDate() {
    return frozen || (!touchedAll && touched.isEmpty() && !dutyTouched);
  }

  /** Whether the plane has changes that it is yet to apply. */
  public boolean isBusy() {
    return !backlog.isEmpty();
  }

  /** Whether the plane may have any flow that is not idle. */
  public boolean holdsFlows() {
    return held > 0;
  }

  /** Whether the plane may be putting any flow on the LAN. */
  public boolean mayBeForwarding() {
    return possiblyForwarding > 0;
  }

  /**
   * Adds to a set, if there is one, the flows that the plane has begun to forward since the last
   * call.
   */
  public void takeInForce(@Nullable SlotSet into) {
    backlog.takeInForce(into);
  }

  /** Returns a flow that the plane has begun to refuse to forward, once; or none. */
  public int pollRefused() {
    return newlyRefused.size() > 0 ? newlyRefused.removeLast() : FlowTable.NONE;
  }

  public PimSnapshot.FlowCounts counts(int unconfirmed) {
    int forwarding = 0;
    int onStandby = 0;
    int releasing = 0;
    int pending = 0;
    for (int slot = 0; slot < table.end(); slot++) {
      forwarding += table.installed(slot) == FORWARD ? 1 : 0;
      onStandby += table.installed(slot) == STANDBY ? 1 : 0;
      releasing += table.covers(slot) ? 1 : 0;
      pending += table.installed(slot) == table.wanted(slot) ? 0 : 1;
    }
    return new PimSnapshot.FlowCounts(
        table.tracked(), forwarding, onStandby, releasing, pending, unconfirmed);
  }

  // What is to be done.

  public void setRegistering(boolean registering) {
    dutyTouched |= !Objects.equals(registering, this.registering);
    this.registering = registering;
  }

  /** Notes that a flow's wanted state may have changed. */
  public void touch(int slot) {
    if (!touchedAll) {
      touched.add(slot);
    }
  }

  public void touchAll() {
    touchedAll = true;
  }

  /** Assumes nothing about the plane, so that the next batch gives it everything. */
  public void resync() {
    forgetInstalled();
    touchAll();
  }

  /** Has the next batch give the plane one flow's state, though it has not changed. */
  public void repeat(int slot) {
    setInstalled(slot, slot + 1, null);
    touch(slot);
  }

  /** Takes the host's word for what the plane holds. */
  public void adopt(int slot, FlowState state) {
    setInstalled(slot, slot + 1, state);
    touchAll();
  }

  /** Leaves the plane registering or not, as an earlier life had it, until we next say which. */
  public void adoptRegistering() {
    installedRegistering = null;
    registering = null;
  }

  public boolean hasAdoptedRegistering() {
    return registering == null;
  }

  public boolean isFrozen() {
    return frozen;
  }

  /** While frozen, the plane is left as it is. */
  public void setFrozen(boolean frozen) {
    this.frozen = frozen;
  }

  public void advance(long now) {
    touchedAll |= retry.expire(now);
    if (poll.expire(now)) {
      readBacklog(now);
    }
  }

  public long earliest(long other) {
    return retry.earliest(poll.earliest(other));
  }

  // A batch.

  public void flush(long now) {
    if (isUpToDate()) {
      return;
    }
    called = false;
    failed = false;
    thrown = 0;
    try {
      grouped = sink.hasGroups();
    } catch (RuntimeException e) {
      fail(now, "hasGroups", e);
    }
    if (touchedAll || dutyTouched) {
      installRegistering(now);
    }
    if (touchedAll) {
      installAll(now);
    } else {
      int[] slots = touched.drain();
      installUrgent(now, slots.length, i -> slots[i]);
      for (int slot : slots) {
        sweep(now, slot, slot + 1);
      }
    }
    commit(now);
    if (failed && !retry.isRunning()) {
      retry.set(now + retryDelay);
      retryDelay = Math.min(2 * retryDelay, LAST_RETRY);
    } else if (!failed && touchedAll) {
      retry.stop();
      retryDelay = FIRST_RETRY;
    }
    touchedAll = false;
    dutyTouched = false;
    touched.clear();
  }

  private void installAll(long now) {
    if (grouped) {
      groups
          .takeRipe(slot -> table.wanted(slot) == FORWARD)
          .forEach((group, slots) -> switchOn(now, group, slots.toArray()));
    }
    int first = firstSlot;
    firstSlot = 0;
    installUrgent(now, table.end(), slot -> slot);
    sweep(now, first, table.end());
    sweep(now, 0, first);
  }

  private void installRegistering(long now) {
    if (registering != null && !registering.equals(installedRegistering)) {
      called = true;
      try {
        sink.setRegistering(registering);
        installedRegistering = registering;
      } catch (RuntimeException e) {
        installedRegistering = null;
        fail(now, "Register duty", e);
      }
    }
  }

  /** Takes out of a group the flows that are not to be forwarded, and switches on the rest. */
  private void switchOn(long now, int group, int[] slots) {
    for (int slot : slots) {
      if (table.wanted(slot) != FORWARD) {
        sweep(now, slot, slot + 1);
        if (groups.of(slot) == group || table.installed(slot) == null) {
          return;
        }
      }
    }
    FlowState result = FORWARD;
    called = true;
    try {
      sink.switchOn(group);
      backlog.given(1);
    } catch (RuntimeException e) {
      result = null;
      fail(now, "group " + group, e);
    }
    for (int slot : slots) {
      if (groups.of(slot) == group) {
        groups.set(slot, NO_GROUP);
        noteInstalled(slot, slot + 1, result);
      }
    }
  }

  /** Installs flows that are to be forwarded, by rank, ahead of all that can wait. */
  private void installUrgent(long now, int count, IntUnaryOperator slots) {
    // What failed last time goes in its turn, so that it cannot hold up the rest for ever.
    for (int rank = table.topRank(); rank >= (grouped ? 0 : 1); rank--) {
      for (int i = 0; i < count; i++) {
        int slot = slots.applyAsInt(i);
        if (table.rank(slot) == rank
            && table.wanted(slot) == FORWARD
            && table.installed(slot) != null) {
          sweep(now, slot, slot + 1);
        }
      }
    }
  }

  private void sweep(long now, int from, int to) {
    for (int slot = from; slot < to && thrown < THROWS_PER_BATCH; ) {
      slot = grouped ? installGrouped(now, slot) : installRun(now, slot, table.runEnd(slot, to));
    }
  }

  /**
   * Installs flows that are all in one state, and returns where to go on. In a takeover the runs
   * are long, and each flow costs little more than the call.
   */
  private int installRun(long now, int from, int to) {
    FlowState state = table.wanted(from);
    if (state == table.installed(from)) {
      refused.clear(from, to);
      noteIdle(from, to);
      return to;
    }
    called = true;
    int slot = from;
    while (slot < to && give(now, slot, state, NO_GROUP)) {
      slot++;
    }
    if (slot > from) {
      backlog.given(slot - from);
      noteInstalled(from, slot, state);
    }
    return Math.min(slot + 1, to);
  }

  private int installGrouped(long now, int slot) {
    FlowState state = table.wanted(slot);
    int group = state == STANDBY ? groups.wanted(slot) : NO_GROUP;
    if (state == table.installed(slot) && group == groups.of(slot)) {
      refused.clear(slot);
      noteIdle(slot, slot + 1);
    } else {
      called = true;
      if (give(now, slot, state, group)) {
        groups.set(slot, group);
        backlog.given(1);
        noteInstalled(slot, slot + 1, state);
      }
    }
    return slot + 1;
  }

  /** Returns whether the sink took the state. */
  private boolean give(long now, int slot, FlowState state, int group) {
    RuntimeException cause = null;
    try {
      Flow flow = table.flow(slot);
      if (group == NO_GROUP ? sink.setFlow(flow, state) : sink.prepareFlow(flow, group)) {
        return true;
      }
    } catch (RuntimeException e) {
      cause = e;
    }
    noteFailure(now, slot, state, cause);
    return false;
  }

  private void noteFailure(long now, int slot, FlowState state, @Nullable RuntimeException cause) {
    if (cause != null) {
      setInstalled(slot, slot + 1, null);
      thrown++;
      firstSlot = slot + 1;
    }
    fail(now, table.flow(slot), cause);
    // A full plane always has room for idle. That stops a flow, or lets its group carry a source.
    boolean inGroup = table.is(slot, Fact.IN_GROUP);
    boolean idleServes =
        state == STANDBY
            ? table.installed(slot) == FORWARD && !isCarried(slot)
            : state == FORWARD && table.installed(slot) == STANDBY && inGroup;
    if (idleServes && give(now, slot, IDLE, NO_GROUP)) {
      groups.set(slot, NO_GROUP);
      backlog.given(1);
      noteInstalled(slot, slot + 1, IDLE);
    }
    if (state == FORWARD && !refused.get(slot) && !(inGroup && table.installed(slot) == IDLE)) {
      refused.set(slot);
      newlyRefused.add(slot);
    }
  }

  /** Whether the plane would go on forwarding it with its (*,G), were its own entry gone. */
  private boolean isCarried(int slot) {
    return table.is(slot, Fact.IN_GROUP)
        && mayForward(table.installed(table.groupOf(table.flow(slot)))) > 0;
  }

  private void noteInstalled(int from, int to, @Nullable FlowState state) {
    setInstalled(from, to, state);
    refused.clear(from, to);
    if (state == FORWARD) {
      backlog.add(from, to);
    }
    noteIdle(from, to);
  }

  private void noteIdle(int from, int to) {
    if (table.installed(from) == IDLE && table.awaitsPrune(from)) {
      for (int slot = from; slot < to; slot++) {
        idled.add(slot);
      }
    }
  }

  /** Only a committed idle state has pruned the tree, and only then may a flow be forgotten. */
  private void commit(long now) {
    try {
      if (called) {
        sink.commit();
      }
    } catch (RuntimeException e) {
      idled.clear();
      forgetInstalled();
      fail(now, "commit", e);
    }
    if (table.hasGroupsAndSources()) {
      backlog.joinBatch();
    }
    for (int i = 0; i < idled.size(); i++) {
      refused.clear(idled.get(i));
      table.pruned(idled.get(i));
    }
    idled.clear();
    readBacklog(now);
  }

  private void readBacklog(long now) {
    try {
      if (!backlog.isEmpty()) {
        backlog.advance(sink.backlog());
      }
    } catch (RuntimeException e) {
      backlog.advance(Integer.MAX_VALUE);
      reporter.notice(now, Problem.FORWARDING_FAILED, "backlog", e);
    }
    if (!backlog.isEmpty()) {
      poll.setNoLaterThan(now + Timer.MILLISECOND);
    }
  }

  private void forgetInstalled() {
    installedRegistering = null;
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.isUsed(slot)) {
        setInstalled(slot, slot + 1, null);
      }
    }
  }

  private void fail(long now, Object subject, @Nullable RuntimeException cause) {
    failed = true;
    reporter.notice(now, Problem.FORWARDING_FAILED, subject, cause);
  }

  private void setInstalled(int from, int to, @Nullable FlowState state) {
    possiblyForwarding += (mayForward(state) - mayForward(table.installed(from))) * (to - from);
    held += ((state == IDLE ? 0 : 1) - (table.installed(from) == IDLE ? 0 : 1)) * (to - from);
    table.setInstalled(from, to, state);
  }

  private static int mayForward(@Nullable FlowState state) {
    return state == null || state == FORWARD ? 1 : 0;
  }
}
