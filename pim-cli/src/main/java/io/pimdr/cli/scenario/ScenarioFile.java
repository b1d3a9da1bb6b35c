package io.pimdr.cli.scenario;

import static java.util.Objects.requireNonNull;

import io.pimdr.testkit.Action;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.LanSettings;
import io.pimdr.testkit.Scenario;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.Stream;

/** A scenario read from a file in the format of docs/simulator.md, and the lines of its actions. */
public final class ScenarioFile {
  private static final List<String> KEYS =
      List.of("version", "name", "seed", "lan", "defaults", "routers", "flows", "timeline");
  private static final List<String> ENTRY_KEYS =
      Stream.concat(Stream.of("at"), ActionReader.KEYS.stream()).toList();

  // Beyond these a run takes gigabytes or hours, and a wrong unit is the likelier cause.
  private static final long MOST_FLOW_STATES = 5_000_000;
  private static final double MOST_DELIVERIES = 1e10;

  private final IdentityHashMap<Action, Integer> lines = new IdentityHashMap<>();
  private final Scenario scenario;

  private ScenarioFile(YamlNode root) {
    // Before the keys are checked: a later version may have others.
    for (YamlMap.Entry entry : root.isMap() ? root.entries() : List.<YamlMap.Entry>of()) {
      if (entry.key().is("version") && !entry.value().is("1", "1.0")) {
        throw entry.value().mustBe("1, the only one that this release reads");
      }
    }
    YamlMap file = root.map(KEYS);
    Scenario.Builder builder = Scenario.builder();
    file.get("name").ifPresent(name -> builder.name(name.verbatim().strip()));
    file.get("seed").ifPresent(seed -> builder.seed(seed.integer(Long.MIN_VALUE, Long.MAX_VALUE)));
    file.get("lan").ifPresent(lan -> builder.lan(lan(lan)));
    Roster roster =
        new Roster(
            file.require("routers", "{A: {address: 192.0.2.1}}"),
            file.get("defaults").orElse(root.nothing()).map(RouterKeys.simulated()));
    roster.settings().forEach(builder::router);
    List<FlowRange> flows = flows(file.get("flows").orElse(root.nothing()), roster);
    flows.forEach(builder::flows);
    timeline(file.get("timeline").orElse(root.nothing()), roster, flows, builder);
    scenario = builder.build();
  }

  /**
   * {@return the scenario in a document}
   *
   * @throws io.pimdr.cli.BadInputException naming the file, line, cause and likely mend
   */
  public static ScenarioFile of(YamlNode document) {
    return new ScenarioFile(document);
  }

  /** {@return the scenario} */
  public Scenario scenario() {
    return scenario;
  }

  /** {@return the line of one of this scenario's own actions} */
  public int lineOf(Action action) {
    return requireNonNull(lines.get(action), "not this file's action");
  }

  private static LanSettings lan(YamlNode node) {
    YamlMap map =
        node.map(
            List.of("delay", "join-latency", "packet-interval", "clock-origin", "query-response"));
    LanSettings usual = LanSettings.DEFAULT;
    return map.get("packet-interval")
        .orElse(node)
        .check(
            () ->
                new LanSettings(
                    map.get("delay").map(YamlNode::duration).orElse(usual.delay()),
                    map.get("join-latency").map(YamlNode::duration).orElse(usual.joinLatency()),
                    map.get("packet-interval")
                        .map(YamlNode::duration)
                        .orElse(usual.packetInterval()),
                    map.get("clock-origin")
                        .map(origin -> origin.integer(Long.MIN_VALUE, Long.MAX_VALUE))
                        .orElse(usual.clockOrigin()),
                    map.get("query-response")
                        .map(YamlNode::duration)
                        .orElse(usual.queryResponse())));
  }

  private static List<FlowRange> flows(YamlNode node, Roster roster) {
    List<FlowRange> flows = FlowKeys.readSimulated(node, roster.family());
    long count = flows.stream().mapToLong(FlowKeys::size).sum();
    int routers = roster.settings().size();
    if (count * routers > MOST_FLOW_STATES) {
      throw node.error(
          "%d flows on %d routers are too many to simulate; keep their product within %d"
              .formatted(count, routers, MOST_FLOW_STATES));
    }
    return flows;
  }

  private void timeline(
      YamlNode node, Roster roster, List<FlowRange> flows, Scenario.Builder builder) {
    record Entry(Duration at, YamlMap map) {}
    List<Entry> entries = new ArrayList<>();
    for (YamlNode item : node.list()) {
      YamlMap map = item.map(ENTRY_KEYS);
      entries.add(new Entry(map.require("at", "10s").duration(), map));
    }
    entries.sort(Comparator.comparing(Entry::at));
    ActionReader actions = new ActionReader(roster, flows);
    for (Entry entry : entries) {
      YamlNode where = entry.map().node();
      List<String> keys = entry.map().keys().stream().filter(key -> !key.equals("at")).toList();
      if (keys.size() != 1) {
        throw where.error(
            keys.isEmpty()
                ? "this entry has no action; add one, such as start: A"
                : "this entry has "
                    + String.join(" and ", keys)
                    + "; give each action its own entry");
      }
      for (Action action : actions.read(keys.get(0), entry.map().get(keys.get(0)).orElseThrow())) {
        builder.at(entry.at(), action);
        lines.put(action, where.line());
      }
      double rounds = (double) entry.at().toNanos() / (double) roster.shortestInterval().toNanos();
      if (rounds * Math.pow(roster.settings().size(), 2) > MOST_DELIVERIES) {
        throw where.error(
            "reaching this time would take billions of packets; check its unit, or slow the timers");
      }
    }
  }
}
