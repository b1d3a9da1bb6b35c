package io.pimdr.core.traffic;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Ints;
import io.pimdr.codec.Flow;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimSink;
import io.pimdr.core.Problem;
import io.pimdr.core.flow.DeliveryMachine;
import io.pimdr.core.flow.Fact;
import io.pimdr.core.flow.FlowInputs;
import io.pimdr.core.flow.FlowTable;
import io.pimdr.core.flow.Owners;
import io.pimdr.core.report.Reporter;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The way into this package: reads the plane's counters in rounds, under a budget. */
public final class Traffic {
  /** Hears of other routers' packets in a flow that we forward. */
  public interface Listener {
    /** {@code whole} is false if they may be of only some of a group's sources. */
    void duplicated(long now, int slot, boolean whole);
  }

  private static final int ROUNDS_IN_WATCH_TIME = 4;

  /** Flows seldom fail alone. After a rescue, the budget is this much larger for a while. */
  private static final int ALARM_FACTOR = 8;

  private static final int HURRY_FACTOR = 4;

  private static final int ALARM_ROUNDS = 2 * ROUNDS_IN_WATCH_TIME;

  private final FlowTable table;
  private final PimSink sink;
  private final Reporter reporter;
  private final Verdicts verdicts;
  private final TrafficNotices notices;
  private final Rota rota;
  private final Batch batch;
  private final Steady steady;
  private final IntConsumer enlist = this::enlist;
  private final Timer round = new Timer();
  private @Nullable Watch[] watches = new Watch[0];

  private boolean counting;
  private long period;
  private int watching;
  private int budget;
  private int alarm;
  private long now;

  public Traffic(
      FlowTable table,
      Owners owners,
      DeliveryMachine machine,
      FlowInputs inputs,
      PimSink sink,
      Reporter reporter,
      Listener listener) {
    this.table = table;
    this.sink = sink;
    this.reporter = reporter;
    verdicts = new Verdicts(table, owners, machine, inputs, listener);
    notices = new TrafficNotices(reporter);
    rota = new Rota(table);
    batch = new Batch(table);
    steady = new Steady(table);
    reconfigure(owners.config());
  }

  public void reconfigure(PimConfig config) {
    long watchTime = config.watchTime().toNanos();
    verdicts.setWatchTime(watchTime);
    period = (watchTime + ROUNDS_IN_WATCH_TIME - 1) / ROUNDS_IN_WATCH_TIME;
    period = Math.max(period, (Timer.SECOND - 1) / config.counterReadsPerSecond() + 1);
    steady.setPeriod(period);
    budget = (int) Math.max(1, config.counterReadsPerSecond() * period / Timer.SECOND);
  }

  public void setUplink(boolean up) {
    verdicts.setUplink(up);
  }

  /** Returns whether the plane has counters. */
  public boolean start(long now) {
    batch.clear(false);
    counting = read(now);
    return counting;
  }

  public void stop(long now) {
    for (int slot = 0; slot < watches.length; slot++) {
      forget(now, slot);
    }
    notices.endSweep(now, false);
    counting = false;
    round.stop();
  }

  /** Call it after each forwarding batch. While the plane holds no flow, we do not wake. */
  public void wake(long now, boolean planeHoldsFlows) {
    if (counting && planeHoldsFlows && !round.isRunning()) {
      round.set(now + period);
    }
  }

  /** Brings the next round forward, if the budget allows: duplicates last until it shows them. */
  public void hurry(long now) {
    if (counting && table.end() <= budget / HURRY_FACTOR) {
      round.setNoLaterThan(now + period / HURRY_FACTOR);
    }
  }

  /** Takes the news that a router has stopped, whose packets of a flow we may have counted. */
  public void discount(long now, Flow flow) {
    if (counting) {
      discount(now, table.slotFor(flow));
      for (int source : flow.hasSource() ? new int[0] : table.sourcesOf(flow)) {
        discount(now, source);
      }
    }
  }

