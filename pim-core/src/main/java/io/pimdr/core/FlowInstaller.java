package io.pimdr.core;

import static io.pimdr.core.FlowTable.BLOCKED;
import static io.pimdr.core.FlowTable.INCUMBENT;
import static io.pimdr.core.FlowTable.MEMBER;
import static io.pimdr.core.FlowTable.OWNED;
import static io.pimdr.core.FlowTable.READY;
import static io.pimdr.core.FlowTable.RELEASING;
import static io.pimdr.core.FlowTable.UNKNOWN;

import io.pimdr.codec.internal.Timer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes the forwarding plane match the flow table, a batch at a time, and retries what fails. */
@SuppressWarnings("EnumOrdinal") // The table keeps a FlowState in a byte.
final class FlowInstaller {
  private static final long FIRST_RETRY = 10 * Timer.MILLISECOND;
  private static final long LAST_RETRY = Timer.SECOND;

  /** Exceptions are slow: a million of them would stall us for longer than BFD allows. */
  private static final int THROWS_PER_BATCH = 32;

  private static final FlowState[] STATES = FlowState.values();
  private static final int IDLE = FlowState.IDLE.ordinal();
  private static final int FORWARD = FlowState.FORWARD.ordinal();

  private static final byte[] WITH_STANDBY =
      FlowTable.flagMap(flags -> wanted(flags, true).ordinal());
  private static final byte[] WITHOUT_STANDBY =
      FlowTable.flagMap(flags -> wanted(flags, false).ordinal());

  private final FlowTable table;
  private final PimSink sink;
  private final Reporter reporter;

  private byte[] wantedByFlags = WITHOUT_STANDBY;
  private boolean registering;
  private @Nullable Boolean installedRegistering = false;

  private final SlotList touched = new SlotList();
  private boolean touchedAll;
  private int possiblyForwarding;

  private final Timer retry = new Timer();
  private long retryDelay = FIRST_RETRY;

  /** Where a sweep starts, so that flows that always throw do not starve those after them. */
  private int firstSlot;

  // The batch in progress.
  private final SlotList idled = new SlotList();
  private boolean called;
  private boolean failed;
  private int thrown;

  FlowInstaller(FlowTable table, PimSink sink, Reporter reporter) {
    this.table = table;
    this.sink = sink;
    this.reporter = reporter;
  }

  FlowState wanted(int slot) {
    return STATES[wantedByFlags[table.flags(slot)]];
  }

  private static FlowState wanted(int flags, boolean standby) {
    if ((flags & BLOCKED) != 0) {
      return FlowState.STANDBY;
    }
    if ((flags & (OWNED | RELEASING)) != 0) {
      return FlowState.FORWARD;
    }
    return (standby && (flags & MEMBER) != 0) ? FlowState.STANDBY : FlowState.IDLE;
  }

  Optional<FlowState> installed(int slot) {
    int state = table.installed(slot);
    return state == UNKNOWN ? Optional.empty() : Optional.of(STATES[state]);
  }

  boolean isInstalledAs(int slot, FlowState state) {
    return table.installed(slot) == state.ordinal();
  }

  /** Whether the plane may be putting any flow on the LAN. */
  boolean mayBeForwarding() {
    return possiblyForwarding > 0;
  }

  void setDuties(boolean registering, boolean standby) {
    byte[] wanted = standby ? WITH_STANDBY : WITHOUT_STANDBY;
    touchedAll |= registering != this.registering || wanted != wantedByFlags;
    this.registering = registering;
    wantedByFlags = wanted;
  }

  /** Notes that a flow's wanted state may have changed. */
  void touch(int slot) {
    if (!touchedAll) {
      touched.add(slot);
    }
  }

  void touchAll() {
    touchedAll = true;
  }

