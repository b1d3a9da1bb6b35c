package io.pimdr.cli.capture;

import io.pimdr.cli.capture.Content.Medium;
import io.pimdr.cli.capture.Content.Skipped;

/** Walks a frame's headers to its PIM or BFD packet. No frame makes it throw. */
public final class Dissector {
  private static final int JUNIPER_MAGIC = 0x4d4743;
  private static final int JUNIPER_NO_LINK_HEADER = 0x02;
  private static final int JUNIPER_EXTENSIONS = 0x80;
  private static final int JUNIPER_LOGICAL_INTERFACE = 4;

  private static final int ETHERNET = 1;
  private static final int PPP = 9;
  private static final int CISCO_HDLC = 104;

  private Dissector() {}

  /** {@return the frame's PIM or BFD packet, or the reason for skipping it} */
  public static Content dissect(Frame frame) {
    return link(new Cursor(frame), frame.linkType());
  }

  private static Content link(Cursor in, int linkType) {
    return switch (linkType) {
      case ETHERNET -> Ethernet.frame(in);
      case 113 -> linuxCooked(in);
      case 276 -> linuxCookedV2(in);
      case 12, 14, 101, 228, 229 -> IpLayer.either(in); // raw IP, and its older numbers
      case 0, 108 -> IpLayer.either(in.skip(4)); // BSD loopback
      case PPP, 50, CISCO_HDLC, 112 -> serial(in);
      case 204 -> serial(in.skip(1)); // PPP after a byte for the direction
      case 178 -> juniper(in, ETHERNET);
      case 179 -> juniper(in, PPP);
      case 181 -> juniper(in, CISCO_HDLC);
      case Frame.NOT_A_PACKET -> Skipped.OTHER;
      default -> Skipped.LINK_TYPE;
    };
  }

  private static Content linuxCooked(Cursor in) {
    in.mediumIs(Medium.UNNAMED_LINKS);
    return Ethernet.payload(in.skip(14));
  }

  private static Content linuxCookedV2(Cursor in) {
    if (!in.has(20)) {
      return Skipped.BAD_HEADER;
    }
    in.linkIs("index" + in.u32(4));
    if (in.u8(11) != 6) { // It has no MAC address.
      in.mediumIs(Medium.POINT_TO_POINT);
    }
    int etherType = in.u16(0);
    return Ethernet.payload(in.skip(20), etherType);
  }

  /** Cisco HDLC or PPP, which captures often label as each other. */
  private static Content serial(Cursor in) {
    if (!in.has(4)) {
      return Skipped.BAD_HEADER;
    }
    in.mediumIs(Medium.POINT_TO_POINT);
    if (in.u16(0) == 0x0f00 || in.u16(0) == 0x8f00) {
      return Ethernet.payload(in.skip(2));
    }
    // RFC 1661 sections 6.5 and 6.6: the address, the control and a leading zero may be left out.
    in.skip(in.u16(0) == 0xff03 ? 2 : 0);
    in.skip(in.u8(0) == 0 ? 1 : 0);
    return switch (in.u8(0)) {
      case 0x21, 0x57 -> IpLayer.either(in.skip(1));
      default -> Skipped.OTHER;
    };
  }

  private static Content juniper(Cursor in, int linkType) {
    if (!in.has(6) || in.u32(0) >> 8 != JUNIPER_MAGIC) {
      return Skipped.BAD_HEADER;
    }
    int flags = in.u8(3);
    in.skip(4);
    if ((flags & JUNIPER_EXTENSIONS) != 0) {
      int end = 2 + in.u16(0);
      if (!in.has(end)) {
        return Skipped.BAD_HEADER;
      }
      juniperInterface(in, end);
      in.skip(end);
    }
    if (linkType != ETHERNET) {
      in.mediumIs(Medium.POINT_TO_POINT);
    }
    return (flags & JUNIPER_NO_LINK_HEADER) != 0 ? IpLayer.either(in.skip(4)) : link(in, linkType);
  }

  /** Junos may strip the link header of what it receives, so only this index names the VLAN. */
  private static void juniperInterface(Cursor in, int end) {
    for (int at = 2; at + 6 <= end; at += 2 + in.u8(at + 1)) {
      if (in.u8(at) == JUNIPER_LOGICAL_INTERFACE && in.u8(at + 1) == 4) {
        in.linkIs("index" + Integer.toUnsignedLong(Integer.reverseBytes((int) in.u32(at + 2))));
        in.linkIsOneVlan();
        return;
      }
    }
  }
}
