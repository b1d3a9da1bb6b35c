package io.pimdr.core;

import static io.pimdr.core.FlowTable.BLOCKED;
import static io.pimdr.core.FlowTable.INCUMBENT;
import static io.pimdr.core.FlowTable.MEMBER;
import static io.pimdr.core.FlowTable.OWNED;
import static io.pimdr.core.FlowTable.READY;
import static io.pimdr.core.FlowTable.RELEASING;
import static io.pimdr.core.FlowTable.UNKNOWN;

import io.pimdr.codec.Flow;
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
  private static final int FORWARD = FlowState.FORWARD.ordinal();

  private final FlowTable table;
  private final PimSink sink;
  private final Reporter reporter;

  private boolean standby;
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
    int flags = table.flags(slot);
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
    touchedAll |= registering != this.registering || standby != this.standby;
    this.registering = registering;
    this.standby = standby;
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
        setInstalled(slot, UNKNOWN);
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
        install(now, touched.get(i));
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
    for (int slot = from; slot < to && thrown < THROWS_PER_BATCH; slot++) {
      install(now, slot);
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

  private void install(long now, int slot) {
    FlowState state = wanted(slot);
    if (!isInstalledAs(slot, state)) {
      Flow flow = table.flow(slot);
      called = true;
      try {
        if (!sink.setFlow(flow, state)) {
          fail(now, flow, null);
          return;
        }
      } catch (RuntimeException e) {
        setInstalled(slot, UNKNOWN);
        thrown++;
        firstSlot = slot + 1;
        fail(now, flow, e);
        return;
      }
      setInstalled(slot, state.ordinal());
    }
    if (state == FlowState.IDLE && table.isUsed(slot) && table.flags(slot) != MEMBER) {
      idled.add(slot);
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

  private void setInstalled(int slot, int state) {
    possiblyForwarding += (state >= FORWARD ? 1 : 0) - (table.installed(slot) >= FORWARD ? 1 : 0);
    table.setInstalled(slot, state);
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