  /** Assumes nothing about the plane, so that the next sweep gives it everything. */
  void forgetInstalled() {
    installedRegistering = null;
    for (int slot = 0; slot < table.end(); slot++) {
      if (table.isUsed(slot)) {
        setInstalled(slot, slot + 1, UNKNOWN);
      }
    }
  }

  void advance(long now) {
    touchedAll |= retry.expire(now);
  }

  long earliest(long other) {
    return retry.earliest(other);
  }

  void flush(long now) {
    if (!touchedAll && touched.size() == 0) {
      return;
    }
    called = false;
    failed = false;
    thrown = 0;
    if (touchedAll) {
      installRegistering(now);
      int first = firstSlot;
      firstSlot = 0;
      sweep(now, first, table.end());
      sweep(now, 0, first);
    } else {
      for (int i = 0; i < touched.size() && thrown < THROWS_PER_BATCH; i++) {
        int slot = touched.get(i);
        installRun(now, slot, slot + 1);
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
    touched.clear();
  }

  private void sweep(long now, int from, int to) {
    for (int slot = from; slot < to && thrown < THROWS_PER_BATCH; ) {
      slot = installRun(now, slot, table.runEnd(slot, to));
    }
  }

  private void installRegistering(long now) {
    if (installedRegistering == null || installedRegistering != registering) {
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

  /**
   * Installs flows that are all in one state, and returns where to go on. In a takeover the runs
   * are long, and each flow costs little more than the call.
   */
  private int installRun(long now, int from, int to) {
    int state = wantedByFlags[table.flags(from)];
    int slot = state == table.installed(from) ? to : from;
    called |= slot < to;
    for (FlowState wanted = STATES[state]; slot < to && give(now, slot, wanted); ) {
      slot++;
    }
    noteInstalled(from, slot, state);
    return Math.min(slot + 1, to);
  }

  /** Returns whether the sink took the state. */
  private boolean give(long now, int slot, FlowState state) {
    try {
      if (sink.setFlow(table.flow(slot), state)) {
        return true;
      }
      fail(now, table.flow(slot), null);
    } catch (RuntimeException e) {
      setInstalled(slot, slot + 1, UNKNOWN);
      thrown++;
      firstSlot = slot + 1;
      fail(now, table.flow(slot), e);
    }
    return false;
  }

  private void noteInstalled(int from, int to, int state) {
    setInstalled(from, to, state);
    if (state == IDLE && table.flags(from) != MEMBER) {
      for (int slot = from; slot < to; slot++) {
        if (table.isUsed(slot)) {
          idled.add(slot);
        }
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
    for (int i = 0; i < idled.size(); i++) {
      int slot = idled.get(i);
      table.set(slot, READY | INCUMBENT, false);
      if (table.isUsed(slot) && !table.has(slot, MEMBER)) {
        table.remove(slot);
      }
    }
    idled.clear();
  }

  private void fail(long now, Object subject, @Nullable RuntimeException cause) {
    failed = true;
    reporter.notice(now, Problem.FORWARDING_FAILED, subject, cause);
  }

  private void setInstalled(int from, int to, int state) {
    int change = (state >= FORWARD ? 1 : 0) - (table.installed(from) >= FORWARD ? 1 : 0);
    possiblyForwarding += change * (to - from);
    table.setInstalled(from, to, state);
  }

  PimSnapshot.FlowCounts counts() {
    int[] byState = new int[UNKNOWN + 1];
    int tracked = 0;
    int releasing = 0;
    int pending = 0;
    for (int slot = 0; slot < table.end(); slot++) {
      byState[table.installed(slot)]++;
      tracked += table.has(slot, MEMBER) ? 1 : 0;
      releasing += table.has(slot, RELEASING) ? 1 : 0;
      pending += isInstalledAs(slot, wanted(slot)) ? 0 : 1;
    }
    return new PimSnapshot.FlowCounts(
        tracked, byState[FORWARD], byState[FlowState.STANDBY.ordinal()], releasing, pending);
  }
}
