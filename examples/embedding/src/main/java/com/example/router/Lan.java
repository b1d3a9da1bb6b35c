package com.example.router;

import io.pimdr.codec.Address;
import io.pimdr.spi.PacketPort;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** A LAN in memory. In a router, each of its ports is a raw PIM socket and some UDP sockets. */
final class Lan {
  private final Executor loop;
  private final List<Port> ports = new ArrayList<>();

  Lan(Executor loop) {
    this.loop = loop;
  }

  Port plugIn(Address address) {
    Port port = new Port(address);
    ports.add(port);
    return port;
  }

  /** One router's packet adapter. */
  final class Port implements PacketPort {
    private final Address address;
    private final Queue<Consumer<Receiver>> received = new ArrayDeque<>();
    private Runnable onReadable = () -> {};

    private Port(Address address) {
      this.address = address;
    }

    /** Has the event loop hand each packet over as it comes, as it would for a socket. */
    void deliverTo(Receiver receiver) {
      onReadable = () -> poll(receiver);
    }

    @Override
    public boolean sendPim(Address source, byte[] packet, int length) {
      // The bytes are only lent to us.
      byte[] copy = Arrays.copyOf(packet, length);
      Address group = source.family().allPimRouters();
      return send(group, receiver -> receiver.receivePim(source, group, copy, 0, length));
    }

    @Override
    public boolean sendBfd(
        Address source, Address destination, int sourcePort, byte[] packet, int length) {
      byte[] copy = Arrays.copyOf(packet, length);
      return send(destination, receiver -> receiver.receiveBfd(source, 255, copy, 0, length));
    }

    private boolean send(Address destination, Consumer<Receiver> delivery) {
      for (Port other : ports) {
        if (other != this && (destination.isMulticast() || destination.equals(other.address))) {
          other.received.add(delivery);
          loop.execute(other.onReadable);
        }
      }
      return true;
    }

    @Override
    public void poll(Receiver receiver) {
      while (!received.isEmpty()) {
        received.remove().accept(receiver);
      }
    }
  }
}
