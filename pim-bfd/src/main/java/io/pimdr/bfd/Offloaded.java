package io.pimdr.bfd;

import io.pimdr.bfd.BfdEvent.Cause;
import io.pimdr.codec.BfdState;

/** A session of any type that the host runs. We know only the state that it reports. */
final class Offloaded extends Session {
  Offloaded(Context context, BfdSession description) {
    super(context, description);
  }

  @Override
  void start(long now) {
    context.sink.openSession(description);
  }

  @Override
  void reconfigure(long now, BfdConfig old) {
    if (!description.equals(description.with(old))
        || !old.authentication().equals(context.config.authentication())) {
      start(now);
    }
  }

  void report(BfdState reported) {
    // A host that polls its hardware can miss the Down between Up and Init.
    boolean fell = reported == BfdState.DOWN || reported == BfdState.INIT;
    boolean hasPeer = description.type() != BfdSession.Type.MULTIPOINT_HEAD;
    change(reported, Cause.REPORTED, hasPeer && state == BfdState.UP && fell);
  }

  @Override
  void abort(long now) {
    context.sink.closeSession(description);
    super.abort(now);
  }

  @Override
  BfdSessionStatus status() {
    return status(BfdState.DOWN, 0, 0);
  }
}
