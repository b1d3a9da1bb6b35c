package io.pimdr.cli.capture;

import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.capture.Content.Protocol;
import io.pimdr.cli.capture.Content.Skipped;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Walks a frame's link, IP and UDP headers to its PIM or BFD packet. No frame makes it throw. */
public final class Dissector {
  private static final int MAX_VLAN_TAGS = 20;
  private static final int MAX_802_3_LENGTH = 1500;
  private static final int IPV4 = 0x0800;
  private static final int IPV6 = 0x86dd;
  private static final int FRAGMENT_HEADER = 44;
  private static final int AUTHENTICATION_HEADER = 51;
  private static final int UDP = 17;
  private static final int PIM = 103;

  private final ByteBuffer data;
  private final List<Integer> vlans = new ArrayList<>();
  private int at;

  /** Where the packet ends by its own account, which may be past the captured bytes. */
  private int end;

  private Dissector(ByteBuffer data) {
    this.data = data;
    this.end = data.limit();
  }

  /** {@return the frame's PIM or BFD packet, or the reason for skipping it} */
  public static Content dissect(Frame frame) {
    Dissector dissector = new Dissector(frame.data());
    return switch (frame.linkType()) {
      case 1 -> dissector.link(14, 12); // Ethernet
      case 113 -> dissector.link(16, 14); // Linux cooked v1
      case 276 -> dissector.link(20, 0); // Linux cooked v2
      case 12, 14, 101, 228, 229 -> dissector.rawIp(0); // raw IP, and its older numbers
      case 0, 108 -> dissector.rawIp(4); // BSD loopback
      case Frame.NOT_A_PACKET -> Skipped.OTHER;
      default -> Skipped.LINK_TYPE;
    };
  }

  private Content link(int headerLength, int etherTypeOffset) {
    if (!has(headerLength)) {
      return Skipped.BAD_HEADER;
    }
    int etherType = u16(etherTypeOffset);
    at += headerLength;
    for (int tags = 0; etherType == 0x8100 || etherType == 0x88a8 || etherType == 0x9100; tags++) {
      if (!has(4) || tags == MAX_VLAN_TAGS) {
        return Skipped.BAD_HEADER;
      }
      int vlan = u16(0) & 0xfff;
      if (vlan != 0) {
        vlans.add(vlan);
      }
      etherType = u16(2);
      at += 4;
    }
    if (etherType <= MAX_802_3_LENGTH && isSnap()) {
      etherType = u16(6);
      at += 8;
    }
    return switch (etherType) {
      case IPV4 -> ipv4();
      case IPV6 -> ipv6();
      case 0x8847, 0x8848, 0x8864, 0x88e7 -> Skipped.TUNNEL; // MPLS, PPPoE, MAC in MAC
      default -> Skipped.OTHER;
    };
  }

  /** RFC 1042: an EtherType behind an LLC header. */
  private boolean isSnap() {
    return has(8) && u16(0) == 0xaaaa && u16(2) == 0x0300 && u16(4) == 0;
  }

  private Content rawIp(int headerLength) {
    at += headerLength;
    return has(1) && u8(0) >> 4 == 6 ? ipv6() : ipv4();
  }

  private Content ipv4() {
    if (!has(20) || u8(0) >> 4 != 4) {
      return Skipped.BAD_HEADER;
    }
    int headerLength = 4 * (u8(0) & 0xf);
    if (u16(2) != 0) { // Segmentation offload leaves the length 0.
      end = at + u16(2);
    }
    if (headerLength < 20 || !has(headerLength)) {
      return Skipped.BAD_HEADER;
    }
    if ((u16(6) & 0x3fff) != 0) {
      return Skipped.FRAGMENT;
    }
    return ipPayload(
        address(AddressFamily.IPV4, 12), address(AddressFamily.IPV4, 16), u8(9), headerLength);
  }

  private Content ipv6() {
    if (!has(40) || u8(0) >> 4 != 6) {
      return Skipped.BAD_HEADER;
    }
    if (u16(4) != 0) { // Likewise, as does a jumbogram.
      end = at + 40 + u16(4);
    }
    return ipPayload(address(AddressFamily.IPV6, 8), address(AddressFamily.IPV6, 24), u8(6), 40);
  }

  private Content ipPayload(Address source, Address destination, int first, int headerLength) {
    at += headerLength;
    int protocol = first;
    while (isExtensionHeader(protocol, source.family())) {
      if (!has(8)) {
        return Skipped.BAD_HEADER;
      }
      // With no offset and no more to come, a fragment is the whole packet (RFC 6946).
      if (protocol == FRAGMENT_HEADER && (u16(2) & 0xfff9) != 0) {
        return Skipped.FRAGMENT;
      }
      int length =
          switch (protocol) {
            case FRAGMENT_HEADER -> 8;
            case AUTHENTICATION_HEADER -> 4 * (u8(1) + 2);
            default -> 8 * (u8(1) + 1);
          };
      protocol = u8(0);
      at += length;
    }
    return switch (protocol) {
      case PIM -> has(1) ? packet(source, destination, Protocol.PIM) : Skipped.BAD_HEADER;
      case UDP -> udp(source, destination);
      // IP in IP, IPv6 in IP, GRE, ESP, EtherIP, L2TP, MPLS in IP
      case 4, 41, 47, 50, 97, 115, 137 -> Skipped.TUNNEL;
      default -> Skipped.OTHER;
    };
  }

  private static boolean isExtensionHeader(int protocol, AddressFamily family) {
    return switch (protocol) {
      case AUTHENTICATION_HEADER -> true;
      // Hop-by-hop options, routing, fragment, destination options
      case 0, 43, FRAGMENT_HEADER, 60 -> family == AddressFamily.IPV6;
      default -> false;
    };
  }

  private Content udp(Address source, Address destination) {
    if (!has(8) || u16(4) < 8) {
      return Skipped.BAD_HEADER;
    }
    int port = u16(2);
    end = Math.min(end, at + u16(4));
    at += 8;
    return switch (port) {
      case 3784, 4784 -> packet(source, destination, Protocol.BFD);
      // L2TP, GTP, AMT, GRE in UDP, VXLAN, Geneve, MPLS in UDP
      case 1701, 2152, 2268, 4754, 4789, 6081, 6635 -> Skipped.TUNNEL;
      default -> Skipped.OTHER;
    };
  }

  private Packet packet(Address source, Address destination, Protocol protocol) {
    ByteBuffer payload = data.slice(at, Math.min(end, data.limit()) - at);
    return new Packet(
        List.copyOf(vlans), source, destination, protocol, payload, end <= data.limit());
  }

  private boolean has(int length) {
    return at + length <= Math.min(end, data.limit());
  }

  private int u8(int offset) {
    return data.get(at + offset) & 0xff;
  }

  private int u16(int offset) {
    return data.getChar(at + offset);
  }

  private Address address(AddressFamily family, int offset) {
    return family == AddressFamily.IPV4
        ? Address.ipv4(data.getInt(at + offset))
        : Address.ipv6(data.getLong(at + offset), data.getLong(at + offset + 8));
  }
}
