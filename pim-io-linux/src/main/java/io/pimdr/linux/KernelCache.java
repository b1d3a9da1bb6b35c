package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.Socket;
import io.pimdr.spi.TimerPort;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The kernel's multicast forwarding cache, and our joins upstream. */
final class KernelCache implements RouteCache {
  private static final int BUDGET = 64;
  private static final BitSet NOWHERE = new BitSet();

  /** Long enough to have joined again all that an earlier process had. */
  private static final long OLD_JOINS_LAST = 30_000_000_000L;

  private final EventLoop loop;
  private final AddressFamily family;
  private final MrouteSocket socket;
  private final TimerPort timer;
  private final Unanswered unanswered = new Unanswered();
  private final Map<Integer, Memberships> joins = new HashMap<>();
  private final BitSet inheritedVifs = new BitSet();
  private final List<Integer> inheritedJoins = new ArrayList<>();
  private @Nullable Flow answering;

  private KernelCache(EventLoop loop, AddressFamily family, MrouteSocket socket) {
    this.loop = loop;
    this.family = family;
    this.socket = socket;
    timer = loop.newCoarseTimer();
  }

  static KernelCache open(EventLoop loop, AddressFamily family) {
    return new KernelCache(loop, family, MrouteSocket.open(family));
  }

  static KernelCache inherit(EventLoop loop, AddressFamily family, List<Integer> descriptors) {
    if (descriptors.isEmpty()) {
      throw new IllegalArgumentException("descriptors is empty; it must be what suspend returned");
    }
    KernelCache cache =
        new KernelCache(loop, family, new MrouteSocket(family, new Socket(descriptors.get(0))));
    cache.inheritedJoins.addAll(descriptors.subList(1, descriptors.size()));
    // From when the loop runs, however long the process takes to get there.
    TimerPort timer = cache.timer;
    timer.schedule(
        timer.now(), () -> timer.schedule(timer.now() + OLD_JOINS_LAST, cache::closeOldJoins));
    return cache;
  }

  /** Reads what an earlier process left. */
  KernelTable contents() {
    KernelTable contents = KernelTable.read(family);
    contents.interfaces().keySet().forEach(inheritedVifs::set);
    contents.unresolved().forEach(flow -> unanswered.add(flow, timer.now()));
    return contents;
  }

  @Override
  public String name() {
    return "kernel";
  }

  @Override
  public int maxInterfaces() {
    return MulticastRouting.KERNEL_INTERFACES;
  }

  @Override
  public void reportTo(Upcalls upcalls) {
    loop.watch(socket.fd(), () -> read(upcalls));
  }

  @Override
  public void setInterface(int vif, int index) {
    Optional.ofNullable(joins.remove(vif)).ifPresent(Memberships::close);
    boolean keep = inheritedVifs.get(vif) && index != 0;
    inheritedVifs.clear(vif);
    if (!keep) {
      socket.removeInterface(vif);
    }
    if (index != 0) {
      if (!keep) {
        socket.addInterface(vif, index);
      }
      joins.put(vif, new Memberships(family, index));
    }
  }

  @Override
  public boolean put(Route route) {
    int incoming = route.upstream.number;
    if (!route.installed && unanswered.remove(route.flow) && !route.flow.equals(answering)) {
      // The kernel has kept this flow's first packets, for up to ten seconds. Let them go nowhere.
      socket.put(route.flow, incoming, NOWHERE);
      route.packets = socket.packets(route.flow);
    }
    BitSet outgoing = route.outgoing;
    if (route.blind) {
      // A (*,G) matches only the packets that come in on one of its outgoing interfaces.
      outgoing = (BitSet) outgoing.clone();
      outgoing.set(incoming);
    }
    return socket.put(route.flow, incoming, outgoing);
  }

  @Override
  public void remove(Route route) {
    socket.remove(route.flow);
  }

  @Override
  public long packets(Route route) {
    return socket.packets(route.flow);
  }

  @Override
  public void setJoined(int vif, Flow flow, boolean joined) {
    Memberships memberships = joins.get(vif);
    if (memberships != null) {
      memberships.setJoined(flow, joined);
    }
  }

  @Override
  public Collection<Address> unanswered(Address group) {
    return unanswered.sourcesOf(group, timer.now());
  }

  @Override
  public List<Integer> descriptors() {
    List<Integer> all = new ArrayList<>(List.of(socket.fd()));
    joins.values().stream().flatMap(Memberships::sockets).map(IpSocket::fd).forEach(all::add);
    all.addAll(inheritedJoins);
    return all;
  }

  @Override
  public void close() {
    timer.cancel();
    closeOldJoins();
    joins.values().forEach(Memberships::close);
    joins.clear();
    loop.unwatch(socket.fd());
    socket.close();
  }

  private void closeOldJoins() {
    inheritedJoins.forEach(Libc::close);
    inheritedJoins.clear();
  }

  private void read(Upcalls upcalls) {
    MrouteSocket.Upcall upcall;
    for (int i = 0; i < BUDGET && (upcall = socket.receive()) != null; i++) {
      Flow flow = upcall.flow();
      if (flow != null && upcall.type() == MrouteSocket.WRONGVIF) {
        upcalls.wrongInterface(flow, upcall.vif());
      } else if (flow != null && upcall.type() == MrouteSocket.NOCACHE) {
        unanswered.add(flow, timer.now());
        answering = flow;
        upcalls.unknownSource(flow, upcall.vif());
        answering = null;
      }
    }
  }
}
