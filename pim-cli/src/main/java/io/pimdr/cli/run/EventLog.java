package io.pimdr.cli.run;

import io.pimdr.bfd.BfdEvent;
import io.pimdr.core.PimEvent;
import java.io.PrintStream;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Prints events on a thread of its own, so that neither their wording nor a slow reader holds up
 * the event loop. A line's time is when it happened, and not when it was printed.
 */
final class EventLog implements AutoCloseable {
  static final int BACKLOG = 10_000;

  /** The printer polls, since waking it would put a system call in the middle of a failover. */
  private static final long POLL_NANOS = 20_000_000;

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private record Line(Instant time, String prefix, Object event, int droppedBefore) {}

  private final PrintStream out;
  private final Queue<Line> queue = new ConcurrentLinkedQueue<>();
  private final AtomicInteger queued = new AtomicInteger();
  private final Thread printer = new Thread(this::print, "printer");
  private volatile boolean closed;
  private int dropped;

  EventLog(PrintStream out) {
    this.out = out;
    printer.setDaemon(true);
    printer.start();
  }

  /** A reader that has gone away is ignored: it must not stop a router. */
  static EventLog onStandardOutput() {
    return new EventLog(System.out);
  }

  /** Takes an immutable event, from one thread only. It never waits: when full, it counts. */
  void add(Object event) {
    add("", event);
  }

  void add(String prefix, Object event) {
    if (queued.get() >= BACKLOG) {
      dropped++;
      return;
    }
    queued.incrementAndGet();
    queue.add(new Line(Instant.now(), prefix, event, dropped));
    dropped = 0;
  }

  /** Gives the reader a second to take what is queued. */
  void flush() {
    LockSupport.unpark(printer);
    for (int i = 0; i < 1000 && queued.get() > 0; i++) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  @Override
  public void close() {
    flush();
    closed = true;
  }

  private static String words(Object event) {
    if (event instanceof PimEvent.BfdChanged bfd) {
      BfdEvent change = bfd.change();
      return "BFD %s %s is %s: %s"
          .formatted(
              lower(change.session().type()),
              change.session().peer(),
              lower(change.state()),
              change.cause().description());
    }
    return event.toString();
  }

  private static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private void print() {
    while (!closed || !queue.isEmpty()) {
      Line line = queue.poll();
      if (line == null) {
        LockSupport.parkNanos(POLL_NANOS);
        continue;
      }
      String time = TIME.format(line.time);
      if (line.droppedBefore > 0) {
        out.println(time + " " + line.droppedBefore + " lines dropped: nothing was reading them");
      }
      out.println(time + " " + line.prefix + words(line.event));
      queued.decrementAndGet();
    }
  }
}
