package io.pimdr.bfd;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Timer;

/**
 * A MultipointHead (RFC 8562 sections 5.9 and 5.10): Down for one detection time, Up until it is
 * closed, then AdminDown for one more. It sends at its own interval in every state (B1).
 */
final class Head extends Sender {
  private final Timer up = new Timer();
  private long desiredMinTx;
  private long txInterval;
  private int pollsLeft;

  Head(Context context, BfdSession description) {
    super(context, description);
    desiredMinTx = description.interval().toNanos();
    txInterval = desiredMinTx;
  }

  @Override
  void start(long now) {
    up.set(now + tailsDetectionTime());
    announce(now);
  }

  @Override
  long deadline(long never) {
    return up.earliest(finished.earliest(Timer.earlier(periodEnd(), never)));
  }

  @Override
  void advance(long now) {
    if (up.expire(now)) {
      change(BfdState.UP, Cause.HEAD_STARTED, false);
      announce(now);
    } else if (Timer.reached(now, periodEnd())) {
      announce(now);
    }
  }

  @Override
  void reconfigure(long now, BfdConfig old) {
    long interval = description.interval().toNanos();
    if (interval != desiredMinTx || description.multiplier() != old.multiplier()) {
      // No tail answers, so we keep the faster rate until one that missed all the news has failed.
      desiredMinTx = interval;
      txInterval = Math.min(txInterval, interval);
      pollsLeft = Math.max(pollsLeft, Math.max(old.multiplier(), description.multiplier()));
      announce(now);
    }
  }

  @Override
  void close(long now) {
    up.stop();
    finished.set(now + tailsDetectionTime());
    abort(now);
  }

  @Override
  void announce(long now) {
    transmit(pollsLeft > 0 ? BfdWire.POLL : 0);
    if (pollsLeft > 0 && --pollsLeft == 0) {
      txInterval = desiredMinTx;
    }
    startPeriod(now);
    if (state == BfdState.UP) {
      givenUp.set(now + tailsDetectionTime());
    } else {
      givenUp.stop();
    }
  }

  @Override
  void write(int flags) {
    write(BfdWire.MULTIPOINT | BfdWire.DEMAND | flags, 0, desiredMinTx, 0);
  }

  @Override
  long txInterval() {
    return txInterval;
  }

  @Override
  boolean isSteady() {
    return state == BfdState.UP && pollsLeft == 0;
  }

  @Override
  BfdSessionStatus status() {
    return status(BfdState.DOWN, txInterval, 0);
  }

  private long tailsDetectionTime() {
    return description.multiplier() * desiredMinTx;
  }
}
