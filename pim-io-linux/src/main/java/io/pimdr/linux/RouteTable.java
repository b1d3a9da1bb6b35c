package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.TimerPort;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Merges what each LAN wants into one route for each flow.
 *
 * <p>Each source of a (*,G) gets an entry of its own when its first packet is reported, since only
 * an entry has a counter and reports duplicates. Whichever interface that packet came in on, the
 * entry takes its traffic from upstream: a packet from the LAN hides the next ones from upstream.
 */
final class RouteTable implements RouteCache.Upcalls {
  /** Beyond either limit, a (*,G) forwards its further sources without knowing them. */
  static final int MAX_SOURCES_OF_A_GROUP = 1024;

  static final int MAX_ROUTES_FOR_FINDING = 65_536;

  private static final class Group {
    final Vif upstream;

    /** By source; the (*,G) is under the zero address. */
    final Map<Address, Route> routes = new LinkedHashMap<>(4);

    /** How many flows of the group each LAN names. */
    final Map<LanPlane, Integer> lans = new LinkedHashMap<>(2);

    /** The same routes, for reading them in turn. */
    final List<Route> inOrder = new ArrayList<>(2);

    Group(Vif upstream) {
      this.upstream = upstream;
    }

    @Nullable Route anySource(Flow flow) {
      return routes.get(flow.family().zero());
    }
  }

  private final RouteCache cache;
  private final Keepalive keepalive;
  private final TimerPort clock;
  private final Reports reports;
  private final Map<Address, Group> groups = new HashMap<>();
  private int size;

  RouteTable(RouteCache cache, TimerPort pollTimer, TimerPort reportTimer) {
    this.cache = cache;
    keepalive = new Keepalive(cache, pollTimer, this::expire);
    clock = pollTimer;
    reports = new Reports(reportTimer);
    cache.reportTo(this);
  }

  RouteCache cache() {
    return cache;
  }

  long now() {
    return clock.now();
  }

  Reports reports() {
    return reports;
  }

  /** Returns false if the group comes from another upstream interface: an entry has only one. */
  boolean name(LanPlane lan, Vif upstream, Flow flow) {
    Group group = groups.computeIfAbsent(flow.group(), unused -> new Group(upstream));
    if (group.upstream != upstream) {
      return false;
    }
    group.lans.merge(lan, 1, Integer::sum);
    Route route = group.routes.get(flow.source());
    (route == null ? create(group, flow) : route).users++;
    return true;
  }

  /** Undoes {@link #name}. The LAN's state for the flow is idle already. */
  void unname(LanPlane lan, Flow flow) {
    Group group = groups.get(flow.group());
    Route route = route(flow);
    if (group == null || route == null) {
      return;
    }
    route.users--;
    if (route.users == 0 && !flow.hasSource()) {
      routesOf(group, each -> each.users == 0).forEach(each -> delete(group, each));
    } else if (route.users == 0 && (route.packets == 0 || group.anySource(flow) == null)) {
      delete(group, route);
    }
    update(lan, flow);
    group.lans.computeIfPresent(lan, (unused, count) -> count == 1 ? null : count - 1);
  }

  /** Brings the cache into line with a LAN's state for a flow, and returns whether it took that. */
  boolean update(LanPlane lan, Flow flow) {
    Group group = groups.get(flow.group());
    Route route = route(flow);
    if (group == null || !group.lans.containsKey(lan)) {
      return true;
    }
    boolean fresh = route != null && !route.installed;
    if (route != null && !follow(lan, route)) {
      return false;
    }
    if (!flow.hasSource()) {
      for (Route each : group.routes.values()) {
        follow(lan, each);
      }
      if (fresh) {
        cache.unanswered(flow.group()).forEach(source -> find(Flow.of(source, flow.group())));
      }
    }
    return true;
  }

  @Nullable Route route(Flow flow) {
    Group group = groups.get(flow.group());
    return group == null ? null : group.routes.get(flow.source());
  }

  List<Route> routes() {
    return groups.values().stream().flatMap(group -> group.routes.values().stream()).toList();
  }

  /** Takes in an entry that the cache has from an earlier process, and changes nothing. */
  void inherit(Flow flow, Vif upstream, BitSet outgoing) {
    Group group = groups.computeIfAbsent(flow.group(), unused -> new Group(upstream));
    Route route = create(group, flow);
    route.outgoing.or(outgoing);
    route.blind = outgoing.get(upstream.number);
    route.outgoing.clear(upstream.number);
    route.installed = true;
    keepalive.add(route);
  }

