package io.pimdr.linux;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;

/** What a plane has told its interface. */
final class Told implements PlaneInputs {
  final List<String> reports = new CopyOnWriteArrayList<>();
  final List<String> notes = new CopyOnWriteArrayList<>();
  final Set<Flow> sending = new HashSet<>();
  final Map<Flow, FlowState> adopted = new HashMap<>();

  @Override
  public void setTree(Flow flow, boolean ready) {
    reports.add((ready ? "route " : "lost ") + flow);
  }

  @Override
  public void setSending(Flow flow, boolean now) {
    if (now) {
      sending.add(flow);
    } else {
      sending.remove(flow);
    }
  }

  @Override
  public void dataArrived(Flow flow) {
    reports.add("duplicate " + flow);
  }

  @Override
  public void setUplink(boolean up) {
    reports.add(up ? "uplink up" : "uplink down");
  }

  @Override
  public void adopt(Map<Flow, FlowState> held) {
    adopted.putAll(held);
  }

  @Override
  public boolean queryReceivers() {
    return false;
  }

  @Override
  public void note(Object line) {
    notes.add(line.toString());
  }
}
