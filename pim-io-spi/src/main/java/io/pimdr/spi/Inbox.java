package io.pimdr.spi;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What other threads have for a router's own. Packets, inputs and data reports each have a queue
 * and a limit to themselves, so that a flood of one kind neither delays nor displaces another.
 */
final class Inbox {
  private final int limit;
  private final Lock lock = new ReentrantLock();
  private final Condition hasWork = lock.newCondition();
  private final Condition hasRoom = lock.newCondition();

  private final Queue<Runnable> packets = new ArrayDeque<>();
  private final Queue<Runnable> inputs = new ArrayDeque<>();
  private final Set<Runnable> reports = new LinkedHashSet<>();
  private long droppedPackets;
  private long droppedReports;
  private boolean closed;

  Inbox(int limit) {
    this.limit = limit;
  }

  /** Waits for room, as nothing would repeat a lost input. Returns false once closed. */
  boolean putInput(Runnable input) {
    return locked(
        () -> {
          while (inputs.size() >= limit && !closed) {
            hasRoom.awaitUninterruptibly();
          }
          hasWork.signal();
          return !closed && inputs.add(input);
        });
  }

  boolean offerPacket(Runnable packet) {
    return locked(
        () -> {
          if (closed || packets.size() >= limit) {
            droppedPackets++;
            return false;
          }
          hasWork.signal();
          return packets.add(packet);
        });
  }

  boolean offerReport(Runnable report) {
    return locked(
        () -> {
          if (closed || (reports.size() >= limit && !reports.contains(report))) {
            droppedReports++;
            return false;
          }
          hasWork.signal();
          reports.add(report);
          return true;
        });
  }

  /** Takes nothing more, but for one last input. */
  void close(Runnable last) {
    lock.lock();
    try {
      if (!closed) {
        closed = true;
        inputs.add(last);
        reports.clear();
        hasWork.signal();
        hasRoom.signalAll();
      }
    } finally {
      lock.unlock();
    }
  }

  RouterSnapshot.Dropped dropped() {
    return locked(() -> new RouterSnapshot.Dropped(droppedPackets, droppedReports));
  }

  // For the router's thread. These take the lock in place, so that a wake-up allocates nothing.

  /** Waits for work, for at most this long. Returns false if there never will be any. */
  boolean await(long nanos) {
    lock.lock();
    try {
      while (nanos > 0 && !closed && packets.isEmpty() && inputs.isEmpty() && reports.isEmpty()) {
        nanos = hasWork.awaitNanos(nanos);
      }
      return !closed || !inputs.isEmpty();
    } catch (InterruptedException e) {
      return true; // Only close ends a router, as it must say goodbye.
    } finally {
      lock.unlock();
    }
  }

  int packets() {
    lock.lock();
    try {
      return packets.size();
    } finally {
      lock.unlock();
    }
  }

  Runnable takePacket() {
    lock.lock();
    try {
      return packets.remove();
    } finally {
      lock.unlock();
    }
  }

  @Nullable Runnable pollInput() {
    lock.lock();
    try {
      hasRoom.signal();
      return inputs.poll();
    } finally {
      lock.unlock();
    }
  }

  @Nullable Runnable pollReport() {
    lock.lock();
    try {
      if (reports.isEmpty()) {
        return null;
      }
      Iterator<Runnable> oldest = reports.iterator();
      Runnable report = oldest.next();
      oldest.remove();
      return report;
    } finally {
      lock.unlock();
    }
  }

  private <T> T locked(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }
}
