package io.pimdr.spi;

import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimSink;

/** Routes each output of the core to its port. */
final class PortSink implements PimSink {
  private final PimDriver.Ports ports;

  PortSink(PimDriver.Ports ports) {
    this.ports = ports;
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    return ports.packets().sendPim(source, packet, length);
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    return ports.packets().sendBfd(source, destination, sourcePort, packet, length);
  }

  @Override
  public void openBfdSession(Address source, BfdSession session) {
    ports.packets().openBfdSession(source, session);
  }

  @Override
  public void closeBfdSession(BfdSession session) {
    ports.packets().closeBfdSession(session);
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    return ports.forwarding().setFlow(flow, state);
  }

  @Override
  public void setRegistering(boolean registering) {
    ports.forwarding().setRegistering(registering);
  }

  @Override
  public void commit() {
    ports.forwarding().commit();
  }

  @Override
  public void event(PimEvent event) {
    ports.events().accept(event);
  }
}
