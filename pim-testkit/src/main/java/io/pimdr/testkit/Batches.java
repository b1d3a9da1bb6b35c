package io.pimdr.testkit;

import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Per-flow timers. Those set in a row for one time share a task, as flows mostly move together. */
final class Batches {
  private final Agenda agenda;
  private final IntConsumer action;
  private @Nullable Batch latest;

  Batches(Agenda agenda, IntConsumer action) {
    this.agenda = agenda;
    this.action = action;
  }

  void add(long time, int item) {
    if (latest == null || !latest.isScheduled() || latest.time() != time) {
      latest = new Batch();
      agenda.schedule(latest, time);
    }
    latest.items.add(item);
  }

  private final class Batch extends Agenda.Task {
    final IntList items = new IntList();

    @Override
    void run() {
      for (int i = 0; i < items.size(); i++) {
        action.accept(items.get(i));
      }
    }
  }
}
