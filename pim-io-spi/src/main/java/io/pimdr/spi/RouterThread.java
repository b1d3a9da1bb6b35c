package io.pimdr.spi;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The event loop that we supply. Each pass gives the interfaces that have packets a turn, and takes
 * the timer if it is due and one input, so that none of them can starve another.
 */
final class RouterThread implements Runnable, TimerPort {
  // B5: a pause of the JVM also stops the threads that read the host's sockets. When we wake this
  // late, they get a moment to catch up before a neighbour's silence is believed.
  private static final long STALL_NANOS = Duration.ofMillis(10).toNanos();
  private static final Duration CATCH_UP = Duration.ofMillis(2);

  private final Inbox inbox;
  private @Nullable Loop loop;
  private @Nullable Runnable wakeUp;
  private long deadline;

  RouterThread(Inbox inbox) {
    this.inbox = inbox;
  }

  Inbox inbox() {
    return inbox;
  }

  /** Call it before the thread starts. */
  void serve(Loop loop) {
    this.loop = loop;
  }

  @Override
  public void run() {
    Loop served = requireNonNull(loop);
    Runnable round = served.turns()::round;
    boolean hadInput = false;
    while (inbox.await(wakeUp == null ? Long.MAX_VALUE : deadline - now())) {
      try {
        if (hadInput ? served.turns().isDue(now()) : served.turns().isWaiting()) {
          served.run(round);
        }
        fireIfDue();
        Runnable input = inbox.pollInput();
        hadInput = input != null;
        if (input != null) {
          served.run(input);
        }
      } catch (Throwable thrown) {
        served.fail(thrown);
      }
    }
  }

  private void fireIfDue() {
    Runnable due = wakeUp;
    long late = now() - deadline;
    if (due != null && late >= 0) {
      wakeUp = null;
      if (late >= STALL_NANOS) {
        Uninterruptibles.sleepUninterruptibly(CATCH_UP);
      }
      due.run();
    }
  }

  @Override
  public long now() {
    return System.nanoTime();
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    this.deadline = deadline;
    this.wakeUp = wakeUp;
  }

  @Override
  public void cancel() {
    wakeUp = null;
  }
}
