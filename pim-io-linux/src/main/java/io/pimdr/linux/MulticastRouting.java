package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.spi.TimerPort;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A last-hop forwarding plane for one address family, with a {@link LanPlane} for each LAN.
 *
 * <p>It asks for each flow as a host does, with IGMP or MLD on the upstream interface, and counts
 * its packets for the library to judge. It sends no Join/Prune and no Registers.
 */
public final class MulticastRouting implements AutoCloseable {
  /** How many interfaces the kernel takes in a table, LANs and upstream ones together. */
  public static final int KERNEL_INTERFACES = 32;

  /** A {@code counterReadsPerSecond} that suits the kernel, where each read is a system call. */
  public static final int KERNEL_READS_PER_SECOND = 80_000;

  /** Where the table learns of interfaces. */
  interface Links {
    /** Calls {@code routing.follow} for this interface, now and at each change. */
    LinkMonitor.Subscription follow(MulticastRouting routing, Vif vif);
  }

  private final RouteCache cache;
  private final RouteTable table;
  private final Links links;
  private final Map<String, Vif> vifs = new HashMap<>();
  private final BitSet numbers = new BitSet();
  private final List<LanPlane> lans = new ArrayList<>();
  private boolean inheriting;

  MulticastRouting(RouteCache cache, Supplier<TimerPort> timers, Links links) {
    this.cache = cache;
    this.links = links;
    table = new RouteTable(cache, timers.get(), timers.get());
  }

  private MulticastRouting(RouteCache cache, EventLoop loop, LinkMonitor monitor) {
    this(
        cache,
        loop::newCoarseTimer,
        (routing, vif) -> {
          routing.follow(vif, monitor.find(vif.name));
          return monitor.subscribe(vif.name, link -> routing.follow(vif, link));
        });
  }

  /**
   * {@return the kernel's multicast routing, on its default table} It needs CAP_NET_ADMIN and
   * CAP_NET_RAW. When the process ends, the kernel stops forwarding.
   *
   * @throws LinuxException if the kernel has none, or another program has taken it
   */
  public static MulticastRouting kernel(EventLoop loop, LinkMonitor links, AddressFamily family) {
    return new MulticastRouting(KernelCache.open(loop, family), loop, links);
  }

  /**
   * {@return the kernel's multicast routing as an earlier process left it} Open each LAN and call
   * its {@link LanPlane#reportTo}, then call {@link #dropUnclaimed}, and only then start PIM.
   *
   * @param descriptors what {@link #suspend} returned, under this process's numbers
   */
  public static MulticastRouting resumeKernel(
      EventLoop loop, LinkMonitor links, AddressFamily family, List<Integer> descriptors) {
    KernelCache cache = KernelCache.inherit(loop, family, descriptors);
    MulticastRouting routing = new MulticastRouting(cache, loop, links);
    routing.inherit(cache.contents());
    return routing;
  }

  /**
   * {@return a plane in user space, for a kernel with no multicast routing} It copies each packet
   * with a system call, and stops whenever the event loop does. It needs CAP_NET_RAW.
   */
  public static MulticastRouting relay(EventLoop loop, LinkMonitor links, AddressFamily family) {
    return new MulticastRouting(new Relay(family, DataLink.on(loop, family)), loop, links);
  }

  /**
   * {@return the port for a LAN whose flows come from {@code upstream}} Both are interfaces' names,
   * which it follows as they come and go.
   *
   * @throws IllegalArgumentException if the LAN is open already, or is its own upstream
   * @throws LinuxException if the kernel would have more than {@link #KERNEL_INTERFACES}
   */
  public LanPlane open(String lan, String upstream) {
    if (lan.equals(upstream) || lans.stream().anyMatch(other -> other.vif().name.equals(lan))) {
      throw new IllegalArgumentException(
          "lan is " + lan + "; it must differ from its upstream and from every open LAN");
    }
    Vif from = acquire(upstream);
    LanPlane plane;
    try {
      plane = new LanPlane(this, table, acquire(lan), from);
    } catch (LinuxException e) {
      release(from);
      throw e;
    }
    lans.add(plane);
    try {
      setUpstreams();
      return plane;
    } catch (LinuxException e) {
      plane.close();
      throw e;
    }
  }

