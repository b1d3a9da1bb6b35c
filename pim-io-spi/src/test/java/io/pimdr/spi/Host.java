package io.pimdr.spi;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A started interface with ports in memory. Trees are ready at once, and so is its peer's mail. */
final class Host implements PacketPort, ForwardingPort {
  final Address address;
  final RouterInterface lan;
  final Map<Flow, FlowState> plane = new HashMap<>();
  final List<PimEvent> events = new ArrayList<>();
  Host peer;
  boolean cut;
  int pimSent;
  Consumer<Receiver> onPoll = receiver -> {};
  Consumer<String> onCall = method -> {};
  Consumer<byte[]> onBfd = packet -> {};

  Host(PimRouter router, String name, String ip, PimConfig.Builder config) {
    address = Address.parse(ip);
    lan =
        router.add(
            name, address.family(), config.build(), new PimRouter.Ports(this, this, this::event));
    lan.apply(
        (pim, now) -> {
          pim.setAddresses(now, InterfaceAddresses.of(address, 24));
          pim.start(now);
        });
  }

  private void event(PimEvent event) {
    onCall.accept("event");
    events.add(event);
  }

  Host beside(Host other) {
    peer = other;
    other.peer = this;
    return this;
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    onCall.accept("sendPim");
    pimSent++;
    if (peer != null && !cut) {
      peer.lan.receivePim(source, source.family().allPimRouters(), packet, 0, length);
    }
    return true;
  }

  @Override
  public boolean sendBfd(Address source, Address to, int port, byte[] packet, int length) {
    onCall.accept("sendBfd");
    onBfd.accept(packet);
    if (peer != null && !cut) {
      peer.lan.receiveBfd(source, 255, packet, 0, length);
    }
    return true;
  }

  @Override
  public void poll(Receiver receiver) {
    onCall.accept("poll");
    onPoll.accept(receiver);
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    onCall.accept("setFlow");
    plane.put(flow, state);
    if (state != FlowState.IDLE) {
      lan.apply((pim, now) -> pim.treeReady(now, flow, 110, 20));
    }
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {}

  @Override
  public void commit() {
    onCall.accept("commit");
  }
}
