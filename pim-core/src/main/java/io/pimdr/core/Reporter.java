package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.Timer;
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
final class Reporter {
  private static final long QUIET_TIME = 10 * Timer.SECOND;

  /** Packets by kind. */
  static final class Tally {
    long hello;
    long asserts;
    long bfd;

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

  final Tally received = new Tally();
  final Tally sent = new Tally();

  private final PimSink sink;
  private final Queue<PimEvent> events = new ArrayDeque<>(4);
  private final Map<DiscardReason, Throttle> discards = new EnumMap<>(DiscardReason.class);
  private final Map<Problem, Throttle> problems = new EnumMap<>(Problem.class);

  Reporter(PimSink sink) {
    this.sink = sink;
  }

  void event(PimEvent event) {
    events.add(event);
  }

  boolean hasEvents() {
    return !events.isEmpty();
  }

  Disposition discard(long now, Address source, DiscardReason reason) {
    long suppressed = throttle(discards, reason).pass(now);
    // Heads that we have not met yet, or that are retiring, are nothing for an operator to mend.
    if (suppressed >= 0 && reason != DiscardReason.BFD_NO_SESSION) {
      event(new PimEvent.PacketDiscarded(source, reason, suppressed));
    }
    return Disposition.DISCARDED;
  }

  /** Reports a problem. The subject is put into words only if the notice gets through. */
  void notice(long now, Problem problem, Object subject, @Nullable RuntimeException cause) {
    long suppressed = throttle(problems, problem).pass(now);
    if (suppressed >= 0) {
      event(
          new PimEvent.Notice(problem, subject.toString(), Optional.ofNullable(cause), suppressed));
    }
  }

  void notice(long now, Problem problem, Object subject) {
    notice(now, problem, subject, null);
  }

  /** Sends a PIM message, and reports it if the sink cannot. */
  boolean sendPim(long now, Address source, byte[] packet, String kind) {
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

  void flush(long now) {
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

  PimSnapshot.Statistics statistics() {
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
