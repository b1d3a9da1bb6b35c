package io.pimdr.testkit;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The parts of a virtual LAN that all its routers share. */
final class World {
  final Scenario scenario;
  final Agenda agenda = new Agenda();
  final List<Node> nodes = new ArrayList<>();
  final List<LogEntry> log = new ArrayList<>();
  final FlowTable flows;
  final Wire wire;
  final Meter meter;
  final Duplicates duplicates;
  private final Map<String, RouterUnderTest.Factory> underTest;
  private final Runnable endOfInstant = this::endOfInstant;
  private boolean planeChanged;

  World(Scenario scenario, Map<String, RouterUnderTest.Factory> underTest, boolean backOff) {
    this.scenario = scenario;
    this.underTest = Map.copyOf(underTest);
    flows = new FlowTable(scenario.flows());
    wire = new Wire(agenda, nodes, scenario);
    meter = new Meter(agenda, nodes, wire, flows.size(), scenario.routers().size());
    duplicates = new Duplicates(agenda, nodes, wire, flows, scenario.lan(), backOff);
    scenario.routers().forEach((name, keys) -> nodes.add(new Node(this, nodes.size(), name, keys)));
    underTest.keySet().forEach(this::node);
  }

  RouterUnderTest.Factory factoryOf(String router) {
    return underTest.getOrDefault(router, RouterUnderTest.library());
  }

  Duration now() {
    return Duration.ofNanos(agenda.now());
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

  void planeChanged() {
    planeChanged = true;
  }

  /** Only the state at the end of an instant counts, so a hand-over within one is no gap. */
  void endOfInstant() {
    meter.settle();
    if (planeChanged) {
      planeChanged = false;
      nodes.forEach(node -> node.plane.logChange());
    }
  }
}
