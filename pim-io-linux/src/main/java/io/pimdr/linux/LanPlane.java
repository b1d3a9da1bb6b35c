package io.pimdr.linux;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PimDriver;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The forwarding port of one LAN, from {@link MulticastRouting#open}. It has packet counters, and
 * tells the interface the rest: the sources of each group, and the state of the uplink.
 *
 * <p>The kernel has one count of other routers' packets for all LANs. With several, a flow on
 * standby counts as on this LAN while it is on any.
 */
public final class LanPlane implements ForwardingPort, AutoCloseable {
  /** The interface that a plane serves. {@code RouterInterface::apply} is one. */
  @FunctionalInterface
  public interface Host {
    /** Gives the interface an input. This never comes from inside a call on the plane. */
    void apply(PimDriver.Input input);

    /** Sends a general query, as {@link ForwardingPort#queryReceivers} does. By default, none. */
    default boolean queryReceivers() {
      return false;
    }

    /** Takes a line for the log, as an immutable object that need not be worded at once. */
    default void note(Object line) {}
  }

  private record Counts(String plane, int forwarding, int standby) {
    @Override
    public String toString() {
      return plane + ": " + forwarding + " forwarding, " + standby + " on standby";
    }
  }

  private record Refusal(String plane, Flow flow, String lan) {
    @Override
    public String toString() {
      return "%s: %s cannot take packets of %s; are they larger than its MTU, and not to be fragmented?"
          .formatted(plane, lan, flow);
    }
  }

  /** A flow has stopped after this long, or after three of its own gaps if they are longer. */
  private static final long SILENCE = 3_000_000_000L;

  /** The library's budget counts a (*,G) as one read. Further sources take turns. */
  private static final int SOURCES_A_READ = 8;

  /** A flow or a source of a (*,G): its state, its packets, and what the interface was told. */
  final class Entry implements Runnable {
    final Flow flow;
    @Nullable Flow readAs;
    FlowState state = FlowState.IDLE;
    @Nullable Tally tally;
    long fromUpstream;
    long fromLan;
    int nextSource;
    boolean live;
    long lastPacket = table.now();
    long patience;

    /** Whether the LAN has refused a packet, and taken none since or for some time before. */
    boolean undeliverable;

    boolean refusalNoted;
    boolean treeNews = true;
    boolean sending;
    boolean duplicate;
    boolean queued;

    Entry(Flow flow) {
      this.flow = flow;
    }

    @Override
    public void run() {
      report(this);
    }

    void saw(long packets, long now) {
      long silence = now - lastPacket;
      if (packets > 0) {
        patience = Math.max(SILENCE, Math.min(3 * silence, Keepalive.PERIOD));
        lastPacket = now;
      }
      if (live != (packets > 0 || (live && silence < patience))) {
        live = !live;
        treeNews |= undeliverable;
        undeliverable = false;
        enqueue(this);
      }
    }
  }

  private final MulticastRouting routing;
  private final RouteTable table;
  private final Vif vif;
  private final Vif upstream;
  private final Map<Flow, Entry> entries = new HashMap<>();

  /** The same, by the very object that the library lends: hashing a flow makes garbage. */
  private final IdentityHashMap<Flow, Entry> lent = new IdentityHashMap<>();

  private final Set<Flow> excluded = new HashSet<>();
  private PlaneInputs inputs = PlaneInputs.to(input -> {});
  private int forwarding;
  private int standby;
  private boolean uplink = true;
  private boolean registering;
  private boolean batchChanged;
  private boolean caughtUpUpstream;
  private boolean caughtUpOnLan;
  private boolean closed;

  LanPlane(MulticastRouting routing, RouteTable table, Vif vif, Vif upstream) {
    this.routing = routing;
    this.table = table;
    this.vif = vif;
    this.upstream = upstream;
  }

  /**
   * Connects the plane to its interface, which must not have started. That adopts what an earlier
   * process left in the kernel for this LAN, so call {@link #setExcluded} first.
   */
  public void reportTo(Host host) {
    reportTo(PlaneInputs.to(host));
  }

  void reportTo(PlaneInputs target) {
    inputs = target;
    if (routing.isInheriting()) {
      adopt();
    }
    reportUplink();
  }

  /** Holds one source back from its (*,G), as when every receiver has filtered it out. */
  public void setExcluded(Flow flow, boolean exclude) {
    if (!flow.hasSource()) {
      throw new IllegalArgumentException("flow is " + flow + "; it must name a source");
    }
    if (exclude ? excluded.add(flow) : excluded.remove(flow)) {
      table.update(this, flow);
    }
  }

  /** {@return how many of the flows that we forward onto this LAN have traffic} */
  public int liveFlows() {
    int live = 0;
    for (Entry entry : entries.values()) {
      if (entry.state == FlowState.FORWARD) {
        read(entry, Integer.MAX_VALUE, table.now());
        live += entry.live ? 1 : 0;
      }
    }
    return live;
  }

  /** {@return whether this LAN's sources should be registered} The host must do that itself. */
  public boolean isRegistering() {
    return registering;
  }

  /**
   * {@inheritDoc}
   *
   * <p>It also refuses a flow whose group another LAN takes from another upstream interface.
   */
  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    FlowState before = stateOf(flow);
    if (before == state || closed) {
      return before == state;
    }
    catchUp(treatment(flow), state);
    Entry entry = entries.computeIfAbsent(flow, Entry::new);
    enqueue(entry);
    if (!change(entry, state)) {
      change(entry, before);
      return false;
    }
    batchChanged = true;
    return true;
  }

  @Override
  public boolean readCounters(FlowCounters counters) {
    long now = table.now();
    for (int i = 0; i < counters.size(); i++) {
      Entry entry = entryToRead(counters.flow(i));
      if (entry != null && entry.state != FlowState.IDLE) {
        read(entry, SOURCES_A_READ, now);
        counters.set(i, entry.fromUpstream, entry.fromLan);
      }
    }
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    this.registering = registering;
  }

  @Override
  public boolean queryReceivers() {
    return inputs.queryReceivers();
  }

  @Override
  public void commit() {
    if (batchChanged) {
      inputs.note(new Counts(table.cache().name(), forwarding, standby));
    }
    batchChanged = false;
    caughtUpUpstream = false;
    caughtUpOnLan = false;
  }

  /** Clears this LAN's flows, and gives up its place in the table. */
  @Override
  public void close() {
    if (!closed) {
      for (Flow flow : List.copyOf(entries.keySet())) {
        setFlow(flow, FlowState.IDLE);
        followJoin(flow);
      }
      closed = true;
      routing.release(this, upstream);
    }
  }

  Vif vif() {
    return vif;
  }

  Vif upstream() {
    return upstream;
  }

  /** Returns what becomes of a source's packets: an (S,G) that is not idle overrides its (*,G). */
  FlowState treatment(Flow flow) {
    FlowState own = stateOf(flow);
    return own != FlowState.IDLE || !flow.hasSource() || excluded.contains(flow)
        ? own
        : stateOf(Flow.anySource(flow.group()));
  }

  /** A flow's route has come or gone, or what becomes of its packets may have changed. */
  void follow(Flow flow) {
    Route found = treatment(flow) == FlowState.IDLE ? null : table.route(flow);
    Route route = found != null && found.installed ? found : null;
    Entry entry = route == null ? entries.get(flow) : entries.computeIfAbsent(flow, Entry::new);
    if (entry == null) {
      return;
    }
    if (entry.tally != null && entry.tally.route != route) {
      entry.tally.route.tallies.remove(entry.tally);
      entry.tally = null;
      entry.live = false;
    }
    if (entry.tally == null && route != null) {
      entry.tally = new Tally(route, vif, entry);
      route.tallies.add(entry.tally); // First, as the read may find packets to subtract later.
      table.cache().read(route);
      entry.tally.begin();
    }
    enqueue(entry);
  }

  /** Names the source of a duplicate, which the counters of its (*,G) cannot. */
  void seenOn(int number, Flow flow) {
    if (number == vif.number
        && stateOf(flow) == FlowState.IDLE
        && treatment(flow) == FlowState.FORWARD
        && !vif.isOnLink(flow.source())) {
      Entry entry = entries.computeIfAbsent(flow, Entry::new);
      entry.duplicate = true;
      enqueue(entry);
    }
  }

  /** Call it while the interface counts as down: what came until now is no sign of a tree. */
  void forgetPacketsFrom(Vif down) {
    if (down == upstream) {
      for (Entry entry : entries.values()) {
        collect(entry, entry, table.now());
        entry.live = false;
      }
    }
  }

  void linkChanged(Vif changed) {
    if (changed == upstream) {
      reportUplink();
    }
  }

  /** Joins again on an upstream interface that is new to the kernel. */
  void rejoin(Vif added) {
    if (added == upstream) {
      entries.values().forEach(this::enqueue);
    }
  }

  private @Nullable Entry entryToRead(Flow flow) {
    Entry entry = lent.get(flow);
    if (entry == null && (entry = entries.get(flow)) != null) {
      lent.remove(entry.readAs);
      lent.put(flow, entry);
      entry.readAs = flow;
    }
    return entry;
  }

  /** A (*,G) is the sum of its sources that have no state of their own. */
  private void read(Entry entry, int mostSources, long now) {
    long before = entry.fromUpstream;
    boolean refusal = false;
    if (entry.flow.hasSource()) {
      refusal = collect(entry, entry, now);
    } else if (entry.tally != null) {
      List<Route> routes = entry.tally.route.siblings;
      for (int i = 0; i < routes.size() && i <= mostSources; i++) {
        entry.nextSource = (entry.nextSource + 1) % routes.size();
        Route route = routes.get(entry.nextSource);
        Tally tally = route.tally(vif.number);
        Entry source = tally == null ? null : tally.entry;
        if (source != null && (source == entry ? route.blind : source.state == FlowState.IDLE)) {
          refusal |= collect(source, entry, now);
        }
      }
      entry.saw(entry.fromUpstream - before, now);
    }
    if (refusal && !entry.live && !entry.undeliverable) {
      entry.undeliverable = true;
      entry.treeNews = true;
      enqueue(entry);
    }
  }

  /** Adds a route's new packets to a flow's, and returns whether the LAN refused any. */
  private boolean collect(Entry source, Entry sum, long now) {
    Tally tally = source.tally;
    if (tally == null) {
      return false;
    }
    table.cache().read(tally.route);
    long packets = tally.takePackets();
    long strays = tally.takeStrays();
    packets = upstream.isUp() ? packets : 0;
    sum.fromUpstream += packets;
    if (source.flow.hasSource()) {
      source.saw(packets, now);
    }
    sum.fromLan += tally.takeHeard();
    if (sum.state != FlowState.FORWARD || routing.hasOneLan()) {
      sum.fromLan += strays;
    } else if (strays > 0) {
      table.cache().listen(vif); // Another LAN's packets may hide a failure, but never stop us.
    }
    boolean refusal = tally.refusal;
    tally.refusal = false;
    if (refusal && !source.refusalNoted) {
      source.refusalNoted = true;
      Refusal line = new Refusal(table.cache().name(), source.flow, vif.name);
      table.reports().add(() -> inputs.note(line));
    }
    return refusal;
  }

  private FlowState stateOf(Flow flow) {
    Entry entry = entries.get(flow);
    return entry == null ? FlowState.IDLE : entry.state;
  }

  private void count(FlowState state, int change) {
    forwarding += state == FlowState.FORWARD ? change : 0;
    standby += state == FlowState.STANDBY ? change : 0;
  }

  private boolean change(Entry entry, FlowState state) {
    FlowState before = entry.state;
    if (before == state) {
      return true;
    }
    if (before == FlowState.IDLE && !table.name(this, upstream, entry.flow)) {
      return false;
    }
    if (state == FlowState.IDLE && entry.flow.hasSource()) {
      collect(entry, entry, table.now()); // Or its (*,G) would get them.
    }
    count(before, -1);
    count(state, 1);
    entry.state = state;
    entry.duplicate = false;
    if (state != FlowState.IDLE) {
      return table.update(this, entry.flow);
    }
    entry.treeNews = true; // The interface forgets both.
    entry.sending = false;
    entry.undeliverable = false;
    table.unname(this, entry.flow);
    follow(entry.flow);
    return true;
  }

  /**
   * A packet must meet the state in force when it arrived, as in an ASIC. Our successor dropped the
   * packets that came while it stood by, so those still in our queue are ours to forward. And what
   * our predecessor sent before we began is no duplicate.
   */
  private void catchUp(FlowState from, FlowState to) {
    if (from == FlowState.FORWARD && !caughtUpUpstream) {
      caughtUpUpstream = true;
      table.cache().catchUp(upstream.number);
    } else if (to == FlowState.FORWARD && !caughtUpOnLan) {
      caughtUpOnLan = true;
      table.cache().catchUp(vif.number);
    }
  }

  /**
   * The kernel shows only what is forwarded. A source that differs from its (*,G) must be a flow of
   * its own, unless it is excluded. The rest need no state to stay as they are.
   */
  private void adopt() {
    Map<Flow, FlowState> held = new LinkedHashMap<>();
    for (Route route : table.routes()) {
      Route any = route.flow.hasSource() ? table.route(Flow.anySource(route.flow.group())) : null;
      boolean expected = forwards(any) && !excluded.contains(route.flow);
      if (route.upstream == upstream && forwards(route) != expected) {
        held.put(route.flow, forwards(route) ? FlowState.FORWARD : FlowState.STANDBY);
      }
    }
    for (Map.Entry<Flow, FlowState> each : held.entrySet()) {
      table.name(this, upstream, each.getKey());
      entries.computeIfAbsent(each.getKey(), Entry::new).state = each.getValue();
      count(each.getValue(), 1);
    }
    table.routes().forEach(route -> follow(route.flow));
    inputs.adopt(held);
    held.keySet().forEach(flow -> report(entries.computeIfAbsent(flow, Entry::new)));
    batchChanged = !held.isEmpty();
    commit();
  }

  private boolean forwards(@Nullable Route route) {
    return route != null && route.outgoing.get(vif.number);
  }

  private void reportUplink() {
    if (uplink != upstream.isUp()) {
      uplink = upstream.isUp();
      inputs.setUplink(uplink);
      for (Entry entry : entries.values()) {
        entry.treeNews = true;
        enqueue(entry);
      }
    }
  }

  private void enqueue(Entry entry) {
    if (!entry.queued) {
      entry.queued = true;
      table.reports().add(entry);
    }
  }

  /** Each input may change the entry, which then comes round again. */
  private void report(Entry entry) {
    entry.queued = false;
    if (closed) {
      return;
    }
    Flow flow = entry.flow;
    followJoin(flow);
    // The counters of a (*,G) name no source, and another make takes it over source by source.
    if (entry.sending != (entry.live && (entry.sending || entry.state == FlowState.IDLE))) {
      entry.sending = !entry.sending;
      inputs.setSending(flow, entry.sending);
    }
    // With counters, "ready" says only that we have a route.
    if (entry.treeNews && entry.state != FlowState.IDLE && uplink) {
      entry.treeNews = false;
      inputs.setTree(flow, !entry.undeliverable);
    }
    if (entry.duplicate) {
      entry.duplicate = false;
      if (treatment(flow) == FlowState.FORWARD) {
        inputs.dataArrived(flow);
      }
    }
    if (entry.state == FlowState.IDLE && entry.tally == null && !entry.queued) {
      entries.remove(flow, entry);
      lent.remove(entry.readAs);
    }
  }

  private void followJoin(Flow flow) {
    Route route = table.route(flow);
    boolean wanted = route != null && route.users > 0 && route.upstream == upstream;
    try {
      table.cache().setJoined(upstream.number, flow, wanted);
    } catch (LinuxException e) {
      inputs.note(table.cache().name() + ": " + e.getMessage());
    }
  }
}
