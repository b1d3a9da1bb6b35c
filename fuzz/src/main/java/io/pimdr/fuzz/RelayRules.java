package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;
import static io.pimdr.fuzz.Target.requireEqual;

import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;

/** What must hold of the IP parser in the forwarding plane of {@code run}, for any bytes. */
final class RelayRules {
  private final IpPacketProbe ipv4 = new IpPacketProbe(AddressFamily.IPV4);
  private final IpPacketProbe ipv6 = new IpPacketProbe(AddressFamily.IPV6);

  void check(byte[] packet) {
    ipv6.relay(packet).ifPresent(relayed -> check(packet, relayed, 7));
    if (packet.length >= 20) {
      ByteBuffer.wrap(packet).putShort(10, (short) 0).putShort(10, headerChecksum(packet));
    }
    ipv4.relay(packet)
        .ifPresent(
            relayed -> {
              check(packet, relayed, 8);
              require(headerChecksum(relayed) == 0, "the header checksum is kept right", "IPv4");
            });
  }

  private static void check(byte[] packet, byte[] relayed, int ttlAt) {
    require(relayed.length <= packet.length, "no earlier packet's bytes go out", relayed.length);
    requireEqual((packet[ttlAt] & 0xff) - 1, relayed[ttlAt] & 0xff, "a hop takes one off the TTL");
    long changed = IntStream.range(0, relayed.length).filter(i -> relayed[i] != packet[i]).count();
    require(changed <= 5, "only the TTL and two checksums change", changed);
  }

  private static short headerChecksum(byte[] packet) {
    return PimCodecRules.checksum(Arrays.copyOf(packet, 4 * (packet[0] & 0xf)));
  }
}
