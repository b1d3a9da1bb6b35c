package com.example.router;

import io.pimdr.codec.Address;
import io.pimdr.spi.PacketPort;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** A LAN in memory. In a router, this is a raw PIM socket and some UDP sockets. */
final class Lan implements PacketPort {
  private final Map<Address, Receiver> routers = new ConcurrentHashMap<>();

  void plugIn(Address address, Receiver router) {
    routers.put(address, router);
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    Address group = source.family().allPimRouters();
    return send(source, group, router -> router.receivePim(source, group, packet, 0, length));
  }

  @Override
  public boolean sendBfd(Address source, Address to, int sourcePort, byte[] packet, int length) {
    return send(source, to, router -> router.receiveBfd(source, 255, packet, 0, length));
  }

  private boolean send(Address source, Address to, Consumer<Receiver> delivery) {
    routers.forEach(
        (address, router) -> {
          if (!address.equals(source) && (to.isMulticast() || to.equals(address))) {
            delivery.accept(router);
          }
        });
    return true;
  }

  @Override
  public void poll(Receiver receiver) {
    // Nothing waits here. With sockets, hand over what can be read without blocking.
  }
}
