package io.pimdr.linux;

import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PimDriver;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The forwarding port of one LAN, from {@link MulticastRouting#open}. It gives the interface all
 * the inputs that a plane owes: trees, traffic, duplicates and the state of the uplink.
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

  /** A flow's state, and what the interface has been told of it. */
  private final class Entry implements Runnable {
    final Flow flow;
    FlowState state = FlowState.IDLE;
    boolean ready;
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
  }

  private final MulticastRouting routing;
  private final RouteTable table;
  private final Vif vif;
  private final Vif upstream;
  private final Map<Flow, Entry> entries = new HashMap<>();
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
    return (int)
        entries.values().stream()
            .filter(entry -> entry.state == FlowState.FORWARD && table.isLive(entry.flow))
            .count();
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

  /** Returns what becomes of a source's packets: an (S,G) that is not idle overrides its (*,G). */
  FlowState treatment(Flow flow) {
    FlowState own = stateOf(flow);
    return own != FlowState.IDLE || !flow.hasSource() || excluded.contains(flow)
        ? own
        : stateOf(Flow.anySource(flow.group()));
  }

  void mayHaveNews(Flow flow) {
    if (entries.containsKey(flow) || (table.isLive(flow) && treatment(flow) != FlowState.IDLE)) {
      enqueue(entries.computeIfAbsent(flow, Entry::new));
    }
  }

  /** A packet came in on an interface. It is a duplicate unless its source is on this LAN. */
  void seenOn(int number, Flow flow) {
    Link link = vif.link;
    if (number == vif.number
        && treatment(flow) == FlowState.FORWARD
        && (link == null || !link.isOnLink(flow.source()))) {
      Entry entry = entries.computeIfAbsent(flow, Entry::new);
      entry.duplicate = true;
      enqueue(entry);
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
    count(before, -1);
    count(state, 1);
    entry.state = state;
    entry.duplicate = false;
    if (state != FlowState.IDLE) {
      return table.update(this, entry.flow);
    }
    entry.ready = false; // The interface forgets both.
    entry.sending = false;
    table.unname(this, entry.flow);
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
    table.routes().forEach(table::check);
    inputs.adopt(held);
    held.keySet().forEach(flow -> report(entries.computeIfAbsent(flow, Entry::new)));
    table.routes().forEach(route -> mayHaveNews(route.flow));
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
    if (entry.sending != (table.isLive(flow) && treatment(flow) != FlowState.IDLE)) {
      entry.sending = !entry.sending;
      inputs.setSending(flow, entry.sending);
    }
    if (entry.ready != (table.isLive(flow) && entry.state != FlowState.IDLE)) {
      entry.ready = !entry.ready;
      inputs.setTree(flow, entry.ready);
    }
    if (entry.duplicate) {
      entry.duplicate = false;
      if (treatment(flow) == FlowState.FORWARD) {
        inputs.dataArrived(flow);
      }
    }
    if (entry.state == FlowState.IDLE && !entry.sending && !entry.queued) {
      entries.remove(flow, entry);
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
