package io.pimdr.cli.capture;

import io.pimdr.cli.capture.Content.Medium;
import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.cli.capture.Content.Protocol;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A place in a frame, and what the headers before it have said of the packet's link. */
final class Cursor {
  private static final int MAX_TUNNELS = 4;

  private final ByteBuffer data;
  private final List<Integer> vlans = new ArrayList<>();
  private String link;
  private Medium medium = Medium.SHARED;
  private boolean linkIsOneVlan;
  private int portVlan;
  private int tunnels;
  private int at;

  /** Where the bytes end, or the shortest of the packets around us does. */
  private int limit;

  /** Where the innermost packet ends by its own account, which may be past the limit. */
  private int end;

  Cursor(Frame frame) {
    data = frame.data();
    limit = data.limit();
    link = frame.interfaceId() == 0 ? Packet.FIRST_LINK : "if" + frame.interfaceId();
  }

  boolean has(int length) {
    return at + length <= limit;
  }

  /** Moves on, perhaps past the end. */
  Cursor skip(int length) {
    at += length;
    return this;
  }

  /** Notes the length of the packet that starts here. */
  void lengthIs(int length) {
    end = at + length;
    limit = Math.min(limit, end);
  }

  int u8(int offset) {
    return data.get(at + offset) & 0xff;
  }

  int u16(int offset) {
    return data.getChar(at + offset);
  }

  long u32(int offset) {
    return Integer.toUnsignedLong(data.getInt(at + offset));
  }

  Address address(AddressFamily family, int offset) {
    return family == AddressFamily.IPV4
        ? Address.ipv4(data.getInt(at + offset))
        : Address.ipv6(data.getLong(at + offset), data.getLong(at + offset + 8));
  }

  /** Notes which of the links that are captured together this one is. */
  void linkIs(String name) {
    link = link.equals(Packet.FIRST_LINK) ? name : link + "/" + name;
  }

  /** Notes that the link's name stands for its VLAN, so that tags add nothing. */
  void linkIsOneVlan() {
    linkIsOneVlan = true;
  }

  void mediumIs(Medium medium) {
    this.medium = medium;
  }

  /** Notes a VLAN tag. One of VLAN 0 holds only a priority. */
  void tag(int vlan) {
    if (vlan != 0 && !linkIsOneVlan) {
      vlans.add(vlan);
    }
  }

  /** Notes the VLAN that the frame is in, unless it has tags of its own. */
  void portVlanIs(int vlan) {
    portVlan = vlan;
  }

  /** Forgets the link that carried a tunnel, and returns whether we go this deep. */
  boolean enterTunnel(String name) {
    linkIs(name);
    vlans.clear();
    medium = Medium.SHARED;
    linkIsOneVlan = false;
    portVlan = 0;
    end = 0;
    return ++tunnels <= MAX_TUNNELS;
  }

  /** Returns the packet whose payload starts here. */
  Packet packet(Address source, Address destination, Protocol protocol) {
    return new Packet(
        link,
        medium,
        vlans.isEmpty() && portVlan != 0 ? List.of(portVlan) : List.copyOf(vlans),
        source,
        destination,
        protocol,
        data.slice(at, limit - at),
        end <= limit);
  }
}
