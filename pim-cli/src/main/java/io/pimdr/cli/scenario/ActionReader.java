package io.pimdr.cli.scenario;

import io.pimdr.codec.Address;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.Packet;
import io.pimdr.testkit.RouterSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiFunction;

/** Reads the action of a timeline entry. Entries must come in order of time. */
final class ActionReader {
  static final List<String> KEYS =
      List.of(
          "start",
          "stop",
          "crash",
          "restart",
          "drain",
          "resume",
          "priority",
          "configure",
          "partition",
          "cut",
          "heal",
          "loss",
          "duplicate",
          "reorder",
          "pause",
          "fail",
          "inject",
          "expect");

  private final Roster roster;
  private final ExpectReader expectations;

  ActionReader(Roster roster, List<FlowRange> flows) {
    this.roster = roster;
    this.expectations = new ExpectReader(roster, flows);
  }

  /** An entry that names several routers can be several actions. */
  List<Action> read(String key, YamlNode value) {
    return switch (key) {
      case "priority" ->
          forEach(
              value,
              "{A: 5}",
              (name, priority) ->
                  new Action.Configure(
                      name, RouterSettings.EMPTY.priority(RouterKeys.priority(priority))));
      case "configure" ->
          forEach(
              value,
              "{A: {standby: all}}",
              (name, keys) -> roster.configure(name, keys.map(RouterKeys.and())));
      case "pause" ->
          forEach(
              value,
              "{A: 100ms}",
              (name, time) -> new Action.Pause(roster.requireRunning(name, time), time.duration()));
      case "partition" -> List.of(partition(value));
      case "cut" -> cuts(value.map(List.of("from", "to")));
      case "heal" -> {
        if (!value.bool()) {
          throw value.mustBe("true; to leave the LAN as it is, remove the entry");
        }
        yield List.of(new Action.Heal());
      }
      case "loss" -> List.of(new Action.Loss(value.share()));
      case "duplicate" -> List.of(new Action.Duplicate(value.share()));
      case "reorder" -> List.of(new Action.Reorder(value.duration()));
      case "fail" -> failures(value.map(List.of("router", "fault", "for")));
      case "inject" -> List.of(inject(value.map(List.of("from", "pim", "bfd", "ttl"))));
      case "expect" -> List.of(expectations.read(value));
      default -> List.of(roster.control(Action.Verb.valueOf(key.toUpperCase(Locale.ROOT)), value));
    };
  }

  private List<Action> forEach(
      YamlNode value, String example, BiFunction<String, YamlNode, Action> action) {
    if (!value.isMap() || value.entries().isEmpty()) {
      throw value.mustBe("a map from routers, such as " + example);
    }
    return value.entries().stream()
        .map(entry -> action.apply(roster.name(entry.key()), entry.value()))
        .toList();
  }

  private Action partition(YamlNode value) {
    if (!value.isList()) {
      throw value.mustBe("a list of parts, such as [[A], [B, C]]");
    }
    List<List<String>> parts = value.list().stream().map(roster::names).toList();
    Set<String> seen = new HashSet<>();
    for (String name : parts.stream().flatMap(List::stream).toList()) {
      if (!seen.add(name)) {
        throw value.error(name + " is in two parts; keep it in one");
      }
    }
    return new Action.Partition(parts);
  }

  private List<Action> cuts(YamlMap map) {
    List<Action> cuts = new ArrayList<>();
    for (String from : roster.names(map.require("from", "A"))) {
      roster.names(map.require("to", "B")).forEach(to -> cuts.add(new Action.Cut(from, to)));
    }
    return cuts;
  }

  private List<Action> failures(YamlMap map) {
    Action.Fault fault = map.require("fault", "forwarding-full").choice(Action.Fault.class);
    Duration duration = map.require("for", "2s").duration();
    return roster.names(map.require("router", "A")).stream()
        .<Action>map(router -> new Action.Fail(router, fault, duration))
        .toList();
  }

  private Action inject(YamlMap map) {
    boolean pim = map.get("pim").isPresent();
    if (pim == map.get("bfd").isPresent()) {
      throw map.node().error("inject needs 'pim' or 'bfd'; " + (pim ? "remove one" : "add one"));
    }
    YamlNode bytes = map.get(pim ? "pim" : "bfd").orElseThrow();
    String hex = bytes.verbatim().toLowerCase(Locale.ROOT).replaceAll("^0x|[\\s:]", "");
    if (!hex.matches("\\p{XDigit}*") || hex.length() % 2 != 0) {
      throw bytes.mustBe("hexadecimal, with two digits for each byte");
    }
    Address from = roster.address(map.require("from", "192.0.2.30"));
    int ttl = map.get("ttl").map(node -> (int) node.integer(0, 255)).orElse(pim ? 1 : 255);
    return bytes.check(
        () -> new Action.Inject(from, pim ? Packet.Protocol.PIM : Packet.Protocol.BFD, hex, ttl));
  }
}
