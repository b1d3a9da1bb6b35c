package io.pimdr.cli.capture;

import io.pimdr.cli.capture.Content.Skipped;

/** Ethernet headers, and the tags that switches put in them. */
final class Ethernet {
  private static final int MAX_TAGS = 20;
  private static final int MAX_802_3_LENGTH = 1500;
  private static final int ISL_HEADER = 26;

  private Ethernet() {}

  static Content frame(Cursor in) {
    // Cisco's ISL wraps the whole frame, and is known by its destination.
    if (in.has(ISL_HEADER) && (in.u32(0) | 0x02000000) == 0x03000c00 && in.u8(4) == 0) {
      in.tag(in.u16(20) >> 1);
      in.skip(ISL_HEADER);
    }
    return payload(in.skip(12));
  }

  /** Reads an EtherType, and what follows it. */
  static Content payload(Cursor in) {
    if (!in.has(2)) {
      return Skipped.BAD_HEADER;
    }
    int etherType = in.u16(0);
    return payload(in.skip(2), etherType);
  }

  static Content payload(Cursor in, int firstType) {
    int etherType = firstType;
    for (int tags = 0; tagLength(etherType) > 0; tags++) {
      int length = tagLength(etherType);
      if (!in.has(length + 2) || tags == MAX_TAGS) {
        return Skipped.BAD_HEADER;
      }
      if (length == 2) {
        in.tag(in.u16(0) & 0xfff);
      }
      etherType = in.u16(length);
      in.skip(length + 2);
    }
    if (etherType <= MAX_802_3_LENGTH && isSnap(in)) {
      etherType = in.u16(6);
      in.skip(8);
    }
    return switch (etherType) {
      case 0x0800 -> IpLayer.ipv4(in);
      case 0x86dd -> IpLayer.ipv6(in);
      // MPLS, PPPoE, MAC in MAC, FabricPath
      case 0x8847, 0x8848, 0x8864, 0x88e7, 0x8903 -> Skipped.TUNNEL;
      default -> Skipped.OTHER;
    };
  }

  /** Returns how many bytes lie between this EtherType and the next, or 0 if it is no tag. */
  private static int tagLength(int etherType) {
    return switch (etherType) {
      case 0x8100, 0x88a8, 0x9100 -> 2; // VLAN
      case 0x8926 -> 4; // Cisco's VN-Tag
      case 0x8909, 0x893f -> 6; // Cisco's metadata, and the E-tag of 802.1BR
      default -> 0;
    };
  }

  /** RFC 1042: an EtherType behind an LLC header. */
  private static boolean isSnap(Cursor in) {
    return in.has(8) && in.u16(0) == 0xaaaa && in.u16(2) == 0x0300 && in.u16(4) == 0;
  }
}
