package io.pimdr.core.report;

import io.pimdr.codec.Address;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.Disposition;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimSink;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.Problem;
import java.util.ArrayDeque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Counters and events. Events wait until an input's other outputs are done, so that a slow log
 * never delays a failover.
 */
public final class Reporter {
  private static final long QUIET_TIME = 10 * Timer.SECOND;
  private static final long REMINDER_INTERVAL = 60 * Timer.SECOND;

  /** Packets by kind. */
  public static final class Tally {
    public long hello;
    public long asserts;
    public long bfd;

    PimSnapshot.PacketCounts counts() {
      return new PimSnapshot.PacketCounts(hello, asserts, bfd);
    }
  }

  /** Counts one kind of trouble, and lets one report of it through in each quiet time. */
  private static final class Throttle {
    final Timer quiet = new Timer();
    long count;
    long reported;

    /** Returns how many reports were held back before this one, or -1 to hold this one back. */
    long pass(long now) {
      count++;
      if (quiet.isPending(now)) {
        return -1;
      }
      quiet.set(now + QUIET_TIME);
      long suppressed = count - reported - 1;
      reported = count;
      return suppressed;
    }
  }

  /** A problem that goes on until it is mended. */
  private static final class Lasting {
    Object subject;
    long due;

    Lasting(Object subject, long due) {
      this.subject = subject;
      this.due = due;
    }
  }

  public final Tally received = new Tally();
  public final Tally sent = new Tally();

  private final PimSink sink;
  private final Queue<PimEvent> events = new ArrayDeque<>(4);
  private final Map<DiscardReason, Throttle> discards = new EnumMap<>(DiscardReason.class);
  private final Map<Problem, Throttle> problems = new EnumMap<>(Problem.class);
  private final Map<Problem, Lasting> lasting = new EnumMap<>(Problem.class);
  private final Timer reminder = new Timer();

  public Reporter(PimSink sink) {
    this.sink = sink;
  }

  public void event(PimEvent event) {
    events.add(event);
  }

  public boolean hasEvents() {
    return !events.isEmpty();
  }

  public Disposition discard(long now, Address source, DiscardReason reason) {
    long suppressed = throttle(discards, reason).pass(now);
    // Sessions that have not begun, or that are ending, are nothing for an operator to mend.
    if (suppressed >= 0
        && reason != DiscardReason.BFD_NO_SESSION
        && reason != DiscardReason.BFD_ADMIN_DOWN) {
      event(new PimEvent.PacketDiscarded(source, reason, suppressed));
    }
    return Disposition.DISCARDED;
  }

  /** Reports a problem. The subject is put into words only if the notice gets through. */
  public void notice(long now, Problem problem, Object subject, @Nullable RuntimeException cause) {
    long suppressed = throttle(problems, problem).pass(now);
    if (suppressed >= 0) {
      event(
          new PimEvent.Notice(problem, subject.toString(), Optional.ofNullable(cause), suppressed));
    }
  }

  public void notice(long now, Problem problem, Object subject) {
    notice(now, problem, subject, null);
  }

  /**
   * Says whether a problem holds now. One that holds for {@code grace} is reported then, and again
   * each minute (P5).
   *
   * @param subject what it concerns, or null if it does not hold
   */
  public void lasting(long now, Problem problem, @Nullable Object subject, long grace) {
    if (subject == null) {
      lasting.remove(problem);
      return;
    }
    Lasting known = lasting.computeIfAbsent(problem, unused -> new Lasting(subject, now + grace));
    known.subject = subject;
    reminder.setNoLaterThan(known.due);
  }

  public long earliest(long other) {
    return reminder.earliest(other);
  }

  private void remind(long now) {
    lasting.forEach(
        (problem, known) -> {
          if (Timer.reached(now, known.due)) {
            known.due = now + REMINDER_INTERVAL;
            notice(now, problem, known.subject);
          }
          reminder.setNoLaterThan(known.due);
        });
  }

  /** Reports the lasting problems that are due. Call it once they are up to date. */
  public void remindIfDue(long now) {
    if (reminder.expire(now)) {
      remind(now);
    }
  }

  /** Sends a PIM message, and reports it if the sink cannot. */
  public boolean sendPim(long now, Address source, byte[] packet, String kind) {
    try {
      if (sink.sendPim(source, packet, packet.length)) {
        return true;
      }
      notice(now, Problem.SEND_FAILED, kind);
    } catch (RuntimeException e) {
      notice(now, Problem.SEND_FAILED, kind, e);
    }
    return false;
  }

  public void flush(long now) {
    for (PimEvent event = events.poll(); event != null; event = events.poll()) {
      try {
        sink.event(event);
      } catch (RuntimeException e) {
        if (!(event instanceof PimEvent.Notice notice
            && notice.problem() == Problem.EVENT_FAILED)) {
          notice(now, Problem.EVENT_FAILED, event, e);
        }
      }
    }
  }

  public PimSnapshot.Statistics statistics() {
    return new PimSnapshot.Statistics(
        received.counts(), sent.counts(), counts(discards), counts(problems));
  }

  private static <K> Throttle throttle(Map<K, Throttle> throttles, K kind) {
    return throttles.computeIfAbsent(kind, unused -> new Throttle());
  }

  private static <K> Map<K, Long> counts(Map<K, Throttle> throttles) {
    Map<K, Long> counts = new HashMap<>();
    throttles.forEach((kind, throttle) -> counts.put(kind, throttle.count));
    return counts;
  }
}
