package io.pimdr.linux.internal;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** One IPv4 or IPv6 packet in a buffer that is used again and again. */
public final class IpPacket {
  public static final int PIM = 103;
  public static final int UDP = 17;

  private static final int UDP_HEADER = 8;
  private static final int NETWORK_CONTROL = 0xc0; // DSCP CS6
  private static final int DONT_FRAGMENT = 0x4000;
  private static final int MORE_FRAGMENTS = 0x2000;
  private static final int COPIED_OPTION = 0x80;
  private static final byte NO_OPERATION = 1;

  private final boolean ipv4;
  private final int header;
  private final int addressLength;
  private final int sourceAt;
  private final int ttlAt;
  private byte[] bytes;
  private ByteBuffer fields;
  private int length;
  private int segmentSize;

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

  /** Says how much payload each datagram of a train has, or 0 for an ordinary packet. */
  public void setSegmentSize(int size) {
    boolean udp = bytes[ipv4 ? 9 : 6] == UDP;
    segmentSize = udp && payloadOffset() + UDP_HEADER + size < length ? size : 0;
  }

  /** Returns whether it is many UDP datagrams under one header, left for "hardware" to cut up. */
  public boolean isTrain() {
    return segmentSize > 0;
  }

  /** Returns the smallest MTU that can carry it. A router fragments only IPv4 without DF. */
  public int leastMtu() {
    if (ipv4 && (fields.getChar(6) & DONT_FRAGMENT) == 0) {
      return payloadOffset() + 8;
    }
    return isTrain() ? payloadOffset() + UDP_HEADER + segmentSize : length;
  }

  /** Becomes the nth datagram of a train, and returns whether there is one. */
  public boolean cutSegment(IpPacket train, int n) {
    int udp = train.payloadOffset();
    if (!cut(train, udp + UDP_HEADER, train.segmentSize, n)) {
      return false;
    }
    if (ipv4) {
      fields.putShort(4, (short) (fields.getShort(4) + n));
    }
    fields.putShort(udp + 4, (short) (length - udp));
    setUdpChecksum();
    setHeaderChecksum();
    return true;
  }

  /** Becomes the nth fragment, and returns whether there is one (RFC 791 section 3.2). */
  public boolean cutFragment(IpPacket whole, int mtu, int n) {
    int headers = whole.payloadOffset();
    int size = (mtu - headers) & ~7;
    if (!cut(whole, headers, size, n)) {
      return false;
    }
    int more = headers + (n + 1) * size < whole.length ? MORE_FRAGMENTS : 0;
    fields.putShort(6, (short) ((fields.getChar(6) + n * size / 8) | more));
    for (int at = header; n > 0 && at + 1 < headers && bytes[at] != 0; ) {
      int option = bytes[at] == NO_OPERATION ? 1 : Math.max(2, bytes[at + 1] & 0xff);
      int end = Math.min(headers, at + option);
      if ((bytes[at] & COPIED_OPTION) == 0) {
        Arrays.fill(bytes, at, end, NO_OPERATION);
      }
      at = end;
    }
    setHeaderChecksum();
    return true;
  }

  /** Takes another packet's headers, and the nth piece of what follows them. */
  private boolean cut(IpPacket whole, int headers, int size, int n) {
    int from = headers + n * size;
    if (from >= whole.length) {
      return false;
    }
    length = headers + Math.min(size, whole.length - from);
    System.arraycopy(whole.bytes, 0, bytes, 0, headers);
    System.arraycopy(whole.bytes, from, bytes, headers, length - headers);
    fields.putShort(ipv4 ? 2 : 4, (short) (ipv4 ? length : length - header));
    return true;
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
    segmentSize = 0;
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
