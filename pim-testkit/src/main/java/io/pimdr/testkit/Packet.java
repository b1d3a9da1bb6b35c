package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import java.time.Duration;
import java.util.HexFormat;

/** A control packet as it was sent, whether or not anybody received it. */
public final class Packet {
  /** What a packet carries. */
  public enum Protocol {
    /** IP protocol 103. */
    PIM,
    /** UDP to port 3784. */
    BFD
  }

  private static final int HELLO = 0x20;
  private static final int ASSERT = 0x25;
  private static final int FLAGS_LENGTH = 2;

  private final long time;
  private final Protocol protocol;
  private final Address source;
  private final Address destination;
  private final int sourcePort;
  private final int ttl;

  /** Never changed, so that all receivers can share it. */
  final byte[] bytes;

  Packet(
      long time,
      Protocol protocol,
      Address source,
      Address destination,
      int sourcePort,
      int ttl,
      byte[] bytes) {
    this.time = time;
    this.protocol = protocol;
    this.source = source;
    this.destination = destination;
    this.sourcePort = sourcePort;
    this.ttl = ttl;
    this.bytes = bytes;
  }

  /** {@return a PIM packet with a copy of this message, at time zero} */
  public static Packet pim(Address source, Address destination, int ttl, byte[] message) {
    return new Packet(0, Protocol.PIM, source, destination, 0, ttl, message.clone());
  }

  /** {@return a BFD packet with a copy of this control packet, at time zero} */
  public static Packet bfd(
      Address source, Address destination, int sourcePort, int ttl, byte[] control) {
    return new Packet(0, Protocol.BFD, source, destination, sourcePort, ttl, control.clone());
  }

  /** {@return when it was sent} */
  public Duration at() {
    return Duration.ofNanos(time);
  }

  /** {@return PIM or BFD} */
  public Protocol protocol() {
    return protocol;
  }

  /** {@return the IP source} */
  public Address source() {
    return source;
  }

  /** {@return the IP destination} */
  public Address destination() {
    return destination;
  }

  /** {@return the UDP source port; 0 for PIM} */
  public int sourcePort() {
    return sourcePort;
  }

  /** {@return the TTL or hop limit} */
  public int ttl() {
    return ttl;
  }

  /** {@return a copy of the PIM message or BFD control packet} */
  public byte[] payload() {
    return bytes.clone();
  }

  /** {@return whether the header is that of a PIM Hello} */
  public boolean isHello() {
    return protocol == Protocol.PIM && bytes.length > 0 && bytes[0] == HELLO;
  }

  /** {@return whether the header is that of a PIM Assert} */
  public boolean isAssert() {
    return protocol == Protocol.PIM && bytes.length > 0 && bytes[0] == ASSERT;
  }

  /** Whether this Hello's option of that type has more than its flags: claims, or their answer. */
  boolean carriesClaims(int optionType) {
    for (int at = 4; at + 4 <= bytes.length; at += 4 + unsigned16(at + 2)) {
      if (unsigned16(at) == optionType && unsigned16(at + 2) > FLAGS_LENGTH) {
        return true;
      }
    }
    return false;
  }

  private int unsigned16(int at) {
    return (bytes[at] & 0xff) << 8 | (bytes[at + 1] & 0xff);
  }

  PimMessage decode() {
    return PimCodec.decode(source, destination, bytes, 0, bytes.length);
  }

  @Override
  public String toString() {
    return "%s %s %s > %s %s"
        .formatted(
            Durations.print(at()), protocol, source, destination, HexFormat.of().formatHex(bytes));
  }
}