  /** Clears whatever no LAN has asked for since {@link #inherit}. */
  void dropUnclaimed() {
    for (Group group : List.copyOf(groups.values())) {
      for (Route route : routesOf(group, each -> true)) {
        Route any = group.anySource(route.flow);
        if (route.users == 0 && (any == null || any.users == 0)) {
          delete(group, route);
        } else {
          route.blind = false;
          merge(group, route);
          cache.put(route);
        }
      }
    }
  }

  /** Has every (*,G) forward new sources by itself, for a time when nobody will answer upcalls. */
  void goBlind() {
    routes().stream().filter(route -> !route.flow.hasSource()).forEach(any -> setBlind(any, true));
  }

  /** The kernel leaves an interface out of the entries that are set while it is not there. */
  void interfaceAdded(Vif vif) {
    for (Route route : routes()) {
      if (route.upstream == vif || route.outgoing.get(vif.number)) {
        cache.put(route);
      }
    }
  }

  void stop() {
    keepalive.stop();
    reports.stop();
  }

  @Override
  public void unknownSource(Flow flow) {
    find(flow);
  }

  @Override
  public void wrongInterface(Flow flow, int vif) {
    Route found = route(flow) == null ? find(flow) : null;
    Tally tally = found == null ? null : found.tally(vif);
    if (tally != null) {
      tally.hear(flow.source()); // The kernel counted it for the (*,G).
    }
    Group group = groups.get(flow.group());
    if (group != null) {
      group.lans.keySet().forEach(lan -> lan.seenOn(vif, flow));
    }
  }

  private void expire(Route route) {
    Group group = groups.get(route.flow.group());
    if (group != null && route.users == 0) {
      delete(group, route);
      Route any = group.anySource(route.flow);
      if (any != null) {
        setBlind(any, false);
      }
    }
  }

  /** Returns a source's entry, which it adds if a (*,G) covers the source. */
  private @Nullable Route find(Flow flow) {
    Group group = groups.get(flow.group());
    Route any = group == null ? null : group.anySource(flow);
    Route route = route(flow);
    if (group == null || any == null || route != null) {
      return route;
    }
    if (group.routes.size() <= MAX_SOURCES_OF_A_GROUP && size < MAX_ROUTES_FOR_FINDING) {
      route = create(group, flow);
      if (install(route)) {
        tell(group, flow);
        return route;
      }
      delete(group, route);
    }
    setBlind(any, true);
    return null;
  }

  private Route create(Group group, Flow flow) {
    Route route = new Route(flow, group.upstream);
    group.routes.put(flow.source(), route);
    group.inOrder.add(route);
    route.siblings = group.inOrder;
    size++;
    merge(group, route);
    return route;
  }

  private static void merge(Group group, Route route) {
    route.outgoing.clear();
    for (LanPlane lan : group.lans.keySet()) {
      route.outgoing.set(lan.vif().number, lan.treatment(route.flow) == FlowState.FORWARD);
    }
  }

  private boolean follow(LanPlane lan, Route route) {
    boolean forward = lan.treatment(route.flow) == FlowState.FORWARD;
    boolean taken = route.installed && forward == route.outgoing.get(lan.vif().number);
    if (!taken) {
      route.outgoing.set(lan.vif().number, forward);
      taken = install(route);
    }
    lan.follow(route.flow);
    return taken;
  }

  private boolean install(Route route) {
    if (!cache.put(route)) {
      return false;
    }
    if (!route.installed) {
      route.installed = true;
      keepalive.add(route);
    }
    return true;
  }

  private void setBlind(Route any, boolean blind) {
    if (any.blind != blind) {
      any.blind = blind;
      cache.put(any);
    }
  }

  private void delete(Group group, Route route) {
    if (route.installed) {
      route.installed = false;
      cache.remove(route);
      keepalive.remove(route);
    }
    group.routes.remove(route.flow.source());
    group.inOrder.remove(route);
    size--;
    tell(group, route.flow);
    if (group.routes.isEmpty()) {
      groups.remove(route.flow.group());
    }
  }

  private static void tell(Group group, Flow flow) {
    group.lans.keySet().forEach(lan -> lan.follow(flow));
  }

  private static List<Route> routesOf(Group group, Predicate<Route> which) {
    return group.routes.values().stream().filter(which).toList();
  }
}
