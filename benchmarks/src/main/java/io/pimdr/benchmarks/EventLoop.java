package io.pimdr.benchmarks;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.TimerPort;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Virtual time and a timer wheel, which allocates nothing. A timer is up to one tick late. */
final class EventLoop {
  private static final int SLOTS = 256;

  // What the interfaces of one thread share.
  final BfdDiscriminators discriminators = BfdDiscriminators.create();
  final RandomGenerator random = new SplittableRandom(1);
  final PacketPort packets = new CopyingPort();

  // A ring of timers for each slot, whose head has the slot's number. The links are numbers, as the
  // collector's barrier on a reference would cost as much as what is being measured.
  private final List<Entry> entries = new ArrayList<>();
  private int[] previous = new int[0];
  private int[] next = new int[0];

  private final int tickBits;
  private long now;

  /** The tick is rounded down to a power of two nanoseconds. */
  EventLoop(Duration tick) {
    tickBits = 63 - Long.numberOfLeadingZeros(tick.toNanos());
    for (int slot = 0; slot < SLOTS; slot++) {
      newTimer();
    }
  }

  TimerPort newTimer() {
    int id = entries.size();
    if (id == next.length) {
      previous = Arrays.copyOf(previous, 2 * id + 1);
      next = Arrays.copyOf(next, 2 * id + 1);
    }
    previous[id] = id;
    next[id] = id;
    entries.add(new Entry(id));
    return entries.get(id);
  }

  void runFor(Duration time) {
    for (long end = now + time.toNanos(); now < end; ) {
      int head = slot(now);
      now += 1L << tickBits;
      for (int id = next[head], following; id != head; id = following) {
        following = next[id];
        Entry entry = entries.get(id);
        if (entry.deadline <= now) {
          entry.cancel();
          entry.wakeUp.run();
        }
      }
    }
  }

  private int slot(long time) {
    return (int) (time >> tickBits) & (SLOTS - 1);
  }

  /** A timer. A wake-up may set its own timer, but no other. */
  private final class Entry implements TimerPort {
    private final int id;
    private long deadline;
    private Runnable wakeUp = () -> {};

    Entry(int id) {
      this.id = id;
    }

    @Override
    public long now() {
      return now;
    }

    @Override
    public void schedule(long deadline, Runnable wakeUp) {
      cancel();
      this.deadline = deadline;
      if (this.wakeUp != wakeUp) {
        this.wakeUp = wakeUp;
      }
      int head = slot(Math.max(deadline, now));
      link(id, next[head]);
      link(head, id);
    }

    @Override
    public void cancel() {
      link(previous[id], next[id]);
      link(id, id);
    }
  }

  private void link(int first, int second) {
    next[first] = second;
    previous[second] = first;
  }
}
