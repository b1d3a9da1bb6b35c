package io.pimdr.benchmarks;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;

/**
 * The least that a forwarding port can do: write each flow and its state to a ring, for hardware or
 * another process to read.
 */
class QueuePort implements ForwardingPort {
  private static final int CAPACITY = 64;

  private final long[] keys = new long[CAPACITY];
  private final byte[] forward = new byte[CAPACITY];
  private long written;
  private long committed;

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    int at = (int) written++ & (CAPACITY - 1);
    keys[at] = flow.source().low() << 32 | flow.group().low();
    forward[at] = (byte) (state == FlowState.FORWARD ? 1 : 0);
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {}

  @Override
  public void commit() {
    committed = written;
  }

  /** Returns how many flow states have been committed. */
  long committed() {
    return committed;
  }
}
