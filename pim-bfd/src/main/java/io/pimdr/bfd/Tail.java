package io.pimdr.bfd;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import org.jspecify.annotations.Nullable;

/** A MultipointTail (RFC 8562 sections 5.5 and 5.11): it follows its head, and never sends. */
final class Tail extends Session implements Receiver {
  private final Remote remote = new Remote();

  Tail(Context context, BfdSession description) {
    super(context, description);
  }

  @Override
  public Remote remote() {
    return remote;
  }

  @Override
  public @Nullable DiscardReason receive(long now, byte[] bytes, int offset) {
    remote.update(now, bytes, offset);
    remote.updateSequence(bytes, offset, detectionTime());
    switch (remote.state) {
      case UP -> change(BfdState.UP, Cause.PEER_HEARD, false);
      case ADMIN_DOWN -> change(BfdState.DOWN, Cause.REMOTE_ADMIN_DOWN, false);
      default -> change(BfdState.DOWN, Cause.REMOTE_DOWN, state == BfdState.UP);
    }
    return null;
  }

  @Override
  boolean isSteady() {
    return remote.isSteady();
  }

  @Override
  long deadline(long never) {
    return remote.earliestExpiry(detectionTime(), never);
  }

  @Override
  void advance(long now) {
    if (remote.expire(now, detectionTime())) {
      change(BfdState.DOWN, Cause.DETECTION_TIME_EXPIRED, state == BfdState.UP);
    }
  }

  @Override
  BfdSessionStatus status() {
    return status(remote.state, remote.desiredMinTx, detectionTime());
  }

  @Override
  public long detectionTime() {
    return remote.detectMult * remote.desiredMinTx;
  }
}
