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
import java.util.Optional;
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
          "unreachable",
          "blackhole",
          "mute",
          "sending",
          "clear-counters",
          "link",
          "downstream",
          "warm-restart",
          "hello",
          "expect");

  private final Roster roster;
  private final ExpectReader expectations;
  private final Set<Address> roots = new HashSet<>();

  ActionReader(Roster roster, List<FlowRange> flows) {
    this.roster = roster;
    this.expectations = new ExpectReader(roster, flows);
    for (FlowRange range : flows) {
      roots.add(range.rp().orElse(range.first().source()));
      roots.addAll(range.sources());
    }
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
              (name, keys) -> roster.configure(name, keys.map(RouterKeys.simulated())));
      case "pause" ->
          forEach(
              value,
              "{A: 100ms}",
              (name, time) -> new Action.Pause(roster.requireRunning(name, time), time.duration()));
      case "warm-restart" ->
          forEach(
              value,
              "{A: 20s}",
              (name, time) ->
                  new Action.WarmRestart(roster.requireRunning(name, time), time.duration()));
      case "unreachable" ->
          forEach(
              value,
              "{A: all}",
              (name, lost) -> new Action.Unreachable(name, lost.is("all"), roots(lost)));
      case "blackhole" ->
          forEach(
              value,
              "{A: all}",
              (name, dead) -> new Action.Blackhole(name, dead.is("all"), roots(dead)));
      case "mute" ->
          forEach(value, "{A: true}", (name, mute) -> new Action.Mute(name, mute.bool()));
      case "sending" -> List.of(new Action.Sending(value.bool()));
      case "clear-counters" ->
          roster.names(value).stream().<Action>map(Action.ClearCounters::new).toList();
      case "link" -> forEach(value, "{A: down}", ActionReader::link);
      case "downstream" -> List.of(downstream(value));
      case "hello" -> roster.names(value).stream().<Action>map(Action.RepeatHello::new).toList();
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

  private List<Address> roots(YamlNode value) {
    if (value.isNull() || value.isMap()) {
      throw value.mustBe("all, none, or a list of sources and RPs");
    }
    return value.is("all", "none") ? List.of() : value.list().stream().map(this::root).toList();
  }

  private Address root(YamlNode node) {
    Address address = node.address(roster.family());
    if (!roots.contains(address)) {
      throw node.error("no flow has the source or RP " + address + "; check it against 'flows'");
    }
    return address;
  }

  private static Action link(String router, YamlNode value) {
    if (!value.is("up", "down")) {
      throw value.mustBe("up or down");
    }
    return new Action.Link(router, value.is("up"));
  }

  private Action downstream(YamlNode value) {
    if (value.is("none")) {
      return new Action.Downstream(Optional.empty());
    }
    if (!value.isMap()) {
      throw value.mustBe("none, or a map such as {via: A}");
    }
    return new Action.Downstream(
        Optional.of(roster.name(value.map(List.of("via")).require("via", "A"))));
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
