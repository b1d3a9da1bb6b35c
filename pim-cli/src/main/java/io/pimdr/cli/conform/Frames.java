package io.pimdr.cli.conform;

import io.pimdr.cli.capture.Content;
import io.pimdr.cli.capture.Dissector;
import io.pimdr.cli.capture.Frame;
import io.pimdr.cli.simulate.Capture;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimCodec;
import io.pimdr.testkit.Packet;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;

/** Reads and writes the Ethernet frames of played neighbours, each with a MAC of its own. */
final class Frames {
  static final int ETHER_TYPE = 12;

  private static final int IP = 14;
  private static final int IPV4 = 0x0800;
  private static final int ARP = 0x0806;
  private static final int IPV6 = 0x86dd;
  private static final int ICMPV6 = 58;
  private static final int ICMP_AT = IP + 40;
  private static final int SOLICITATION = 135;
  private static final int ADVERTISEMENT = 136;

  private Frames() {}

  /** Returns the MAC that {@link Capture#frame} gives a host. */
  static long macOf(Address host) {
    return 0x0200L << 32 | (host.low() & 0xffff_ffffL);
  }

  static long sourceMac(byte[] frame) {
    return ByteBuffer.wrap(frame).getLong(6) >>> 16;
  }

  static byte[] write(Packet packet, long routerMac) {
    byte[] frame = Capture.frame(packet);
    if (!packet.destination().isMulticast()) {
      putMac(ByteBuffer.wrap(frame), routerMac);
    }
    return frame;
  }

  /** Returns the PIM or BFD packet in an untagged frame. */
  static Optional<Packet> read(byte[] frame) {
    int type = etherType(frame);
    if ((type != IPV4 && type != IPV6)
        || !(Dissector.dissect(new Frame(1, 0, 0, 1, ByteBuffer.wrap(frame)))
            instanceof Content.Packet found)) {
      return Optional.empty();
    }
    int at = found.payload().arrayOffset();
    byte[] payload = Arrays.copyOfRange(frame, at, at + found.payload().limit());
    int ttl = frame[IP + (type == IPV4 ? 8 : 7)] & 0xff;
    return Optional.of(
        found.protocol() == Content.Protocol.PIM
            ? Packet.pim(found.source(), found.destination(), ttl, payload)
            : Packet.bfd(
                found.source(),
                found.destination(),
                ByteBuffer.wrap(frame).getChar(at - 8),
                ttl,
                payload));
  }

  static Optional<Hello> hello(Packet packet) {
    byte[] bytes = packet.payload();
    return packet.isHello()
            && PimCodec.decode(packet.source(), packet.destination(), bytes, 0, bytes.length)
                instanceof Hello hello
        ? Optional.of(hello)
        : Optional.empty();
  }

  /** Returns the address that an IP or ARP frame comes from. */
  static Optional<Address> sender(byte[] frame) {
    return switch (etherType(frame)) {
      case IPV4 -> address(frame, AddressFamily.IPV4, IP + 12);
      case ARP -> address(frame, AddressFamily.IPV4, IP + 14);
      case IPV6 -> address(frame, AddressFamily.IPV6, IP + 8);
      default -> Optional.empty();
    };
  }

  /** Returns the answer to a request for the MAC of one of these hosts, which unicast BFD needs. */
  static Optional<byte[]> answer(byte[] frame, Set<Address> hosts) {
    int type = etherType(frame);
    if (type == ARP) {
      return address(frame, AddressFamily.IPV4, IP + 24)
          .filter(host -> hosts.contains(host) && frame[IP + 7] == 1)
          .map(host -> arpReply(frame, host));
    }
    return address(frame, AddressFamily.IPV6, ICMP_AT + 8)
        .filter(host -> type == IPV6 && hosts.contains(host))
        .filter(host -> frame[IP + 6] == ICMPV6 && frame[ICMP_AT] == (byte) SOLICITATION)
        // One from no address is a host's check that an address is free.
        .filter(host -> !sender(frame).orElseThrow().isZero())
        .map(host -> advertisement(frame, host));
  }

  /** RFC 826. */
  private static byte[] arpReply(byte[] request, Address host) {
    byte[] bytes = new byte[IP + 28];
    ByteBuffer reply = replyTo(request, host, bytes).put(request, IP, 6).putShort((short) 2);
    putMac(reply, macOf(host)).put(request, IP + 24, 4).put(request, IP + 8, 10);
    return bytes;
  }

  /** RFC 4861 section 4.4: from a router, solicited, overriding, and with the target's MAC. */
  private static byte[] advertisement(byte[] request, Address host) {
    int length = 32;
    byte[] bytes = new byte[ICMP_AT + length];
    ByteBuffer reply = replyTo(request, host, bytes).putInt(6 << 28);
    reply.putShort((short) length).put((byte) ICMPV6).put((byte) 255);
    reply.put(request, ICMP_AT + 8, 16).put(request, IP + 8, 16);
    reply.putInt(ADVERTISEMENT << 24).putInt(0xe000_0000).put(request, ICMP_AT + 8, 16);
    putMac(reply.putShort((short) 0x0201), macOf(host));
    reply.putShort(
        ICMP_AT + 2, (short) Capture.checksum(ICMPV6 + length, bytes, IP + 8, bytes.length));
    return bytes;
  }

  private static ByteBuffer replyTo(byte[] request, Address host, byte[] reply) {
    return putMac(ByteBuffer.wrap(reply).put(request, 6, 6), macOf(host))
        .put(request, ETHER_TYPE, 2);
  }

  private static ByteBuffer putMac(ByteBuffer frame, long mac) {
    return frame.putShort((short) (mac >>> 32)).putInt((int) mac);
  }

  private static int etherType(byte[] frame) {
    return frame.length < IP ? 0 : ByteBuffer.wrap(frame).getChar(ETHER_TYPE);
  }

  private static Optional<Address> address(byte[] frame, AddressFamily family, int at) {
    return at + family.addressLength() <= frame.length
        ? Optional.of(Address.read(family, frame, at))
        : Optional.empty();
  }
}
