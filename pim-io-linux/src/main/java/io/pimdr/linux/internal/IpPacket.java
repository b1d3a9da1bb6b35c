package io.pimdr.linux.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;

/** One IPv4 or IPv6 packet in a buffer that is used again and again. */
public final class IpPacket {
  public static final int PIM = 103;
  public static final int UDP = 17;

  private static final int UDP_HEADER = 8;
  private static final int NETWORK_CONTROL = 0xc0; // DSCP CS6

  private final boolean ipv4;
  private final int header;
  private final int addressLength;
  private final int sourceAt;
  private final int ttlAt;
  private byte[] bytes;
  private ByteBuffer fields;
  private int length;

  /** Makes room for any packet that can be received. */
  public IpPacket(AddressFamily family) {
    this(family, Socket.MAX_PACKET + 64);
  }

  /** Makes less room. It grows for a packet that is built, but not for one received. */
  public IpPacket(AddressFamily family, int room) {
    bytes = new byte[room];
    fields = ByteBuffer.wrap(bytes);
    ipv4 = family == AddressFamily.IPV4;
    header = ipv4 ? 20 : 40;
    addressLength = family.addressLength();
    sourceAt = ipv4 ? 12 : 8;
    ttlAt = ipv4 ? 8 : 7;
  }

  public byte[] bytes() {
    return bytes;
  }

  public int length() {
    return length;
  }

  public void buildPim(Address source, Address destination, byte[] message, int size) {
    buildHeader(source, destination, PIM, 1, size);
    System.arraycopy(message, 0, bytes, header, size);
  }

  public void buildUdp(
      Address source, int sourcePort, Address to, int port, int ttl, byte[] payload, int size) {
    buildHeader(source, to, UDP, ttl, UDP_HEADER + size);
    fields.putShort(header, (short) sourcePort).putShort(header + 2, (short) port);
    fields.putShort(header + 4, (short) (UDP_HEADER + size));
    System.arraycopy(payload, 0, bytes, header + UDP_HEADER, size);
    setUdpChecksum();
  }

  /** Takes what was read into {@link #bytes()}, and returns whether it is a whole IP packet. */
  public boolean accept(int received) {
    if (received < header || (bytes[0] & 0xf0) != (ipv4 ? 0x40 : 0x60)) {
      return false;
    }
    // The header's length, not the frame's: Ethernet pads short packets.
    length = ipv4 ? fields.getChar(2) : header + fields.getChar(4);
    return length <= received
        && payloadOffset() >= header
        && payloadOffset() <= length
        && (!ipv4 || checksum(0, 0, payloadOffset()) == 0);
  }

  /** Takes one off the TTL, and returns whether the packet may go further. */
  public boolean hop() {
    if ((bytes[ttlAt] & 0xff) <= 1) {
      return false;
    }
    bytes[ttlAt]--;
    setHeaderChecksum();
    return true;
  }

  /** Computes the checksum if this is UDP. A sender on a virtual link leaves it to "hardware". */
  public void setUdpChecksum() {
    int udp = payloadOffset();
    if (bytes[ipv4 ? 9 : 6] == UDP && udp + UDP_HEADER <= length) {
      fields.putShort(udp + 6, (short) 0);
      long pseudoHeader = sum(sourceAt, sourceAt + 2 * addressLength) + UDP + (length - udp);
      int checksum = checksum(pseudoHeader, udp, length);
      fields.putShort(udp + 6, (short) (checksum == 0 ? 0xffff : checksum));
    }
  }

  /** Returns where the source address starts. The destination follows it. */
  public int sourceOffset() {
    return sourceAt;
  }

  public int payloadOffset() {
    return ipv4 ? 4 * (bytes[0] & 0x0f) : header;
  }

  /** Writes the group's Ethernet address (RFC 1112 section 6.4, RFC 2464 section 7). */
  public void putMulticastMac(ByteBuffer into, int at) {
    into.put(at + 2, bytes, sourceAt + 2 * addressLength - 4, 4);
    if (ipv4) {
      into.put(at, (byte) 0x01).put(at + 1, (byte) 0x00).put(at + 2, (byte) 0x5e);
      into.put(at + 3, (byte) (into.get(at + 3) & 0x7f));
    } else {
      into.put(at, (byte) 0x33).put(at + 1, (byte) 0x33);
    }
  }

  private void buildHeader(Address source, Address destination, int protocol, int ttl, int size) {
    length = header + size;
    if (length > bytes.length) {
      bytes = new byte[length];
      fields = ByteBuffer.wrap(bytes);
    }
    if (ipv4) {
      fields.putInt(0, 0x4500_0000 | NETWORK_CONTROL << 16 | length).putInt(4, 0);
      bytes[9] = (byte) protocol;
    } else {
      fields.putInt(0, 0x6000_0000 | NETWORK_CONTROL << 20).putShort(4, (short) size);
      bytes[6] = (byte) protocol;
    }
    bytes[ttlAt] = (byte) ttl;
    source.write(bytes, sourceAt);
    destination.write(bytes, sourceAt + addressLength);
    setHeaderChecksum();
  }

  private void setHeaderChecksum() {
    if (ipv4) {
      fields.putShort(10, (short) 0).putShort(10, (short) checksum(0, 0, payloadOffset()));
    }
  }

  private int checksum(long initial, int from, int to) {
    long sum = initial + sum(from, to);
    while (sum >>> 16 != 0) {
      sum = (sum & 0xffff) + (sum >>> 16);
    }
    return (int) ~sum & 0xffff;
  }

  private long sum(int from, int to) {
    long sum = (to - from) % 2 == 0 ? 0 : (bytes[to - 1] & 0xff) << 8;
    for (int at = from; at + 1 < to; at += 2) {
      sum += fields.getChar(at);
    }
    return sum;
  }
}
