package io.pimdr.spi;

import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.core.Disposition;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a router's work, one piece at a time, on its thread, and keeps its one timer set.
 *
 * <p>A call from that thread runs at once, or is deferred if it comes from inside other work. A
 * call from any other goes to the {@link Inbox}, or is refused if there is none.
 */
final class Loop {
  /** An interface whose timers threw is tried again after this many nanoseconds. */
  private static final long RETRY = 10_000_000;

  private final Thread owner;
  private final TimerPort timer;
  private final @Nullable Inbox inbox;
  private final Consumer<? super RuntimeException> onError;
  private final Deadlines<RouterInterface> deadlines = new Deadlines<>();
  private final Queue<Runnable> deferred = new ArrayDeque<>();
  private final Runnable wakeUp = this::wakeUp;

  private boolean busy;
  private boolean inTimers;
  private boolean scheduled;
  private long scheduledFor;
  private boolean closed;

  Loop(
      Thread owner,
      TimerPort timer,
      @Nullable Inbox inbox,
      Consumer<? super RuntimeException> onError) {
    this.owner = owner;
    this.timer = timer;
    this.inbox = inbox;
    this.onError = onError;
  }

  // For any thread.

  boolean isOwner() {
    return Thread.currentThread().equals(owner);
  }

  @Nullable Inbox inbox() {
    return inbox;
  }

  void checkThread() {
    if (!isOwner()) {
      inboxForStranger();
    }
  }

  private Inbox inboxForStranger() {
    if (inbox == null) {
      throw new IllegalStateException(
          ("the router was called on thread '%s', but runs on '%s'; queue the call on that loop,"
                  + " or build the router with startThread()")
              .formatted(Thread.currentThread().getName(), owner.getName()));
    }
    return inbox;
  }

  /** Runs or queues an input. Returns false if the router is closed. */
  boolean execute(Runnable input) {
    if (!isOwner()) {
      return inboxForStranger().putInput(input);
    }
    if (!closed) {
      run(input);
      return true;
    }
    return false;
  }

  /** As {@link #execute(Runnable)}, but the future gets any failure. */
  void execute(CompletableFuture<?> result, Runnable input) {
    Runnable reporting =
        () -> {
          try {
            input.run();
          } catch (RuntimeException e) {
            result.completeExceptionally(e);
          } catch (Error e) {
            result.completeExceptionally(e);
            throw e;
          }
        };
    if (!execute(reporting)) {
      result.completeExceptionally(new IllegalStateException("the router is closed"));
    }
  }

  boolean report(Runnable report) {
    return isOwner() ? execute(report) : inboxForStranger().offerReport(report);
  }

  Disposition queuePacket(Runnable packet) {
    boolean queued = isOwner() ? execute(packet) : inboxForStranger().offerPacket(packet);
    return queued ? Disposition.ACCEPTED : Disposition.DISCARDED;
  }

  /** Takes no more work, and ends with what is queued and then {@code last}. */
  void close(Runnable last) {
    Runnable ending =
        () -> {
          closed = true;
          timer.cancel();
          last.run();
        };
    if (inbox == null) {
      execute(ending);
      return;
    }
    inbox.close(ending);
    if (!isOwner()) {
      Uninterruptibles.joinUninterruptibly(owner);
    }
  }

  /** Begins a packet's work, if the caller may do it here and now. {@link #exit} must follow. */
  boolean enter() {
    if (!isOwner() || busy) {
      return false;
    }
    busy = true;
    return true;
  }

  // For the router's thread.

  /** Does the deferred work, with the timers between its pieces, as there may be thousands. */
  void exit() {
    try {
      while (!inTimers && !deferred.isEmpty()) {
        guarded(deferred.remove());
        if (!deferred.isEmpty() && !closed && deadlines.isDue(timer.now())) {
          runTimers();
        }
      }
    } finally {
      busy = false;
      schedule();
    }
  }

  void run(Runnable work) {
    if (busy || inTimers) {
      deferred.add(work);
      return;
    }
    busy = true;
    try {
      work.run();
    } finally {
      exit();
    }
  }

  /** From inside other work: adds a piece of its own after it. */
  void defer(Runnable work) {
    deferred.add(work);
  }

  void guarded(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException e) {
      fail(e);
    }
  }

  void fail(RuntimeException e) {
    try {
      onError.accept(e);
    } catch (RuntimeException handlerFailed) {
      // Nobody is left to tell, and the other interfaces must run on.
    }
  }

  long now() {
    return timer.now();
  }

  int add(RouterInterface lan) {
    return deadlines.add(lan, timer.now());
  }

  void remove(int slot) {
    deadlines.remove(slot);
  }

  void setDeadline(int slot, long deadline) {
    deadlines.set(slot, deadline);
  }

  /** From inside other work: takes the packets that are in the inbox now, and no later ones. */
  void readInbox() {
    if (inbox != null) {
      for (int left = inbox.packets(); left > 0; left--) {
        guarded(inbox.takePacket());
      }
    }
  }

  private void wakeUp() {
    checkThread();
    scheduled = false;
    busy = true;
    try {
      runTimers();
    } finally {
      exit();
    }
  }

  private void runTimers() {
    inTimers = true;
    try {
      // B5: read the clock first, so that whatever had arrived by then is read before a timer runs.
      long now = timer.now();
      readInbox();
      for (int left = deadlines.size(); left > 0 && deadlines.isDue(now); left--) {
        advance(deadlines.first(), now);
      }
    } finally {
      inTimers = false;
    }
  }

  private void advance(int slot, long now) {
    RouterInterface lan = deadlines.get(slot);
    busy = false; // The poll hands packets over.
    try {
      lan.poll();
    } catch (RuntimeException e) {
      fail(e);
    }
    busy = true;
    try {
      lan.advance(now);
    } catch (RuntimeException e) {
      deadlines.set(slot, now + RETRY);
      fail(e);
    }
  }

  /** A deadline that moved later is left alone: an early wake-up is cheaper than a new timer. */
  private void schedule() {
    if (inTimers || closed || deadlines.size() == 0) {
      return;
    }
    long deadline = deadlines.earliest();
    if (!scheduled || deadline - scheduledFor < 0) {
      scheduled = false;
      timer.schedule(deadline, wakeUp);
      scheduled = true;
      scheduledFor = deadline;
    }
  }
}
