package io.pimdr.cli.run;

import com.google.common.collect.EnumMultiset;
import com.google.common.collect.Multiset;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.linux.LanPlane;
import io.pimdr.spi.ForwardingPort;
import java.util.HashMap;
import java.util.Map;

/** The port of an interface with no upstream. It logs what a plane would do, and does nothing. */
final class NoPlane implements ForwardingPort {
  private final LanPlane.Host host;
  private final Map<Flow, FlowState> states = new HashMap<>();
  private final Multiset<FlowState> counts = EnumMultiset.create(FlowState.class);
  private boolean changed;

  NoPlane(LanPlane.Host host) {
    this.host = host;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    FlowState before = state == FlowState.IDLE ? states.remove(flow) : states.put(flow, state);
    changed |= state != (before == null ? FlowState.IDLE : before);
    counts.remove(before);
    counts.add(state, state == FlowState.IDLE ? 0 : 1);
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {}

  @Override
  public boolean queryReceivers() {
    return host.queryReceivers();
  }

  @Override
  public void commit() {
    if (changed) {
      host.note(
          "relay: %d forwarding, %d on standby"
              .formatted(counts.count(FlowState.FORWARD), counts.count(FlowState.STANDBY)));
    }
    changed = false;
  }
}
