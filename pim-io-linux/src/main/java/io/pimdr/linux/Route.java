package io.pimdr.linux;

import io.pimdr.codec.Flow;
import java.util.BitSet;

/** One entry of a multicast routing table, shared by all the LANs that want its flow. */
final class Route {
  final Flow flow;
  final Vif upstream;

  /** The numbers of the interfaces that it forwards to. */
  final BitSet outgoing = new BitSet();

  /** How many LANs name this very flow. With none, it is a source found under a (*,G). */
  int users;

  /** For a (*,G): whether it forwards a source that has no entry, and does not report it. */
  boolean blind;

  boolean installed;

  // The rest is TrafficWatch's.

  boolean live;
  long packets;
  long lastPacket;
  long patience;
  long period;
  long nextPoll;

  Route(Flow flow, Vif upstream) {
    this.flow = flow;
    this.upstream = upstream;
  }
}
