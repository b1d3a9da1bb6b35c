package io.pimdr.cli.linux;

import io.pimdr.codec.AddressFamily;
import java.util.Arrays;
import java.util.Optional;

/** Lets a fuzz target into this package, to pass a packet through the relay's parser. */
public final class IpPacketProbe {
  private final IpPacket packet;

  /** Creates a probe whose buffer, like the relay's, keeps the remains of earlier packets. */
  public IpPacketProbe(AddressFamily family) {
    packet = new IpPacket(family);
  }

  /** {@return the packet as it would be relayed, or empty if it would be dropped} */
  public Optional<byte[]> relay(byte[] received) {
    int length = Math.min(received.length, Socket.MAX_PACKET);
    System.arraycopy(received, 0, packet.bytes(), 0, length);
    if (!packet.accept(length) || !packet.hop()) {
      return Optional.empty();
    }
    packet.setUdpChecksum();
    return Optional.of(Arrays.copyOf(packet.bytes(), packet.length()));
  }
}
