package io.pimdr.spi;

import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.bfd.BfdFastPath;
import io.pimdr.codec.Address;
import io.pimdr.core.Disposition;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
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
  private final Links links = new Links();
  private final BfdFastPath fastPath;
  private final Deadlines deadlines = new Deadlines();
  private final Queue<Runnable> deferred = new ArrayDeque<>();
  private final Runnable wakeUp = this::wakeUp;

  private boolean busy;
  private boolean inTimers;
  private boolean scheduled;
  private long scheduledFor;
  private long lastWakeUp;
  private boolean closed;

  Loop(
      Thread owner,
      TimerPort timer,
      @Nullable Inbox inbox,
      Consumer<? super RuntimeException> onError,
      BfdDiscriminators discriminators,
      RandomGenerator random) {
    this.owner = owner;
    this.timer = timer;
    this.inbox = inbox;
    this.onError = onError;
    fastPath = BfdFastPath.create(discriminators, random, links);
  }

  // For any thread.

  boolean isOwner() {
    return Thread.currentThread().equals(owner);
  }

  @Nullable Inbox inbox() {
    return inbox;
  }

  BfdDiscriminators discriminatorsFor(int link) {
    return fastPath.discriminatorsFor(link);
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

  /** Whether the caller may handle a packet here and now. */
  boolean isFree() {
    return isOwner() && !busy;
  }

  // For the router's thread.

  /** Begins a packet's work. {@link #exit} must follow. */
  void enter() {
    busy = true;
  }

  /** Takes a BFD packet if it is an ordinary one, which moves no deadline forward. */
  boolean receiveFast(int link, Address source, int ttl, byte[] bytes, int offset, int length) {
    return fastPath.receive(timer.now(), link, source, ttl, bytes, offset, length);
  }

  /** Does the deferred work, with the timers between its pieces, as there may be thousands. */
  void exit() {
    try {
      while (!inTimers && !deferred.isEmpty()) {
        guarded(deferred.remove());
        if (!deferred.isEmpty() && !closed && isDue()) {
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

  /** A deadline that is due, even in the midst of the present wake-up. */
  long lastWakeUp() {
    return lastWakeUp;
  }

  Links links() {
    return links;
  }

  void add(int link, RouterInterface lan, PacketPort port) {
    links.add(link, lan, port);
    deadlines.add(link, timer.now());
  }

  void remove(int link) {
    links.remove(link);
    deadlines.remove(link);
  }

  void setDeadline(int link, long deadline) {
    deadlines.set(link, deadline);
  }

  private boolean isDue() {
    return deadlines.size() > 0 && timer.now() - earliest() >= 0;
  }

  private long earliest() {
    return fastPath.earliestDeadline(deadlines.earliest());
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
      lastWakeUp = now;
      readInbox();
      fastPath.findSilent(now);
      for (int left = deadlines.size(); left > 0 && deadlines.isDue(now); left--) {
        advance(deadlines.first(), now);
        sendBfd(); // Or trouble on many interfaces would spread to the rest.
      }
      sendBfd();
    } finally {
      inTimers = false;
    }
  }

  private void sendBfd() {
    boolean more = true;
    while (more) {
      more = fastPath.sendNext(timer.now());
    }
  }

  private void advance(int link, long now) {
    RouterInterface lan = links.get(link);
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
      deadlines.set(link, now + RETRY);
      fail(e);
    }
  }

  /** A deadline that moved later is left alone: an early wake-up is cheaper than a new timer. */
  private void schedule() {
    if (inTimers || closed || deadlines.size() == 0) {
      return;
    }
    long deadline = earliest();
    if (!scheduled || deadline - scheduledFor < 0) {
      scheduled = false;
      timer.schedule(deadline, wakeUp);
      scheduled = true;
      scheduledFor = deadline;
    }
  }
}
