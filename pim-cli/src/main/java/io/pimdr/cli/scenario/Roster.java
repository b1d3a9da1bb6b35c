package io.pimdr.cli.scenario;

import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.RouterSettings;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The routers of a file, followed through its timeline: their settings, and which of them run. */
final class Roster {
  private static final int MOST_ROUTERS = 1_000;

  private final Map<String, RouterSettings> settings = new LinkedHashMap<>();
  private final Set<String> running = new HashSet<>();
  private final AddressFamily family;
  private Duration shortestInterval = Duration.ofDays(1);

  Roster(YamlNode routers, YamlMap defaults) {
    RouterSettings inherited = RouterKeys.SIMULATED.read(defaults);
    if (!routers.isMap() || routers.entries().isEmpty()) {
      throw routers.mustBe("a map with at least one router, such as A: {address: 192.0.2.1}");
    }
    AddressFamily first = null;
    for (YamlMap.Entry entry : routers.entries()) {
      String name = newName(entry.key());
      YamlMap own = entry.value().map(RouterKeys.simulated());
      RouterSettings keys = RouterKeys.SIMULATED.read(own);
      RouterSettings router = inherited.with(keys);
      if (router.isLegacy() && defaults.get("bfd").isPresent()) {
        router = inherited.bfd(null).with(keys);
      }
      if (own.get("secondary").orElse(own.node()).check(router::addresses).isEmpty()) {
        throw entry
            .key()
            .error("router " + name + " has no address; add one, such as address: 192.0.2.1");
      }
      first = first != null ? first : address(router).family();
      put(name, router, first, own, defaults);
    }
    family = requireNonNull(first);
  }

  private String newName(YamlNode key) {
    if (settings.size() == MOST_ROUTERS) {
      throw key.error("a LAN can have " + MOST_ROUTERS + " routers; remove the rest");
    }
    if (key.is("none") || !key.text().matches("\\P{Cc}{1,100}")) {
      throw key.error("a router's name must be 1 to 100 printable characters, and not 'none'");
    }
    return key.text();
  }

  private void put(
      String name, RouterSettings router, AddressFamily family, YamlMap own, YamlMap... inherited) {
    YamlNode where = own.get("address").orElse(own.node());
    Address address = own.get("secondary").orElse(where).check(() -> address(router));
    if (address.family() != family) {
      throw where.error(
          "address is %s; it must be %s like the first router's: a LAN has one family"
              .formatted(address, family));
    }
    settings.forEach(
        (other, its) -> {
          if (!other.equals(name) && address(its).equals(address)) {
            throw where.error(
                "address %s is already %s's; give %s its own".formatted(address, other, name));
          }
        });
    PimConfig config = RouterKeys.toConfig(router, family, own, inherited);
    shortestInterval =
        Collections.min(
            List.of(
                shortestInterval,
                config.helloPeriod(),
                config.bfd().map(BfdConfig::interval).orElse(shortestInterval)));
    settings.put(name, router);
  }

  private static Address address(RouterSettings router) {
    return router.addresses().orElseThrow().primary();
  }

  AddressFamily family() {
    return family;
  }

  Map<String, RouterSettings> settings() {
    return settings;
  }

  /** The shortest Hello period or BFD interval that any router has had. */
  Duration shortestInterval() {
    return shortestInterval;
  }

  String name(YamlNode node) {
    String name = node.text();
    if (!settings.containsKey(name)) {
      throw unknown(node, "");
    }
    return name;
  }

  /** A name or a list of them. */
  List<String> names(YamlNode node) {
    return items(node).stream().map(this::name).distinct().toList();
  }

  /** Names or addresses. */
  List<String> peers(YamlNode node) {
    return items(node).stream().map(this::peer).distinct().toList();
  }

  /** One name or address, or none. */
  Optional<String> onePeer(YamlNode node) {
    List<String> peers = peers(node);
    if (peers.size() > 1) {
      throw node.mustBe("one router, an address or none");
    }
    return peers.stream().findFirst();
  }

  /** An address, or that of a router. */
  Address address(YamlNode node) {
    RouterSettings router = settings.get(peer(node));
    return router != null ? address(router) : node.address(family);
  }

  private List<YamlNode> items(YamlNode node) {
    if (node.isMap()) {
      throw node.mustBe("a router's name, or a list such as [A, B]");
    }
    if (!node.isList() && settings.containsKey(node.verbatim())) {
      return List.of(node);
    }
    return node.is("none") ? List.of() : node.list();
  }

  private String peer(YamlNode node) {
    if (settings.containsKey(node.text())) {
      return node.text();
    }
    if (YamlNode.parseAddress(node.text()).isEmpty()) {
      throw unknown(node, " (and it is no address)");
    }
    return node.address(family).toString();
  }

  private RuntimeException unknown(YamlNode node, String aside) {
    return node.error(
        "unknown router %s%s; %s"
            .formatted(
                YamlNode.quote(node.text()),
                aside,
                Spelling.advice(node.text(), settings.keySet())));
  }

  Action.Control control(Action.Verb verb, YamlNode node) {
    if (!node.isList() && names(node).isEmpty()) {
      throw node.mustBe("a router's name, or a list such as [A, B]");
    }
    List<String> names = names(node);
    for (String name : names) {
      switch (verb) {
        case START -> {
          if (!running.add(name)) {
            throw node.error(name + " is already running then; use restart, or stop it first");
          }
        }
        case RESTART -> running.add(name);
        case STOP, CRASH -> running.remove(requireRunning(name, node));
        case DRAIN, RESUME -> requireRunning(name, node);
      }
    }
    return new Action.Control(verb, names);
  }

  String requireRunning(String name, YamlNode node) {
    if (!running.contains(name)) {
      throw node.error(
          name + " is not running then; start it earlier, or check the name and the time");
    }
    return name;
  }

  Action.Configure configure(String name, YamlMap keys) {
    RouterSettings changes = RouterKeys.SIMULATED.read(keys);
    put(name, requireNonNull(settings.get(name)).with(changes), family, keys);
    return new Action.Configure(name, changes);
  }
}
