package io.pimdr.cli.capture;

import io.pimdr.cli.capture.Content.Protocol;
import io.pimdr.cli.capture.Content.Skipped;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;

/** IP and UDP headers. */
final class IpLayer {
  private static final int UDP = 17;
  private static final int FRAGMENT_HEADER = 44;
  private static final int GRE = 47;
  private static final int AUTHENTICATION_HEADER = 51;
  private static final int PIM = 103;

  private IpLayer() {}

  /** Reads a packet of whichever version it says. */
  static Content either(Cursor in) {
    return in.has(1) && in.u8(0) >> 4 == 6 ? ipv6(in) : ipv4(in);
  }

  static Content ipv4(Cursor in) {
    if (!in.has(20) || in.u8(0) >> 4 != 4) {
      return Skipped.BAD_HEADER;
    }
    int headerLength = 4 * (in.u8(0) & 0xf);
    if (in.u16(2) != 0) { // Segmentation offload leaves the length 0.
      in.lengthIs(in.u16(2));
    }
    if (headerLength < 20 || !in.has(headerLength)) {
      return Skipped.BAD_HEADER;
    }
    if ((in.u16(6) & 0x3fff) != 0) {
      return Skipped.FRAGMENT;
    }
    return payload(
        in,
        in.address(AddressFamily.IPV4, 12),
        in.address(AddressFamily.IPV4, 16),
        in.u8(9),
        headerLength);
  }

  static Content ipv6(Cursor in) {
    if (!in.has(40) || in.u8(0) >> 4 != 6) {
      return Skipped.BAD_HEADER;
    }
    if (in.u16(4) != 0) { // Likewise, as does a jumbogram.
      in.lengthIs(40 + in.u16(4));
    }
    return payload(
        in, in.address(AddressFamily.IPV6, 8), in.address(AddressFamily.IPV6, 24), in.u8(6), 40);
  }

  private static Content payload(
      Cursor in, Address source, Address destination, int first, int headerLength) {
    in.skip(headerLength);
    int protocol = first;
    while (isExtensionHeader(protocol, source.family())) {
      if (!in.has(8)) {
        return Skipped.BAD_HEADER;
      }
      // With no offset and no more to come, a fragment is the whole packet (RFC 6946).
      if (protocol == FRAGMENT_HEADER && (in.u16(2) & 0xfff9) != 0) {
        return Skipped.FRAGMENT;
      }
      int length =
          switch (protocol) {
            case FRAGMENT_HEADER -> 8;
            case AUTHENTICATION_HEADER -> 4 * (in.u8(1) + 2);
            default -> 8 * (in.u8(1) + 1);
          };
      protocol = in.u8(0);
      in.skip(length);
    }
    return switch (protocol) {
      case PIM -> in.has(1) ? in.packet(source, destination, Protocol.PIM) : Skipped.BAD_HEADER;
      case UDP -> udp(in, source, destination);
      case GRE -> Tunnels.gre(in, source, destination);
      // IP in IP, IPv6 in IP, ESP, EtherIP, L2TP, MPLS in IP
      case 4, 41, 50, 97, 115, 137 -> Skipped.TUNNEL;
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

  private static Content udp(Cursor in, Address source, Address destination) {
    if (!in.has(8) || in.u16(4) < 8) {
      return Skipped.BAD_HEADER;
    }
    int port = in.u16(2);
    in.lengthIs(in.u16(4));
    in.skip(8);
    return switch (port) {
      case 3784, 4784 -> in.packet(source, destination, Protocol.BFD);
      case 4789, 8472 -> Tunnels.vxlan(in); // IANA's port, and Linux's
      case 37008 -> Tunnels.tzsp(in, source);
      // L2TP, GTP, AMT, GRE in UDP, Geneve, MPLS in UDP
      case 1701, 2152, 2268, 4754, 6081, 6635 -> Skipped.TUNNEL;
      default -> Skipped.OTHER;
    };
  }
}
