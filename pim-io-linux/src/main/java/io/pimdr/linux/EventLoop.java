package io.pimdr.linux;

import io.pimdr.linux.internal.Libc;
import io.pimdr.spi.TimerPort;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * One thread's sockets and timers, on ppoll(2), whose timeout is in nanoseconds. A turn reads the
 * sockets that are ready, then runs the timers that are due, and allocates nothing.
 */
public final class EventLoop implements AutoCloseable {
  private static final int MAX_SOCKETS = 16;
  private static final int POLLFD = 8;
  private static final short POLLIN = 1;
  private static final int PR_SET_TIMERSLACK = 29;
  private static final int SCHED_FIFO = 1;
  private static final int SCHED_RESET_ON_FORK = 0x4000_0000;
  private static final long SECOND = 1_000_000_000;

  /** About what a wake-up takes. The loop sleeps this much less, and polls for any remainder. */
  private static final long WAKE_UP = 50_000;

  private final ByteBuffer pollFds = Libc.allocate(MAX_SOCKETS * POLLFD);
  private final ByteBuffer timeout = Libc.allocate(16);
  private final ByteBuffer one = Libc.allocate(8).putLong(0, 1);
  private final ByteBuffer count = Libc.allocate(8);
  private final long pollFdsAddress = Libc.addressOf(pollFds);
  private final long timeoutAddress = Libc.addressOf(timeout);
  private final @Nullable Runnable[] readers = new Runnable[MAX_SOCKETS];
  private final List<LoopTimer> timers = new ArrayList<>();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final int doorbell;
  private boolean stopped;

  /** Makes a loop. Only {@link #execute} is for other threads than the one that runs it. */
  public EventLoop() {
    for (int slot = 0; slot < MAX_SOCKETS; slot++) {
      pollFds.putInt(slot * POLLFD, -1).putShort(slot * POLLFD + 4, POLLIN);
    }
    doorbell = Libc.check(Libc.eventfd(0, Libc.NONBLOCK | Libc.CLOEXEC), "open an eventfd");
    watch(doorbell, this::runTasks);
  }

  /** Puts the calling thread in the real-time class, ahead of all ordinary processes. */
  public static void useRealTimePriority(int priority) {
    ByteBuffer parameters = Libc.allocate(4).putInt(0, priority);
    int policy = SCHED_FIFO | SCHED_RESET_ON_FORK;
    try {
      Libc.check(Libc.sched_setscheduler(0, policy, Libc.addressOf(parameters)), "use SCHED_FIFO");
    } finally {
      Reference.reachabilityFence(parameters);
    }
  }

  /** {@return a new timer on this loop} */
  public TimerPort newTimer() {
    LoopTimer timer = new LoopTimer();
    timers.add(timer);
    return timer;
  }

  /** Runs {@code reader} on each turn that finds something to read on a file descriptor. */
  public void watch(int fd, Runnable reader) {
    int slot = slotOf(-1);
    pollFds.putInt(slot * POLLFD, fd);
    readers[slot] = reader;
  }

  /** Stops watching a file descriptor. Call it before closing that. */
  public void unwatch(int fd) {
    int slot = slotOf(fd);
    pollFds.putInt(slot * POLLFD, -1);
    readers[slot] = null;
  }

  /** Runs a task on the loop's thread. Any thread may call this. */
  public synchronized void execute(Runnable task) {
    if (!stopped) {
      tasks.add(task);
      Libc.write(doorbell, Libc.addressOf(one), 8);
    }
  }

  /** Takes turns until {@link #stop}. */
  public void run() {
    // By default the kernel may fire a timer 50 us late, to share the wake-up with others.
    Libc.prctl(PR_SET_TIMERSLACK, 1, 0, 0, 0);
    while (!stopped) {
      turn();
    }
  }

  /** Makes this turn the last. */
  public synchronized void stop() {
    stopped = true;
  }

  @Override
  public void close() {
    stop();
    Libc.close(doorbell);
  }

  private void turn() {
    long wait = Math.max(0, timeToNextDeadline() - WAKE_UP);
    timeout.putLong(0, wait / SECOND).putLong(8, wait % SECOND);
    int ready = Libc.ppoll(pollFdsAddress, MAX_SOCKETS, timeoutAddress, 0);
    if (ready < 0 && Libc.errno() != Libc.EINTR) {
      throw new LinuxException("wait for packets", Libc.errno());
    }
    for (int slot = 0; ready > 0 && slot < MAX_SOCKETS; slot++) {
      Runnable reader = readers[slot];
      if (reader != null && pollFds.getShort(slot * POLLFD + 6) != 0) {
        reader.run();
      }
    }
    for (int i = 0; i < timers.size(); i++) {
      timers.get(i).runIfDue();
    }
  }

  private long timeToNextDeadline() {
    long now = System.nanoTime();
    long wait = 3600 * SECOND;
    for (int i = 0; i < timers.size(); i++) {
      LoopTimer timer = timers.get(i);
      if (timer.wakeUp != null) {
        wait = Math.min(wait, timer.deadline - now);
      }
    }
    return wait;
  }

  private void runTasks() {
    Libc.read(doorbell, Libc.addressOf(count), 8);
    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
      task.run();
    }
  }

  private int slotOf(int fd) {
    for (int slot = 0; slot < MAX_SOCKETS; slot++) {
      if (pollFds.getInt(slot * POLLFD) == fd) {
        return slot;
      }
    }
    throw new IllegalStateException(fd < 0 ? "too many sockets" : fd + " is not watched");
  }

  private static final class LoopTimer implements TimerPort {
    private long deadline;
    private @Nullable Runnable wakeUp;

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

    void runIfDue() {
      Runnable due = wakeUp;
      if (due != null && now() - deadline >= 0) {
        wakeUp = null;
        due.run();
      }
    }
  }
}
