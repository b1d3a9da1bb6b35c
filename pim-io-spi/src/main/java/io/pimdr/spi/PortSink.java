package io.pimdr.spi;

import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimSink;
import java.util.function.Consumer;

/** Routes each output of the core to its port. */
class PortSink implements PimSink {
  private final PacketPort packets;
  private final ForwardingPort forwarding;
  private final Consumer<PimEvent> events;

  PortSink(PacketPort packets, ForwardingPort forwarding, Consumer<PimEvent> events) {
    this.packets = packets;
    this.forwarding = forwarding;
    this.events = events;
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    return packets.sendPim(source, packet, length);
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    return packets.sendBfd(source, destination, sourcePort, packet, length);
  }

  @Override
  public void openBfdSession(Address source, BfdSession session) {
    packets.openBfdSession(source, session);
  }

  @Override
  public void closeBfdSession(BfdSession session) {
    packets.closeBfdSession(session);
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    return forwarding.setFlow(flow, state);
  }

  @Override
  public void setRegistering(boolean registering) {
    forwarding.setRegistering(registering);
  }

  @Override
  public void commit() {
    forwarding.commit();
  }

  @Override
  public void event(PimEvent event) {
    events.accept(event);
  }

  @Override
  public boolean queryReceivers() {
    return forwarding.queryReceivers();
  }

  @Override
  public boolean hasGroups() {
    return forwarding.hasGroups();
  }

  @Override
  public boolean prepareFlow(Flow flow, int group) {
    return forwarding.prepareFlow(flow, group);
  }

  @Override
  public void switchOn(int group) {
    forwarding.switchOn(group);
  }

  @Override
  public int backlog() {
    return forwarding.backlog();
  }

  @Override
  public boolean readCounters(FlowCounters counters) {
    return forwarding.readCounters(counters);
  }
}
