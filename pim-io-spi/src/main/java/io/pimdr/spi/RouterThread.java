package io.pimdr.spi;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The event loop that we supply. Each turn takes every packet that is waiting, the timer if it is
 * due, one input and one data report, so that none of them can starve another.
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
    Runnable readInbox = served::readInbox;
    while (inbox.await(wakeUp == null ? Long.MAX_VALUE : deadline - now())) {
      try {
        served.run(readInbox);
        fireIfDue();
        run(served, inbox.pollInput());
        run(served, inbox.pollReport());
      } catch (RuntimeException e) {
        served.fail(e);
      } catch (Error e) {
        // Such as a failed assertion in one port. The other interfaces still need this thread.
        served.fail(new IllegalStateException("the router's thread met an error", e));
      }
    }
  }

  private static void run(Loop served, @Nullable Runnable work) {
    if (work != null) {
      served.run(work);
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
