package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.Filter;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.PacketSocket;
import io.pimdr.linux.internal.Socket;
import io.pimdr.spi.TimerPort;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The kernel's multicast forwarding cache, and our joins upstream. */
final class KernelCache implements RouteCache {
  private static final int BUDGET = 64;
  private static final BitSet NOWHERE = new BitSet();

  /** Long enough to have joined again all that an earlier process had. */
  private static final long OLD_JOINS_LAST = 30_000_000_000L;

  /** Longer than the library may leave between two reads. */
  private static final long LISTENING = 3_000_000_000L;

  private final EventLoop loop;
  private final AddressFamily family;
  private final MrouteSocket socket;
  private final TimerPort timer;
  private final Unanswered unanswered = new Unanswered();
  private final Map<Integer, Memberships> joins = new HashMap<>();
  private final BitSet inheritedVifs = new BitSet();
  private final List<Integer> inheritedJoins = new ArrayList<>();
  private final @Nullable Tap[] upstreamTaps = new Tap[MulticastRouting.KERNEL_INTERFACES];
  private final @Nullable Tap[] lanTaps = new Tap[MulticastRouting.KERNEL_INTERFACES];
  private final long[] listenUntil = new long[MulticastRouting.KERNEL_INTERFACES];
  private final FlowTable routes;
  private @Nullable Flow answering;

  private KernelCache(EventLoop loop, AddressFamily family, MrouteSocket socket) {
    this.loop = loop;
    this.family = family;
    this.socket = socket;
    timer = loop.newCoarseTimer();
    routes = new FlowTable(family);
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
    loop.watch(socket.fd(), () -> readUpcalls(upcalls));
  }

  @Override
  public void setInterface(int vif, int index) {
    Optional.ofNullable(joins.remove(vif)).ifPresent(Memberships::close);
    closeTaps(vif);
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
    }
    BitSet outgoing = route.outgoing;
    if (route.blind) {
      // A (*,G) matches only the packets that come in on one of its outgoing interfaces.
      outgoing = (BitSet) outgoing.clone();
      outgoing.set(incoming);
    }
    boolean taken = socket.put(route.flow, incoming, outgoing);
    if (taken) {
      routes.add(route);
    }
    return taken;
  }

  @Override
  public void remove(Route route) {
    socket.remove(route.flow);
    routes.remove(route.flow);
  }

  @Override
  public void read(Route route) {
    if (isNewSource(route) || !socket.readCounters(route)) {
      return;
    }
    long packets = socket.packets();
    long strays = socket.strays();
    if (packets > route.packets && (!route.flowing || route.hadUnfit)) {
      // This may make a tree ready, so be sure. The kernel counts a stray in two steps, and between
      // them it looks like a packet from upstream.
      packets = socket.readCounters(route) ? Math.min(packets, socket.packets()) : 0;
      Tap tap = upstreamTaps[route.upstream.number];
      if (tap != null) {
        tap.catchUp();
      }
    }
    route.flowing = packets > route.packets || (route.flowing && strays == route.strays);
    route.packets = Math.max(route.packets, packets);
    route.strays = strays;
  }

  @Override
  public void setUpstream(Vif upstream, int smallestMtu) {
    Filter unfit = Tap.unfit(family, smallestMtu);
    Tap tap = upstreamTaps[upstream.number];
    if (tap == null) {
      PacketSocket packets = PacketSocket.aheadOfIp(family, upstream.index, unfit);
      upstreamTaps[upstream.number] =
          new Tap(loop, family, packets, each -> subtract(upstream, each));
    } else {
      tap.socket.setFilter(unfit);
    }
  }

  @Override
  public void listen(Vif lan) {
    listenUntil[lan.number] = timer.now() + LISTENING;
    if (lanTaps[lan.number] == null && lan.index != 0) {
      PacketSocket packets = PacketSocket.forData(family, lan.index, DataLink.data(family));
      lanTaps[lan.number] = new Tap(loop, family, packets, each -> hear(lan.number, each));
    }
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
    IntStream.range(0, maxInterfaces()).forEach(this::closeTaps);
    loop.unwatch(socket.fd());
    socket.close();
  }

  /**
   * Whether a route is being made for packets that the kernel holds. They should count, and so must
   * not be read as its starting point; unless the tap may have seen them before there was a route.
   */
  private boolean isNewSource(Route route) {
    Route any = route.flow.equals(answering) ? routes.get(Flow.anySource(route.group)) : null;
    return any != null && !any.hadUnfit;
  }

  private void subtract(Vif upstream, IpPacket packet) {
    Route route = routes.match(packet);
    if (route != null && route.upstream == upstream) {
      route.hadUnfit = true;
      boolean alive = packet.hop();
      for (int i = 0; i < route.tallies.size(); i++) {
        Tally tally = route.tallies.get(i);
        if (!alive || packet.leastMtu() > tally.lan.mtu()) {
          tally.subtract(alive);
        }
      }
    }
  }

  private void hear(int vif, IpPacket packet) {
    Route route = routes.match(packet);
    Tally tally = route != null && route.outgoing.get(vif) ? route.tally(vif) : null;
    if (tally != null && tally.route.flow.hasSource()) {
      tally.hear(tally.route.source);
    } else if (timer.now() - listenUntil[vif] > 0) {
      closeTap(lanTaps, vif);
    }
  }

  private void closeTaps(int vif) {
    closeTap(upstreamTaps, vif);
    closeTap(lanTaps, vif);
  }

  private static void closeTap(@Nullable Tap[] taps, int vif) {
    Optional.ofNullable(taps[vif]).ifPresent(Tap::close);
    taps[vif] = null;
  }

  private void closeOldJoins() {
    inheritedJoins.forEach(Libc::close);
    inheritedJoins.clear();
  }

  private void readUpcalls(Upcalls upcalls) {
    MrouteSocket.Upcall upcall;
    for (int i = 0; i < BUDGET && (upcall = socket.receive()) != null; i++) {
      Flow flow = upcall.flow();
      if (flow != null && upcall.type() == MrouteSocket.WRONGVIF) {
        upcalls.wrongInterface(flow, upcall.vif());
      } else if (flow != null && upcall.type() == MrouteSocket.NOCACHE) {
        unanswered.add(flow, timer.now());
        answering = flow;
        upcalls.unknownSource(flow);
        answering = null;
      }
    }
  }
}
