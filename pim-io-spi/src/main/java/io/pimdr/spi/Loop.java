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
 * call from any other goes to the {@link Inbox}, or is refused if the thread is the host's.
 */
final class Loop {
  /** An interface whose timers threw is tried again after this many nanoseconds. */
  private static final long RETRY = 10_000_000;

  /** Work that was deferred by work that was deferred, and so on, gives way at this depth. */
  private static final int DEEPEST = 16;

  /** How long the caller has to look at a future that has failed. */
  private static final long TIME_TO_READ = 500_000_000;

  private record Failure(Answer<?> answer, Throwable thrown, long due) {}

  private final Thread owner;
  private final TimerPort timer;
  private final boolean ownThread;
  private final Inbox inbox;
  private final Turns turns;
  private final Consumer<? super RuntimeException> onError;
  private final Links links = new Links();
  private final BfdFastPath fastPath;
  private final Deadlines deadlines = new Deadlines();
  private final Queue<Runnable> deferred = new ArrayDeque<>();
  private final Queue<Failure> failures = new ArrayDeque<>();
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
      Inbox inbox,
      Consumer<? super RuntimeException> onError,
      BfdDiscriminators discriminators,
      RandomGenerator random) {
    this.owner = owner;
    this.timer = timer;
    ownThread = timer instanceof RouterThread;
    this.inbox = inbox;
    turns = new Turns(inbox, timer, this::runInTurn);
    this.onError = onError;
    fastPath = BfdFastPath.create(discriminators, random, links);
  }

  // For any thread.

  boolean isOwner() {
    return Thread.currentThread().equals(owner);
  }

  Inbox inbox() {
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
    if (!ownThread) {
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

  /** As {@link #execute}, for an input that sees to a future. That gets what the input throws. */
  <T extends @Nullable Object> CompletableFuture<T> ask(Consumer<CompletableFuture<T>> input) {
    Answer<T> answer = new Answer<>(owner);
    Runnable reporting =
        () -> {
          try {
            input.accept(answer);
          } catch (Error e) {
            answer.completeExceptionally(e);
            throw e;
          } catch (Throwable thrown) {
            answer.completeExceptionally(thrown);
            failures.add(new Failure(answer, thrown, timer.now() + TIME_TO_READ));
          }
        };
    if (!execute(reporting)) {
      answer.completeExceptionally(new IllegalStateException("the router is closed"));
    }
    return answer;
  }

  boolean report(RouterInterface lan, Runnable report) {
    return isOwner() ? execute(report) : inboxForStranger().offerReport(lan, report);
  }

  Disposition queuePacket(RouterInterface lan, Lane.Kind kind, Address source, Runnable packet) {
    boolean queued;
    if (!isOwner()) {
      queued = inboxForStranger().offerPacket(lan, kind, source, packet);
    } else if (busy || closed) {
      queued = execute(packet);
    } else {
      queued = inbox.offerPacket(lan, kind, source, packet);
      busy = true;
      afterPacket();
    }
    return queued ? Disposition.ACCEPTED : Disposition.DISCARDED;
  }

  /** Takes no more work, and ends with what is queued and then {@code last}. */
  void close(Runnable last) {
    Runnable ending =
        () -> {
          closed = true;
          timer.cancel();
          last.run();
          while (!failures.isEmpty()) {
            reportIfIgnored(failures.remove());
          }
        };
    if (!ownThread) {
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

  Turns turns() {
    return turns;
  }

  /** Whether a packet must wait for its interface's turn, though we are free. */
  boolean mustWait(Lane lane) {
    return lane.waiting || turns.isFlooded();
  }

  /** Begins a packet's work, and returns the time for {@link #endPacket}, which must follow. */
  long beginPacket() {
    long now = timer.now();
    busy = true;
    return now;
  }

  void endPacket(long began) {
    try {
      turns.spent(began);
    } finally {
      afterPacket();
    }
  }

  /** The host may have thousands more packets for us before it looks at our timer. */
  private void afterPacket() {
    try {
      sendBfd();
    } finally {
      exit();
    }
  }

  private void runInTurn(Runnable work) {
    guarded(work);
    sendBfd();
  }

  /** Takes a BFD packet if it is an ordinary one, which moves no deadline forward. */
  boolean receiveFast(int link, Address source, int ttl, byte[] bytes, int offset, int length) {
    return fastPath.receive(timer.now(), link, source, ttl, bytes, offset, length);
  }

  private void exit() {
    try {
      for (int depth = 0;
          !inTimers && !deferred.isEmpty() && (depth < DEEPEST || closed);
          depth++) {
        runDeferred();
      }
    } finally {
      busy = false;
      schedule();
    }
  }

  /** Does what has been deferred so far, with the timers between, as there may be thousands. */
  private void runDeferred() {
    for (int left = deferred.size(); left > 0; left--) {
      guarded(deferred.remove());
      if (!deferred.isEmpty() && !closed && isDue()) {
        runTimers();
      }
    }
  }

  void run(Runnable work) {
    if (busy || inTimers) {
      deferred.add(work);
      return;
    }
    busy = true;
    try {
      runDeferred(); // What gave way was asked for first.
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
    } catch (Throwable thrown) {
      fail(thrown);
    }
  }

  /** If the handler throws too, nobody is left to tell but, of an Error, the host's loop. */
  void fail(Throwable thrown) {
    try {
      onError.accept(unchecked(thrown));
    } catch (Throwable handlerFailed) {
      if (handlerFailed instanceof Error error && !ownThread) {
        throw error;
      }
    }
  }

  static RuntimeException unchecked(Throwable thrown) {
    return thrown instanceof RuntimeException e ? e : new IllegalStateException(thrown);
  }

  private void reportIfIgnored(Failure failure) {
    if (failure.answer.isIgnored()) {
      fail(failure.thrown);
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
    long now = timer.now();
    return turns.isDue(now) || (deadlines.size() > 0 && now - earliest() >= 0);
  }

  private long earliest() {
    return fastPath.earliestDeadline(deadlines.earliest());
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
      if (turns.isDue(now)) {
        turns.round();
      }
      fastPath.findSilent(now);
      for (int left = deadlines.size(); left > 0 && deadlines.isDue(now); left--) {
        advance(deadlines.first(), now);
        sendBfd(); // Or trouble on many interfaces would spread to the rest.
      }
      sendBfd();
      while (!failures.isEmpty() && now - failures.element().due >= 0) {
        reportIfIgnored(failures.remove());
      }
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
    } catch (Throwable thrown) {
      lan.sink().failed(thrown);
    } finally {
      busy = true;
    }
    try {
      lan.advance(now, turns.turn(lan));
    } catch (Throwable thrown) {
      deadlines.set(link, now + RETRY);
      lan.sink().failed(thrown);
    }
  }

  /** A deadline that moved later is left alone: an early wake-up is cheaper than a new timer. */
  private void schedule() {
    if (inTimers || closed) {
      return;
    }
    if (!deferred.isEmpty()) {
      wakeBy(timer.now());
    }
    if (turns.isWaiting() && !ownThread) {
      wakeBy(turns.nextRound(timer.now()));
    }
    if (deadlines.size() > 0) {
      wakeBy(earliest());
    }
    if (!failures.isEmpty()) {
      wakeBy(failures.element().due);
    }
  }

  private void wakeBy(long deadline) {
    if (!scheduled || deadline - scheduledFor < 0) {
      scheduled = false;
      timer.schedule(deadline, wakeUp);
      scheduled = true;
      scheduledFor = deadline;
    }
  }
}
