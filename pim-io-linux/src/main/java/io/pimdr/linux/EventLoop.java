package io.pimdr.linux;

import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.NativeSupport;
import io.pimdr.spi.TimerPort;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * One thread's sockets and timers. A turn reads the sockets that are ready, then runs the timers
 * that are due, and allocates nothing. It costs time linear in the timers, so give many interfaces
 * one {@code PimRouter} and not a driver each.
 */
public final class EventLoop implements AutoCloseable {
  private static final int EVENTS_A_TURN = 64;
  private static final int EPOLL_CTL_ADD = 1;
  private static final int EPOLL_CTL_DEL = 2;
  private static final short POLLIN = 1;

  /** A struct epoll_event is packed on x86-64 alone. Its last eight bytes are ours. */
  private static final int EPOLL_EVENT = "amd64".equals(System.getProperty("os.arch")) ? 12 : 16;

  private static final int PR_SET_TIMERSLACK = 29;
  private static final int SCHED_FIFO = 1;
  private static final int SCHED_RESET_ON_FORK = 0x4000_0000;
  private static final long SECOND = 1_000_000_000;

  /** About what a wake-up takes. The loop sleeps this much less, and polls for any remainder. */
  private static final long WAKE_UP = 50_000;

  private final ByteBuffer pollFd;
  private final ByteBuffer timeout;
  private final ByteBuffer events;
  private final ByteBuffer change;
  private final ByteBuffer one;
  private final long pollFdAddress;
  private final long timeoutAddress;
  private final long eventsAddress;
  private final long changeAddress;
  private final List<LoopTimer> timers = new ArrayList<>();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final int epoll;
  private final int doorbell;
  private @Nullable Runnable[] readers = new Runnable[64];
  private volatile boolean stopped;
  private boolean closed;

  /** Makes a loop. Only {@link #execute} is for other threads than the one that runs it. */
  public EventLoop() {
    NativeSupport.require();
    epoll = Libc.check(Libc.epoll_create1(Libc.CLOEXEC), "open an epoll set");
    pollFd = Libc.allocate(8).putInt(0, epoll).putShort(4, POLLIN);
    timeout = Libc.allocate(16);
    events = Libc.allocate(EVENTS_A_TURN * EPOLL_EVENT);
    change = Libc.allocate(EPOLL_EVENT);
    one = Libc.allocate(8).putLong(0, 1);
    pollFdAddress = Libc.addressOf(pollFd);
    timeoutAddress = Libc.addressOf(timeout);
    eventsAddress = Libc.addressOf(events);
    changeAddress = Libc.addressOf(change);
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

  /** {@return a new timer on this loop, for which the loop wakes early and polls} */
  public TimerPort newTimer() {
    return new LoopTimer(WAKE_UP);
  }

  /** {@return a new timer that may run a tenth of a millisecond late, and costs less} */
  public TimerPort newCoarseTimer() {
    return new LoopTimer(0);
  }

  /** Runs {@code reader} on each turn that finds something to read on a file descriptor. */
  public void watch(int fd, Runnable reader) {
    change.putInt(0, POLLIN).putLong(EPOLL_EVENT - 8, fd);
    Libc.check(Libc.epoll_ctl(epoll, EPOLL_CTL_ADD, fd, changeAddress), "watch a descriptor");
    if (fd >= readers.length) {
      readers = Arrays.copyOf(readers, 2 * fd);
    }
    readers[fd] = reader;
  }

  /** Stops watching a file descriptor, if it was watched. Call it before closing that. */
  public void unwatch(int fd) {
    if (fd < readers.length && readers[fd] != null) {
      readers[fd] = null;
      Libc.epoll_ctl(epoll, EPOLL_CTL_DEL, fd, changeAddress);
    }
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
    if (!closed) {
      closed = true;
      Arrays.fill(readers, null);
      Libc.close(doorbell);
      Libc.close(epoll);
    }
  }

  /** It sleeps in ppoll(2), whose timeout is in nanoseconds where epoll's is in milliseconds. */
  private void turn() {
    long wait = Math.max(0, timeToSleep());
    timeout.putLong(0, wait / SECOND).putLong(8, wait % SECOND);
    int ready = Libc.ppoll(pollFdAddress, 1, timeoutAddress, 0);
    if (ready > 0) {
      ready = Libc.epoll_wait(epoll, eventsAddress, EVENTS_A_TURN, 0);
    }
    if (ready < 0 && Libc.errno() != Libc.EINTR) {
      throw new LinuxException("wait for packets", Libc.errno());
    }
    for (int i = 1; i <= ready; i++) {
      Runnable reader = readers[(int) events.getLong(i * EPOLL_EVENT - 8)];
      if (reader != null) {
        reader.run();
      }
    }
    long now = System.nanoTime();
    for (int i = 0; i < timers.size(); i++) {
      timers.get(i).runIfDue(now);
    }
  }

  /** Also forgets the timers that are not set. */
  private long timeToSleep() {
    long now = System.nanoTime();
    long wait = 3600 * SECOND;
    for (int i = timers.size() - 1; i >= 0; i--) {
      LoopTimer timer = timers.get(i);
      if (timer.wakeUp != null) {
        wait = Math.min(wait, timer.deadline - now - timer.lead);
      } else {
        timers.remove(i).listed = false;
      }
    }
    return wait;
  }

  /** A task that is queued meanwhile rings again, and waits for the next turn. */
  private void runTasks() {
    Libc.read(doorbell, timeoutAddress, 8);
    for (int left = tasks.size(); left > 0; left--) {
      tasks.remove().run();
    }
  }

  private final class LoopTimer implements TimerPort {
    private final long lead;
    private long deadline;
    private @Nullable Runnable wakeUp;
    private boolean listed;

    LoopTimer(long lead) {
      this.lead = lead;
    }

    @Override
    public long now() {
      return System.nanoTime();
    }

    @Override
    public void schedule(long deadline, Runnable wakeUp) {
      this.deadline = deadline;
      this.wakeUp = wakeUp;
      if (!listed) {
        listed = true;
        timers.add(this);
      }
    }

    @Override
    public void cancel() {
      wakeUp = null;
    }

    void runIfDue(long now) {
      Runnable due = wakeUp;
      if (due != null && now - deadline >= 0) {
        wakeUp = null;
        due.run();
      }
    }
  }
}
