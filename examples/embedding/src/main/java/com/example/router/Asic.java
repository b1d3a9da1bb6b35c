package com.example.router;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Stands in for Join/Prune and the forwarding hardware: its trees are ready at once. */
final class Asic implements ForwardingPort {
  private final Map<Flow, FlowState> entries = new ConcurrentHashMap<>();
  private Consumer<Flow> onTreeReady = flow -> {};
  private boolean registering;

  void reportTo(Consumer<Flow> onTreeReady) {
    this.onTreeReady = onTreeReady;
  }

  FlowState state(Flow flow) {
    return entries.getOrDefault(flow, FlowState.IDLE);
  }

  boolean isRegistering() {
    return registering;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    if (state == FlowState.IDLE) {
      entries.remove(flow);
    } else if (entries.put(flow, state) == null) {
      onTreeReady.accept(flow);
    }
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    this.registering = registering;
  }

  @Override
  public void commit() {
    // Real hardware would write the batch here.
  }
}
