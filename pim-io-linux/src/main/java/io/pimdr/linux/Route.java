package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One entry of a multicast routing table, shared by all the LANs that want its flow. */
final class Route {
  final Flow flow;
  final Vif upstream;

  // The flow would make new ones each time.
  final Address source;
  final Address group;

  /** All the routes of its group, and not a copy. */
  List<Route> siblings = List.of();

  /** One for each LAN that forwards it or stands by. */
  final List<Tally> tallies = new ArrayList<>(1);

  /** The numbers of the interfaces that it forwards to. */
  final BitSet outgoing = new BitSet();

  /** How many LANs name this very flow. With none, it is a source found under a (*,G). */
  int users;

  /** For a (*,G): whether it forwards a source that has no entry, and does not report it. */
  boolean blind;

  boolean installed;

  /** What had come from upstream at the last {@link RouteCache#read}. */
  long packets;

  /** The same from all other interfaces together, if the cache cannot tell them apart. */
  long strays;

  // KernelCache's.
  boolean flowing;
  boolean hadUnfit;

  // Keepalive's.
  long keptAt;
  long keptUntil;

  Route(Flow flow, Vif upstream) {
    this.flow = flow;
    this.upstream = upstream;
    source = flow.source();
    group = flow.group();
  }

  @Nullable Tally tally(int vif) {
    for (int i = 0; i < tallies.size(); i++) {
      if (tallies.get(i).lan.number == vif) {
        return tallies.get(i);
      }
    }
    return null;
  }
}
