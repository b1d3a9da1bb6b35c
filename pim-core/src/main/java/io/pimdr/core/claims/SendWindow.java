package io.pimdr.core.claims;

import com.google.common.collect.Iterables;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.Timer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/**
 * Our packets that one peer has yet to acknowledge. Few are in flight, and fewer after a loss, so
 * they go at the pace of the peer's socket or policer. Its times only decide when to send again.
 */
final class SendWindow {
  /** A socket's default buffer holds several times as many. */
  static final int MAX_SIZE = 16;

  private static final int FIRST_SIZE = 4;
  private static final long FIRST_TIMEOUT = 100 * Timer.MILLISECOND;
  private static final long TIMEOUT_PER_PEER = 30 * Timer.MILLISECOND;
  private static final long LONGEST_TIMEOUT = 30 * Timer.SECOND;

  /** A few losses may be chance. More say that a policer is full, or that the peer is gone. */
  private static final int PROMPT_TRIES = 3;

  private static final long LONGEST_BACKOFF = Timer.SECOND;

  /** At least 3 s, and out of the reach of random loss. */
  private static final int TRIES_UNTIL_DEAF = 11;

  private record Sent(ClaimsPacket packet, long at) {}

  private final Deque<Sent> inFlight = new ArrayDeque<>(0);

  /** Packets that we gave up. An ack for one says that the path is slower than we thought. */
  private final Deque<Sent> overdue = new ArrayDeque<>(0);

  private int size = FIRST_SIZE;
  private long shortestTimeout = TIMEOUT_PER_PEER;
  private int timeouts;
  private long deafSince;

  /** Follows a longer sample at once, and a shorter one by half. Negative until the first. */
  private long roundTrip = -1;

  private boolean answered;

  boolean isOpen() {
    return inFlight.size() < size;
  }

  boolean isNearlyFull() {
    return inFlight.size() + 1 >= size;
  }

  boolean isEmpty() {
    return inFlight.isEmpty();
  }

  /** Whether the peer has ever shown that it hears us. */
  boolean hasAnswered() {
    return answered;
  }

  boolean isDeaf() {
    return timeouts >= TRIES_UNTIL_DEAF;
  }

  /** Whether it is deaf, and not because it has died since a Hello that came at this time. */
  boolean isOneWay(long heardAt) {
    return isDeaf() && Timer.reached(heardAt, deafSince);
  }

  /** All peers share each policer, so the more there are, the longer we wait. */
  void sent(long now, ClaimsPacket packet, int peers) {
    shortestTimeout = Math.min(peers * TIMEOUT_PER_PEER, LONGEST_BACKOFF);
    inFlight.add(new Sent(packet, now));
  }

  void answered() {
    answered = true;
    timeouts = 0;
  }

  /**
   * The peer reads no packet after a newer one, so an ack settles all that came before it.
   *
   * @param prompt false if it rode with statements, and so may be a late repeat of one that was
   *     lost
   */
  void acknowledge(
      long now,
      Ack ack,
      boolean prompt,
      Consumer<ClaimsPacket> taken,
      Consumer<ClaimsPacket> lost) {
    time(now, ack, prompt);
    boolean anyLost = false;
    while (!inFlight.isEmpty() && ack.newest() - inFlight.getFirst().packet.number() >= 0) {
      ClaimsPacket packet = inFlight.remove().packet;
      if (ack.covers(packet.number())) {
        size = Math.min(size + 1, MAX_SIZE);
        taken.accept(packet);
      } else {
        anyLost = true;
        lost.accept(packet);
      }
    }
    if (anyLost) {
      shrink();
    }
  }

  private void time(long now, Ack ack, boolean prompt) {
    Sent last = null;
    for (Sent sent : Iterables.concat(overdue, inFlight)) {
      last = ack.covers(sent.packet.number()) ? sent : last;
    }
    if (last != null && (prompt || roundTrip < 0 || now - last.at < roundTrip)) {
      roundTrip = Math.max(now - last.at, (roundTrip + now - last.at) / 2);
    }
    overdue.removeIf(sent -> ack.newest() - sent.packet.number() >= 0);
  }

  /** Gives up all that is in flight, if the oldest is overdue. */
  void expire(long now, Consumer<ClaimsPacket> lost) {
    if (!inFlight.isEmpty() && Timer.reached(now, deadline())) {
      inFlight.forEach(sent -> lost.accept(sent.packet));
      overdue.add(inFlight.getFirst());
      if (overdue.size() > TRIES_UNTIL_DEAF) {
        overdue.remove();
      }
      inFlight.clear();
      deafSince = isDeaf() ? deafSince : now;
      timeouts = Math.min(timeouts + 1, TRIES_UNTIL_DEAF);
      shrink();
    }
  }

  void clear() {
    inFlight.clear();
  }

  private void shrink() {
    size = Math.max(1, size / 2);
  }

  long earliest(long other) {
    return inFlight.isEmpty() ? other : Timer.earlier(deadline(), other);
  }

  private long deadline() {
    long backoff = timeout() << Math.max(0, timeouts + 1 - PROMPT_TRIES);
    return inFlight.getFirst().at + Math.max(timeout(), Math.min(backoff, LONGEST_BACKOFF));
  }

  long timeout() {
    long expected = roundTrip < 0 ? FIRST_TIMEOUT : Math.min(2 * roundTrip, LONGEST_TIMEOUT);
    return Math.max(expected, shortestTimeout);
  }
}
