package io.pimdr.testkit;

import io.pimdr.codec.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The parts of a virtual LAN that all its routers share. */
final class World {
  /** Any date serves: only differences are read. */
  private static final long FIRST_WALL_CLOCK = 1_700_000_000_000L;

  final Scenario scenario;
  final Agenda agenda = new Agenda();
  final List<Node> nodes = new ArrayList<>();
  final List<LogEntry> log = new ArrayList<>();
  final FlowTable flows;
  final Wire wire;
  final Meter meter;
  final Duplicates duplicates;
  final Stopwatch registerGaps = new Stopwatch(1);

  /** Null unless the timeline asks for one. */
  final @Nullable Audit audit;

  private final Map<String, RouterUnderTest.Factory> underTest;
  private final Runnable endOfInstant = this::endOfInstant;
  private boolean changed = true;
  private @Nullable DownstreamRouter downstream;
  private @Nullable DataPackets packets;

  World(Scenario scenario, Map<String, RouterUnderTest.Factory> underTest, boolean backOff) {
    this.scenario = scenario;
    this.underTest = Map.copyOf(underTest);
    flows = new FlowTable(scenario.flows());
    wire = new Wire(agenda, nodes, scenario);
    meter = new Meter(agenda, nodes, wire, flows.streams(), scenario.routers().size());
    duplicates = new Duplicates(agenda, nodes, flows, scenario.lan(), backOff);
    scenario.routers().forEach((name, keys) -> nodes.add(new Node(this, nodes.size(), name, keys)));
    underTest.keySet().forEach(this::node);
    audit = scenario.timeline().stream().anyMatch(World::needsAudit) ? new Audit(this) : null;
  }

  private static boolean needsAudit(Scenario.Step step) {
    return step.action() instanceof Action.Expect expect
        && expect.expectations().stream().anyMatch(Audit::isNeededFor);
  }

  RouterUnderTest.Factory factoryOf(Node node) {
    RouterUnderTest.Factory factory = underTest.getOrDefault(node.name, LibraryRouter.IN_DRIVER);
    return factory.equals(LibraryRouter.IN_DRIVER) && node.host().settings.hasPimRouter()
        ? LibraryRouter::inPimRouter
        : factory;
  }

  Duration now() {
    return Duration.ofNanos(agenda.now());
  }

  long wallClockMillis() {
    return FIRST_WALL_CLOCK + agenda.now() / 1_000_000;
  }

  void after(Duration delay, Runnable action) {
    agenda.schedule(Agenda.task(action), agenda.now() + delay.toNanos());
  }

  /** Sends a general query. The reports reach every router in the querier's part of the LAN. */
  void query(Node querier) {
    if (querier.hasLink()) {
      after(scenario.lan().queryResponse(), () -> report(wire.partOf(querier.index)));
    }
  }

  private void report(int part) {
    for (Node node : nodes) {
      if (node.hasLink() && wire.partOf(node.index) == part) {
        node.input(node.host()::hearReports);
      }
    }
  }

  /** Null until a plane has counters. */
  @Nullable DataPackets packets() {
    return packets;
  }

  DataPackets countPackets() {
    if (packets == null) {
      packets = new DataPackets(this);
    }
    return packets;
  }

  /** Routers may now get the data of others than before. */
  void linksChanged() {
    duplicates.linksChanged();
    for (Node node : nodes) {
      Counters counters = node.plane.counters();
      if (counters != null) {
        counters.linksChanged();
      }
    }
  }

  @Nullable DownstreamRouter downstream() {
    return downstream;
  }

  /** Adds the downstream router, changes its next hop, or with null takes it away. */
  void setDownstream(@Nullable Node via) {
    if (downstream == null) {
      downstream = via == null ? null : new DownstreamRouter(this, via);
    } else if (via == null) {
      downstream.leave();
      downstream = null;
    } else {
      downstream.setVia(via);
    }
    wire.setDownstream(downstream);
  }

  @Nullable Node nodeAt(Address address) {
    return nodes.stream().filter(node -> node.address().equals(address)).findFirst().orElse(null);
  }

  boolean any(Predicate<Node> test) {
    for (Node node : nodes) {
      if (test.test(node)) {
        return true;
      }
    }
    return false;
  }

  /** Whether any router in this one's part of the LAN passes, itself included. */
  boolean anyBeside(Node router, Predicate<Node> test) {
    return any(node -> wire.partOf(node.index) == wire.partOf(router.index) && test.test(node));
  }

  boolean isDarkAt(Node router, int stream) {
    return !anyBeside(router, node -> node.plane.isOnLan(stream));
  }

  boolean isDownstreamRouterDrOf(Node router) {
    return downstream != null && router.roles().isDr(downstream.address());
  }

  void runUntil(long time) {
    agenda.runUntil(time, endOfInstant);
  }

  Node node(String name) {
    for (Node node : nodes) {
      if (node.name.equals(name)) {
        return node;
      }
    }
    throw new IllegalArgumentException(
        "router is " + name + "; it must be one of " + scenario.routers().keySet());
  }

  /** The routers that put a flow on the LAN. */
  List<String> forwarders(int flow) {
    return nodes.stream().filter(node -> node.plane.isOnLan(flow)).map(node -> node.name).toList();
  }

  /** A plane has changed, or what a router is able to do. */
  void changed() {
    changed = true;
  }

  /** Only the state at the end of an instant counts, so a hand-over within one is no gap. */
  void endOfInstant() {
    meter.settle();
    if (changed) {
      changed = false;
      boolean registered = false;
      for (Node node : nodes) {
        node.plane.logChange();
        registered |= node.registers();
      }
      registerGaps.set(0, !registered, agenda.now());
      if (audit != null) {
        audit.settle();
      }
    }
  }
}