  /**
   * Prepares for a warm restart, and returns the file descriptors that must stay open. While any
   * process holds them, the kernel goes on forwarding and reporting our joins. Keep them across an
   * exec, or in systemd's store, and then leave without closing this or any of its ports. The relay
   * has none.
   */
  public List<Integer> suspend() {
    table.goBlind();
    return cache.descriptors();
  }

  /** Ends a warm restart: clears the entries and interfaces that no LAN has adopted. */
  public void dropUnclaimed() {
    if (inheriting) {
      inheriting = false;
      table.dropUnclaimed();
      vifs.values().stream().filter(vif -> vif.users == 0).toList().forEach(this::remove);
    }
  }

  /** {@return what has been forwarded so far, for the log, if this plane counts that} */
  public Optional<String> statistics() {
    return cache.statistics();
  }

  /** Stops forwarding. */
  @Override
  public void close() {
    List.copyOf(lans).forEach(LanPlane::close);
    table.stop();
    cache.close();
  }

  boolean isInheriting() {
    return inheriting;
  }

  /** Returns whether a packet that is not from upstream can only have come from one LAN. */
  boolean hasOneLan() {
    return vifs.size() <= 2;
  }

  void release(LanPlane lan, Vif upstream) {
    lans.remove(lan);
    Stream.of(lan.vif(), upstream).forEach(this::release);
  }

  void follow(Vif vif, Optional<Link> link) {
    boolean wasUp = vif.isUp();
    int index = link.map(Link::index).orElse(0);
    if (wasUp != link.filter(Link::up).isPresent() || index != vif.index) {
      vif.link = null;
      cache.catchUp(vif.number);
      lans.forEach(lan -> lan.forgetPacketsFrom(vif));
    }
    try {
      if (index != vif.index) {
        vif.index = 0;
        cache.setInterface(vif.number, index);
        vif.index = index;
        if (!inheriting) {
          table.interfaceAdded(vif);
        }
        lans.forEach(lan -> lan.rejoin(vif));
      }
      vif.link = link.orElse(null);
      setUpstreams();
    } finally {
      List.copyOf(lans).forEach(lan -> lan.linkChanged(vif));
    }
  }

  void inherit(KernelTable contents) {
    inheriting = true;
    Map<Integer, Vif> byNumber = new HashMap<>();
    contents.interfaces().forEach((number, name) -> byNumber.put(number, add(name, number)));
    for (KernelTable.Entry entry : contents.entries()) {
      Vif upstream = byNumber.get(entry.incoming());
      if (upstream != null) {
        table.inherit(entry.flow(), upstream, entry.outgoing());
      } else {
        cache.remove(new Route(entry.flow(), new Vif("", entry.incoming())));
      }
    }
  }

  private void setUpstreams() {
    int mtu = lans.stream().mapToInt(lan -> lan.vif().mtu()).min().orElse(0);
    lans.stream()
        .map(LanPlane::upstream)
        .filter(vif -> vif.index != 0)
        .distinct()
        .forEach(vif -> cache.setUpstream(vif, mtu));
  }

  private Vif acquire(String name) {
    Vif vif = vifs.get(name);
    if (vif == null) {
      if (vifs.size() >= cache.maxInterfaces()) {
        throw new LinuxException(
            "cannot add %s: the kernel's multicast routing takes %d interfaces in each family"
                .formatted(name, cache.maxInterfaces()),
            null);
      }
      vif = add(name, numbers.nextClearBit(0));
    }
    if (vif.users == 0) {
      try {
        vif.subscription = links.follow(this, vif);
      } catch (LinuxException e) {
        remove(vif);
        throw e;
      }
    }
    vif.users++;
    return vif;
  }

  private Vif add(String name, int number) {
    Vif vif = new Vif(name, number);
    vifs.put(name, vif);
    numbers.set(number);
    return vif;
  }

  private void release(Vif vif) {
    if (--vif.users == 0) {
      remove(vif);
    }
  }

  private void remove(Vif vif) {
    if (vif.subscription != null) {
      vif.subscription.close();
    }
    cache.setInterface(vif.number, 0);
    vifs.remove(vif.name);
    numbers.clear(vif.number);
  }
}
