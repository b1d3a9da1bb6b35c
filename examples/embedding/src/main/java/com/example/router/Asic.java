package com.example.router;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import java.util.HashMap;
import java.util.Map;

/**
 * Stands in for Join/Prune and the forwarding hardware. From its counters, the library knows which
 * trees are ready, and whether another router really delivers.
 */
final class Asic implements ForwardingPort {
  private static final class Entry {
    FlowState state = FlowState.IDLE;
    long fromUpstream;
    long fromLan;
  }

  private final Map<Flow, Entry> entries = new HashMap<>();
  private volatile boolean registering;

  /** Takes a packet that has come down the tree, and returns whether it goes on the LAN. */
  synchronized boolean fromUpstream(Flow flow) {
    Entry entry = entries.get(flow);
    if (entry != null) {
      entry.fromUpstream++;
    }
    return state(flow) == FlowState.FORWARD;
  }

  /** Takes a packet that another router has put on the LAN. */
  synchronized void fromLan(Flow flow) {
    Entry entry = entries.get(flow);
    if (entry != null) {
      entry.fromLan++;
    }
  }

  synchronized FlowState state(Flow flow) {
    Entry entry = entries.get(flow);
    return entry == null ? FlowState.IDLE : entry.state;
  }

  @Override
  public synchronized boolean setFlow(Flow flow, FlowState state) {
    if (state == FlowState.IDLE) {
      entries.remove(flow); // A router would prune the tree here,
    } else {
      entries.computeIfAbsent(flow, unused -> new Entry()).state = state; // and join it here.
    }
    return true;
  }

  @Override
  public synchronized boolean readCounters(FlowCounters counters) {
    for (int i = 0; i < counters.size(); i++) {
      Entry entry = entries.get(counters.flow(i));
      if (entry != null) {
        counters.set(i, entry.fromUpstream, entry.fromLan);
      }
    }
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    this.registering = registering;
  }

  boolean isRegistering() {
    return registering;
  }

  @Override
  public void commit() {
    // Real hardware would write the batch here.
  }
}
