package io.pimdr.cli.capture;

import com.google.common.collect.Comparators;
import io.pimdr.cli.capture.Content.Medium;
import io.pimdr.cli.capture.Content.Skipped;
import io.pimdr.codec.Address;

/**
 * The wrappings in which mirrors and overlays carry another link's frames. Each names that link.
 */
final class Tunnels {
  private static final int GRE_CHECKSUM = 0x8000;
  private static final int GRE_KEY = 0x2000;
  private static final int GRE_SEQUENCE = 0x1000;
  private static final int GRE_ROUTING_OR_VERSION = 0x4007;

  private static final int TZSP_PADDING = 0;
  private static final int TZSP_END = 1;

  private Tunnels() {}

  /** RFC 2784 and RFC 2890. */
  static Content gre(Cursor in, Address source, Address destination) {
    if (!in.has(4)) {
      return Skipped.BAD_HEADER;
    }
    int flags = in.u16(0);
    int protocol = in.u16(2);
    in.skip((flags & GRE_CHECKSUM) != 0 ? 8 : 4);
    if ((flags & GRE_ROUTING_OR_VERSION) != 0) {
      return Skipped.TUNNEL;
    }
    String key = "";
    if ((flags & GRE_KEY) != 0) {
      key = in.has(4) ? Long.toString(in.u32(0)) : "";
      in.skip(4);
    }
    boolean sequenced = (flags & GRE_SEQUENCE) != 0;
    in.skip(sequenced ? 4 : 0);
    // Both directions of a tunnel are one link.
    String name =
        ("gre" + key + "@" + Comparators.min(source, destination))
            + ("-" + Comparators.max(source, destination));
    return switch (protocol) {
      case 0x6558 -> ethernet(in, name);
      case 0x0800, 0x86dd -> ip(in, name);
      // ERSPAN type I has no sequence number, and no header of its own.
      case 0x88be -> sequenced ? erspan(in, source, 8) : ethernet(in, "erspan@" + source);
      case 0x22eb -> erspan(in, source, 12);
      default -> Skipped.TUNNEL;
    };
  }

  /** Type II has 8 bytes of header, and type III has 12. Each switch numbers its own sessions. */
  private static Content erspan(Cursor in, Address source, int length) {
    if (!in.has(length)) {
      return Skipped.BAD_HEADER;
    }
    if (!in.enterTunnel("erspan" + (in.u16(2) & 0x3ff) + "@" + source)) {
      return Skipped.TUNNEL;
    }
    in.portVlanIs(in.u16(0) & 0xfff);
    int last = length == 12 ? in.u16(10) : 0;
    boolean hasSubheader = (last & 1) != 0;
    in.skip(length + (hasSubheader ? 8 : 0));
    return switch (last >> 10 & 0x1f) { // the frame type
      case 0 -> Ethernet.frame(in);
      case 2 -> IpLayer.either(in);
      default -> Skipped.TUNNEL;
    };
  }

  /** RFC 7348. A VNI is one LAN, whichever endpoints carry it. */
  static Content vxlan(Cursor in) {
    if (!in.has(8)) {
      return Skipped.BAD_HEADER;
    }
    String name = "vni" + (in.u32(4) >> 8);
    return ethernet(in.skip(8), name);
  }

  /** Version 1, a type, the encapsulation (1 is Ethernet), and tagged fields up to an end mark. */
  static Content tzsp(Cursor in, Address source) {
    if (!in.has(4) || in.u8(0) != 1 || in.u8(1) > 1 || in.u16(2) != 1) {
      return Skipped.TUNNEL;
    }
    in.skip(4);
    while (in.has(2) && in.u8(0) != TZSP_END) {
      in.skip(in.u8(0) == TZSP_PADDING ? 1 : 2 + in.u8(1));
    }
    return ethernet(in.skip(1), "tzsp@" + source);
  }

  private static Content ethernet(Cursor in, String name) {
    return in.enterTunnel(name) ? Ethernet.frame(in) : Skipped.TUNNEL;
  }

  private static Content ip(Cursor in, String name) {
    if (!in.enterTunnel(name)) {
      return Skipped.TUNNEL;
    }
    in.mediumIs(Medium.POINT_TO_POINT);
    return IpLayer.either(in);
  }
}
