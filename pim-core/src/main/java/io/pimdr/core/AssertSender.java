package io.pimdr.core;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.Timer;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The Assert Timers, and the Asserts that they send. Every Assert is sent by a timer, set to now if
 * it is urgent, so one rate limit holds them all and none is lost to it.
 */
final class AssertSender {
  /** Assert_Time less Assert_Override_Interval (RFC 7761 section 4.11). */
  private static final long RESEND_TIME = 177 * Timer.SECOND;

  /** RFC 7761's winner ignores data, so one lost Assert would mean three minutes of duplicates. */
  private static final long DATA_INTERVAL = Timer.SECOND;

  // F5: a lost AssertCancel must not cost 180 s. So a loser asks whether the winner is still there,
  // with an infinite metric, which any winner answers and which silences nobody.
  private static final long LONGEST_PROBE_INTERVAL = 30 * Timer.SECOND;
  private static final long LONGEST_PROBE_WAIT = 3 * Timer.SECOND;

  private final Reporter reporter;
  private final AssertTimers sends = new AssertTimers();
  private final AssertTimers probed = new AssertTimers();
  private final AssertTimers lingering = new AssertTimers();
  private final RateLimit limit;

  // Cancels have a limit of their own, as they come just when the Asserts have used theirs up.
  // There is at most one for each flow that we have won.
  private final Set<Flow> cancels = new LinkedHashSet<>();
  private final RateLimit cancelLimit;

  private long helloPeriod;
  private long roundTrip;
  private boolean helloOwed;
  private Address self = AddressFamily.IPV4.zero();
  private LongConsumer helloFirst = now -> {};

  AssertSender(PimConfig config, Reporter reporter) {
    this.reporter = reporter;
    this.limit = new RateLimit(config.assertsPerSecond(), config.assertsPerSecond());
    this.cancelLimit = new RateLimit(config.assertsPerSecond(), config.assertsPerSecond());
    reconfigure(config);
  }

  void reconfigure(PimConfig config) {
    helloPeriod = config.helloPeriod().toNanos();
    roundTrip = config.roundTrip().toNanos();
    limit.set(config.assertsPerSecond(), config.assertsPerSecond());
    cancelLimit.set(config.assertsPerSecond(), config.assertsPerSecond());
  }

  /** Sets our address, and what sends a Hello to neighbours that would drop an Assert without. */
  void bind(Address self, LongConsumer helloFirst) {
    this.self = self;
    this.helloFirst = helloFirst;
  }

  long roundTrip() {
    return roundTrip;
  }

  Address self() {
    return self;
  }

  // Reasons to send.

  void announce(long now, AssertState winner) {
    sends.setNoLaterThan(winner, now);
  }

  /** An infinite metric is a cancel or a probe. Its sender makes no duplicates, so it can wait. */
  void answer(long now, AssertState winner, Flow subject, AssertMetric theirs) {
    winner.subject = subject;
    if (theirs.isInfinite()) {
      afterCrossing(now, winner);
    } else {
      announce(now, winner);
    }
  }

  /** Sends once our last Assert, and any that crossed it, have arrived. */
  void afterCrossing(long now, AssertState winner) {
    sends.setNoLaterThan(
        winner, winner.crossing.isPending(now) ? winner.crossing.earliest(now + roundTrip) : now);
  }

  void dataArrived(long now, AssertState winner) {
    if (!winner.dataLimit.isPending(now)) {
      winner.dataLimit.set(now + DATA_INTERVAL);
      announce(now, winner);
    }
  }

  /** Gives the winner a round trip in which to hear our Hello and cancel. */
  void linger(long now, AssertState loser, @Nullable AssertState previous) {
    lingering.set(
        loser, (previous == null || previous.isWinner()) ? now + roundTrip : previous.deadline);
    helloOwed = true;
  }

  @Nullable AssertState firstDoneLingering(long now) {
    return lingering.firstDue(now);
  }

  void lost(long now, AssertState loser) {
    lingering.stop(loser);
    sends.set(loser, now + Math.min(helloPeriod, LONGEST_PROBE_INTERVAL));
  }

  /** Action A4, if any router has heard us win. */
  void cancel(AssertState state) {
    if (state.isWinner() && !state.metric.isInfinite()) {
      cancels.add(state.flow);
    }
  }

  void stop(AssertState state) {
    sends.stop(state);
    probed.stop(state);
    lingering.stop(state);
  }

  // Sending.

  /** Sends what belongs to no state's timer: a Hello for a winner, and cancels. */
  void sendQueued(long now) {
    if (helloOwed) {
      helloOwed = false;
      helloFirst.accept(now);
    }
    while (!cancels.isEmpty() && cancelLimit.tryTake(now)) {
      Flow flow = cancels.iterator().next();
      cancels.remove(flow);
      transmit(now, flow, AssertMetric.INFINITE);
    }
  }

  /** A goodbye tells the neighbours more than the cancels would. */
  void dropCancels() {
    cancels.clear();
  }

  /** Returns a state whose Assert is due and within the rate limit, to send, probe or stop. */
  @Nullable AssertState nextToSend(long now) {
    AssertState state = sends.firstDue(now);
    return (state != null && limit.tryTake(now)) ? state : null;
  }

  void send(long now, AssertState winner, AssertMetric metric) {
    cancels.remove(winner.flow);
    transmit(now, winner.subject, metric);
    if (!metric.isReleasing()) {
      winner.inFlight = metric;

    } else if (!winner.crossing.isPending(now)) {
      winner.inFlight = null;
    }
    // A releasing Assert does not extend the time in which an earlier one may be crossing.
    if (!metric.isReleasing() || winner.inFlight == null) {
      winner.crossing.set(now + roundTrip);
    }
    winner.metric = metric;
    winner.subject = winner.flow;
    sends.set(winner, now + RESEND_TIME);
  }

  void probe(long now, AssertState loser) {
    transmit(now, loser.flow, AssertMetric.INFINITE);
    expire(now + Math.min(helloPeriod, LONGEST_PROBE_WAIT), loser);
  }

  void expire(long deadline, AssertState loser) {
    sends.stop(loser);
    probed.set(loser, deadline);
  }

  /** Returns a loser whose probe has had no answer. */
  @Nullable AssertState firstExpired(long now) {
    return probed.firstDue(now);
  }

  long earliest(long other) {
    long send = sends.earliest(other);
    long first = send == other ? other : Timer.earlier(limit.availableAt(send), other);
    return probed.earliest(
        lingering.earliest(
            cancels.isEmpty() ? first : Timer.earlier(cancelLimit.nextToken(), first)));
  }

  private void transmit(long now, Flow flow, AssertMetric metric) {
    helloFirst.accept(now);
    byte[] packet = PimCodec.encode(Assert.of(flow, metric), self);
    reporter.sent.asserts += reporter.sendPim(now, self, packet, "Assert") ? 1 : 0;
  }
}
