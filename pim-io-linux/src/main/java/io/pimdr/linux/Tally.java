package io.pimdr.linux;

import io.pimdr.codec.Address;

/** How far one LAN has got in a route's counters, which all the LANs share. */
final class Tally {
  final Route route;
  final Vif lan;
  final LanPlane.Entry entry;

  /** Whether the LAN could not take a packet, since this was last cleared. */
  boolean refusal;

  private long packets;
  private long strays;
  private long heard;
  private long unfit;
  private long owed;

  Tally(Route route, Vif lan, LanPlane.Entry entry) {
    this.route = route;
    this.lan = lan;
    this.entry = entry;
  }

  /** Leaves out what the route has counted so far. */
  void begin() {
    packets = route.packets;
    strays = route.strays;
  }

  /** One of the route's packets cannot go on this LAN: for the LAN's sake, or for its TTL. */
  void subtract(boolean refused) {
    unfit++;
    refusal |= refused;
  }

  /** A packet came in on this LAN. It is another router's unless its source is here. */
  void hear(Address source) {
    heard += lan.isOnLink(source) ? 0 : 1;
  }

  long takeHeard() {
    long rise = heard;
    heard = 0;
    return rise;
  }

  /** Returns how many packets that can go on this LAN have come since the last call. */
  long takePackets() {
    long rise = route.packets - packets - unfit - owed;
    packets = route.packets;
    // We may hear of a packet just before the kernel counts it. Some it never counts.
    owed = Math.min(unfit, Math.max(0, -rise));
    unfit = 0;
    return Math.max(0, rise);
  }

  /** A (*,G)'s are of sources that have no entry, and may be on the LAN. */
  long takeStrays() {
    long rise = route.strays - strays;
    strays = route.strays;
    return route.flow.hasSource() && !lan.isOnLink(route.source) ? rise : 0;
  }
}
