package io.pimdr.testkit;

import java.util.concurrent.Executor;

/** A timer of something that can be paused or ended, and that decides when its inputs run. */
final class Alarm extends Agenda.Task {
  /** Makes the alarms of one owner. */
  @FunctionalInterface
  interface Factory {
    Alarm create(Runnable action);
  }

  private final Agenda agenda;
  private final Executor owner;
  private final Runnable action;
  private final Runnable ring = this::ring;
  private boolean set;

  Alarm(Agenda agenda, Executor owner, Runnable action) {
    this.agenda = agenda;
    this.owner = owner;
    this.action = action;
  }

  boolean isSet() {
    return set;
  }

  void setIn(long nanos) {
    set = true;
    agenda.schedule(this, agenda.now() + nanos);
  }

  /** Sets it, unless it is set to ring sooner. */
  void setWithin(long nanos) {
    if (!set || time() > agenda.now() + nanos) {
      setIn(nanos);
    }
  }

  void cancel() {
    set = false;
    agenda.cancel(this);
  }

  @Override
  void run() {
    owner.execute(ring);
  }

  /** While this waited for its owner, the alarm may have been cancelled or set again. */
  private void ring() {
    if (set && !isScheduled()) {
      set = false;
      action.run();
    }
  }
}
