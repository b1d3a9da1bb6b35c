package io.pimdr.spi;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import io.pimdr.codec.Address;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What waits for a router's thread: inputs in one queue, and each interface's packets and data
 * reports in its {@link Lane}. The lanes take turns.
 */
final class Inbox {
  /** How many of each kind an interface may queue, however much the others have. */
  private static final int SHARE = 64;

  private final int limit;
  private final Lock lock = new ReentrantLock();
  private final Condition hasWork = lock.newCondition();
  private final Condition hasRoom = lock.newCondition();

  private final Queue<Runnable> inputs = new ArrayDeque<>();
  private final Queue<RouterInterface> inTurn = new ArrayDeque<>();
  private final Multiset<Lane.Kind> queued = EnumMultiset.create(Lane.Kind.class);
  private volatile int waiting;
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

  boolean offerPacket(RouterInterface lan, Lane.Kind kind, Address source, Runnable packet) {
    Lane lane = lan.lane();
    return locked(
        () -> {
          if (closed || !lane.addPacket(kind, source, packet, hasRoom(lane, kind))) {
            droppedPackets++;
            lane.droppedPackets.incrementAndGet();
            return false;
          }
          added(lan, kind);
          return true;
        });
  }

  boolean offerReport(RouterInterface lan, Runnable report) {
    Lane lane = lan.lane();
    return locked(
        () -> {
          if (closed || !(lane.hasReport(report) || hasRoom(lane, Lane.Kind.REPORT))) {
            droppedReports++;
            return false;
          }
          if (lane.addReport(report)) {
            added(lan, Lane.Kind.REPORT);
          }
          return true;
        });
  }

  private boolean hasRoom(Lane lane, Lane.Kind kind) {
    return queued.count(kind) < limit || lane.size(kind) < Math.min(SHARE, limit);
  }

  private void added(RouterInterface lan, Lane.Kind kind) {
    queued.add(kind);
    if (!lan.lane().waiting) {
      lan.lane().waiting = true;
      inTurn.add(lan);
      waiting = inTurn.size();
    }
    hasWork.signal();
  }

  /** Takes nothing more, but for one last input. */
  void close(Runnable last) {
    lock.lock();
    try {
      if (!closed) {
        closed = true;
        inputs.add(last);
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
      while (nanos > 0 && !closed && inputs.isEmpty() && inTurn.isEmpty()) {
        nanos = hasWork.awaitNanos(nanos);
      }
      return !closed || !inputs.isEmpty();
    } catch (InterruptedException e) {
      return true; // Only close ends a router, as it must say goodbye.
    } finally {
      lock.unlock();
    }
  }

  /** Returns how many interfaces wait for a turn. */
  int waiting() {
    return waiting;
  }

  RouterInterface firstInTurn() {
    lock.lock();
    try {
      return inTurn.element();
    } finally {
      lock.unlock();
    }
  }

  /** Sends the first interface to the back, if it has more. */
  void endTurn() {
    lock.lock();
    try {
      RouterInterface lan = inTurn.remove();
      lan.lane().waiting = !lan.lane().isEmpty() && inTurn.add(lan);
      waiting = inTurn.size();
    } finally {
      lock.unlock();
    }
  }

  @Nullable Runnable poll(Lane lane, Lane.Kind kind) {
    lock.lock();
    try {
      if (lane.size(kind) == 0) {
        return null;
      }
      queued.remove(kind);
      return lane.take(kind);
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

  private <T> T locked(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }
}
