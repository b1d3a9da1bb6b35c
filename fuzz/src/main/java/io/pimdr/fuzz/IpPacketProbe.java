package io.pimdr.fuzz;

import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.Socket;
import java.util.Arrays;
import java.util.Optional;

/** Passes a packet through the relay's parser. */
final class IpPacketProbe {
  private final IpPacket packet;

  /** Creates a probe whose buffer, like the relay's, keeps the remains of earlier packets. */
  IpPacketProbe(AddressFamily family) {
    packet = new IpPacket(family);
  }

  /** {@return the packet as it would be relayed, or empty if it would be dropped} */
  Optional<byte[]> relay(byte[] received) {
    int length = Math.min(received.length, Socket.MAX_PACKET);
    System.arraycopy(received, 0, packet.bytes(), 0, length);
    if (!packet.accept(length) || !packet.hop()) {
      return Optional.empty();
    }
    packet.setUdpChecksum();
    return Optional.of(Arrays.copyOf(packet.bytes(), packet.length()));
  }
}
