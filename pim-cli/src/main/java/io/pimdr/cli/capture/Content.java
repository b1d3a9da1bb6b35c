package io.pimdr.cli.capture;

import io.pimdr.codec.Address;
import java.nio.ByteBuffer;
import java.util.List;

/** What a frame turned out to hold. */
public sealed interface Content {
  /** The protocols that we look for. */
  enum Protocol {
    /** IP protocol 103. */
    PIM,
    /** UDP to port 3784 or 4784. */
    BFD
  }

  /** What kind of link a packet was on. */
  enum Medium {
    /** A LAN, or not known to be anything else. */
    SHARED,
    /** A serial line or an IP tunnel, whose ends need not share a subnet. */
    POINT_TO_POINT,
    /** Any of a host's links: Linux cooked v1 does not say which. */
    UNNAMED_LINKS
  }

  /**
   * A PIM or BFD packet, taken out of any mirror or tunnel that carried it.
   *
   * @param link names the capture interface, interface index, mirror session or tunnel
   * @param medium the kind of that link
   * @param vlans its VLAN IDs, outermost first, without priority-only tags
   * @param source from the IP header
   * @param destination from the IP header
   * @param protocol PIM or BFD
   * @param payload after the IP or UDP header, without padding or FCS; a view of the frame's bytes
   * @param whole false if the headers promise more payload than was captured
   */
  record Packet(
      String link,
      Medium medium,
      List<Integer> vlans,
      Address source,
      Address destination,
      Protocol protocol,
      ByteBuffer payload,
      boolean whole)
      implements Content {
    /** The link of a capture that has only one. */
    public static final String FIRST_LINK = "if0";
  }

  /** Why a frame is of no use to us. */
  enum Skipped implements Content {
    /** Neither PIM nor BFD. */
    OTHER("other traffic"),
    /** In a tunnel that we do not read. */
    TUNNEL("tunnelled"),
    /** Part of an IP packet. */
    FRAGMENT("IP fragment"),
    /** A header is impossible, or was not captured in full. */
    BAD_HEADER("short or bad header"),
    /** A link layer that we do not read. */
    LINK_TYPE("unknown link type");

    private final String description;

    Skipped(String description) {
      this.description = description;
    }

    /** {@return the reason in words} */
    public String description() {
      return description;
    }
  }
}
