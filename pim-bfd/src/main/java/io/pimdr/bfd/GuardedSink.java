package io.pimdr.bfd;

import com.google.common.base.Throwables;
import io.pimdr.codec.Address;
import org.jspecify.annotations.Nullable;

/** Holds back what a sink throws until the engine has finished the input in hand. */
final class GuardedSink implements BfdSink {
  private final BfdSink sink;
  private @Nullable Throwable thrown;

  GuardedSink(BfdSink sink) {
    this.sink = sink;
  }

  @Override
  public void send(Address destination, int sourcePort, byte[] packet, int length) {
    try {
      sink.send(destination, sourcePort, packet, length);
    } catch (Throwable e) {
      hold(e);
    }
  }

  @Override
  public void sessionChanged(BfdEvent event) {
    call(() -> sink.sessionChanged(event));
  }

  @Override
  public void stalled() {
    call(sink::stalled);
  }

  @Override
  public void openSession(BfdSession session) {
    call(() -> sink.openSession(session));
  }

  @Override
  public void closeSession(BfdSession session) {
    call(() -> sink.closeSession(session));
  }

  /** Throws the first thing that the sink has thrown since the last call, if any. */
  void rethrow() {
    Throwable first = thrown;
    if (first != null) {
      thrown = null;
      Throwables.throwIfUnchecked(first);
      throw new IllegalStateException("the sink threw a checked exception", first);
    }
  }

  private void call(Runnable output) {
    try {
      output.run();
    } catch (Throwable e) {
      hold(e);
    }
  }

  private void hold(Throwable e) {
    if (thrown == null) {
      thrown = e;
    }
  }
}
