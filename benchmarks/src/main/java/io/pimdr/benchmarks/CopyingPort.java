package io.pimdr.benchmarks;

import io.pimdr.codec.Address;
import io.pimdr.spi.PacketPort;

/** Copies each packet to a buffer, as a send does, and never has one waiting. */
class CopyingPort implements PacketPort {
  private final byte[] buffer = new byte[1500];

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    System.arraycopy(packet, 0, buffer, 0, length);
    return true;
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    return sendPim(source, packet, length);
  }

  @Override
  public void poll(Receiver receiver) {}
}