  private void discount(long now, int slot) {
    Watch watch = slot >= 0 && slot < watches.length ? watches[slot] : null;
    if (watch != null && table.forwards(slot)) {
      steady.remove(slot, watch);
      verdicts.discount(now, slot, watch);
    }
  }

  public long earliest(long other) {
    return round.earliest(other);
  }

  /** Reads a round if one is due, and returns whether it has changed anything. */
  public boolean advance(long now) {
    if (!round.expire(now)) {
      return false;
    }
    this.now = now;
    if (watches.length < table.end()) {
      watches = Arrays.copyOf(watches, table.end() + table.end() / 2);
      steady.grow(watches.length);
    }
    batch.clear(budget < table.end());
    boolean swept =
        rota.pick(alarm > 0 ? Ints.saturatedCast((long) ALARM_FACTOR * budget) : budget, enlist);
    if (batch.size() > 0) {
      read(now);
    }
    boolean allSteady = batch.size() == watching && budget >= table.end();
    for (int i = 0; i < batch.size(); i++) {
      allSteady &= judge(i);
    }
    alarm = verdicts.takeRescued() ? ALARM_ROUNDS : Math.max(0, alarm - 1);
    boolean news = verdicts.takeNews();
    if (swept || watching == 0) {
      news |= notices.endSweep(now, watching > budget);
    }
    if (watching > 0 || !swept) {
      round.set(now + (allSteady ? 2 * period : period));
    }
    return news;
  }

  private void enlist(int slot) {
    if (table.installed(slot) == FlowState.IDLE) {
      forget(now, slot);
    } else if (!steady.contains(slot)) {
      Watch watch = watches[slot];
      if (watch == null || !watch.flow.equals(table.flow(slot))) {
        forget(now, slot);
        watches[slot] = new Watch(now, table.flow(slot));
        watching++;
      }
      batch.add(slot);
    } else if (budget < table.end() || steady.isDue(now, slot)) {
      batch.add(slot);
    }
  }

  private void forget(long now, int slot) {
    Watch watch = watches[slot];
    if (watch != null) {
      steady.remove(slot, watch);
      watches[slot] = null;
      watching--;
      if (table.isUsed(slot) && watch.flow.equals(table.flow(slot))) {
        verdicts.forget(now, slot);
      }
    }
  }

  /** A plane that throws has counters, as the default does not. */
  private boolean read(long now) {
    try {
      return sink.readCounters(batch);
    } catch (RuntimeException e) {
      reporter.notice(now, Problem.SLOW_COUNTERS, "the counters cannot be read", e);
      return true;
    }
  }

  /** Returns whether the flow can do without the next round. */
  private boolean judge(int index) {
    int slot = batch.slot(index);
    boolean usual = batch.readInto(now, index, steady);
    boolean inDoubt = !usual && judge(index, slot);
    if (budget < table.end()) {
      rota.favour(slot, inDoubt ? Rota.IN_DOUBT : table.rank(slot));
    }
    return usual && !steady.isBehind(slot);
  }

  /** Returns whether the flow may be dark. */
  private boolean judge(int index, int slot) {
    Watch watch = requireNonNull(watches[slot]);
    steady.remove(slot, watch);
    watch.noteStall(now, ROUNDS_IN_WATCH_TIME * period);
    boolean counted = batch.readInto(now, index, watch);
    verdicts.judge(now, slot, watch, counted);
    watch.readAt = counted ? now : watch.readAt;
    notices.check(now, watch);
    if (watch.isSteady() && !table.is(slot, Fact.DUPLICATED) && !table.is(slot, Fact.OFFERED)) {
      boolean behind = watch.lan.rose() && watch.lan.gain() < watch.upstream.gain();
      steady.add(now, slot, watch.upstream.value(), watch.lan.value(), behind);
    }
    return watch.lan.isMissing() && table.is(slot, Fact.SEEN);
  }
}
