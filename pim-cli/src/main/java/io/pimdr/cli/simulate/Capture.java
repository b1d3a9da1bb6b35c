package io.pimdr.cli.simulate;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.testkit.Packet;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes control packets as Ethernet frames in a pcap file. Runs follow one another in time. */
public final class Capture {
  private static final int ETHERNET_HEADER = 14;
  private static final int UDP_HEADER = 8;
  private static final int PROTOCOL_UDP = 17;
  private static final int PROTOCOL_PIM = 103;
  private static final int BFD_PORT = 3784;
  private static final int NETWORK_CONTROL = 0xc0;

  /** Longer than the default holdtime, so that a reader sees one run's routers expire. */
  private static final Duration BETWEEN_RUNS = Duration.ofMinutes(2);

  private final Consumer<byte[]> out;
  private Duration offset = Duration.ZERO;
  private @Nullable RuntimeException failure;

  /** Begins a file, whose bytes go to {@code out}. */
  public Capture(Consumer<byte[]> out) {
    this.out = out;
    ByteBuffer header = ByteBuffer.wrap(new byte[24]);
    // Microsecond timestamps, version 2.4, no zone, the snapshot length, Ethernet.
    header.putInt(0xa1b2c3d4).putInt(0x0002_0004).putLong(0).putInt(1 << 18).putInt(1);
    out.accept(header.array());
  }

  /**
   * A failure waits for {@link #endRun}: thrown here, a router would take it for its own port's.
   */
  void write(Packet packet) {
    write(offset.plus(packet.at()), frame(packet));
  }

  /** Adds a frame, at this time since 1970. */
  public void write(Duration at, byte[] frame) {
    if (failure != null) {
      return;
    }
    ByteBuffer record = ByteBuffer.wrap(new byte[16 + frame.length]);
    record.putInt((int) at.toSeconds()).putInt(at.toNanosPart() / 1000);
    record.putInt(frame.length).putInt(frame.length).put(frame);
    try {
      out.accept(record.array());
    } catch (RuntimeException e) {
      failure = e;
    }
  }

  void endRun(Duration length) {
    if (failure != null) {
      throw failure;
    }
    offset = offset.plus(length).plus(BETWEEN_RUNS);
  }

  /** {@return a packet as an Ethernet frame} */
  public static byte[] frame(Packet packet) {
    boolean bfd = packet.protocol() == Packet.Protocol.BFD;
    boolean ipv4 = packet.source().family() == AddressFamily.IPV4;
    byte[] payload = packet.payload();
    int protocol = bfd ? PROTOCOL_UDP : PROTOCOL_PIM;
    int length = payload.length + (bfd ? UDP_HEADER : 0);
    int ipEnd = ETHERNET_HEADER + (ipv4 ? 20 : 40);
    int addresses = ipEnd - 2 * packet.source().family().addressLength();
    byte[] bytes = new byte[ipEnd + length];
    ByteBuffer frame = ByteBuffer.wrap(bytes);
    putMac(frame, packet.destination());
    putMac(frame, packet.source());
    if (ipv4) {
      frame.putShort((short) 0x0800).put((byte) 0x45).put((byte) NETWORK_CONTROL);
      frame.putShort((short) (20 + length)).putInt(0).put((byte) packet.ttl()).put((byte) protocol);
    } else {
      frame.putShort((short) 0x86dd).putInt(6 << 28 | NETWORK_CONTROL << 20);
      frame.putShort((short) length).put((byte) protocol).put((byte) packet.ttl());
    }
    packet.source().write(bytes, addresses);
    packet.destination().write(bytes, (addresses + ipEnd) / 2);
    if (ipv4) {
      frame.putShort(addresses - 2, (short) checksum(0, bytes, ETHERNET_HEADER, ipEnd));
    }
    frame.put(bytes.length - payload.length, payload);
    if (bfd) {
      frame.position(ipEnd).putShort((short) packet.sourcePort()).putShort((short) BFD_PORT);
      frame.putShort((short) length);
      // The pseudo-header's addresses lie just before the datagram. Zero would mean "none".
      int sum = checksum(protocol + length, bytes, addresses, bytes.length);
      frame.putShort((short) (sum == 0 ? 0xffff : sum));
    }
    return bytes;
  }

  /** The standard mapping for a group, and a locally administered address for a router. */
  private static void putMac(ByteBuffer frame, Address address) {
    int low = (int) address.low();
    if (!address.isMulticast()) {
      frame.putShort((short) 0x0200).putInt(low);
    } else if (address.family() == AddressFamily.IPV4) {
      frame.putShort((short) 0x0100).putInt(0x5e00_0000 | (low & 0x7f_ffff));
    } else {
      frame.putShort((short) 0x3333).putInt(low);
    }
  }

  /** {@return the Internet checksum of some bytes, added to a first sum} */
  public static int checksum(long initial, byte[] bytes, int from, int to) {
    long sum = initial;
    for (int i = from; i < to; i++) {
      sum += (bytes[i] & 0xffL) << ((i - from) % 2 == 0 ? 8 : 0);
    }
    while (sum > 0xffff) {
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return (int) sum ^ 0xffff;
  }
}
