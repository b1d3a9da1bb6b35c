package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** What moves the packets: the kernel's multicast forwarding cache, or the relay's copy of it. */
interface RouteCache extends AutoCloseable {
  /** What the packets tell. */
  interface Upcalls {
    /** A packet with no (S,G) entry came in. It is forwarded if this call adds one. */
    void unknownSource(Flow flow);

    /** A packet came in on an interface that we forward it to. */
    void wrongInterface(Flow flow, int vif);
  }

  /** Returns its name in the log. */
  String name();

  default int maxInterfaces() {
    return Integer.MAX_VALUE;
  }

  void reportTo(Upcalls upcalls);

  /** Puts the interface with this index at this number, or none for index 0. */
  void setInterface(int vif, int index);

  /** Adds or changes an entry, and returns whether there was room. */
  boolean put(Route route);

  void remove(Route route);

  /** Brings an entry's counters up to date. */
  default void read(Route route) {}

  /** Says that flows come from this interface, and that no LAN has a smaller MTU than this. */
  default void setUpstream(Vif upstream, int smallestMtu) {}

  /** For a while, has each packet on this LAN {@linkplain Tally#hear heard}, if we forward it. */
  default void listen(Vif lan) {}

  /** Asks upstream for a flow, or stops asking. Repeating either is harmless. */
  void setJoined(int vif, Flow flow, boolean joined);

  /** Returns the sources of a group that were reported, and will not be again for some time. */
  default Collection<Address> unanswered(Address group) {
    return List.of();
  }

  /** Deals with the packets that have come in on an interface, before their entries change. */
  default void catchUp(int vif) {}

  /** Returns the sockets on which forwarding goes on without us. */
  default List<Integer> descriptors() {
    return List.of();
  }

  default Optional<String> statistics() {
    return Optional.empty();
  }

  @Override
  void close();
}
