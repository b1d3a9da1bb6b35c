package io.pimdr.cli.scenario;

import io.pimdr.bfd.BfdAuthentication;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.core.PimConfig;
import io.pimdr.core.Prefix;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import io.pimdr.testkit.BfdKeys;
import io.pimdr.testkit.RouterSettings;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Reads a router's keys. For a file with keys of its own beside them:
 *
 * <pre>{@code
 * YamlMap map = YamlFile.read(path).map(RouterKeys.and("interface"));
 * RouterSettings settings = RouterKeys.ON_A_REAL_LINK.read(map);
 * PimConfig config = RouterKeys.toConfig(settings, family, map);
 * }</pre>
 */
public enum RouterKeys {
  /** Rendezvous hashing is algorithm 255 unless the file says otherwise. */
  SIMULATED,
  /** Rendezvous hashing needs an algorithm-id, as other routers must agree on it (F8). */
  ON_A_REAL_LINK;

  private static final long MAX_U32 = 0xffff_ffffL;

  private enum Algorithm {
    MODULO,
    RENDEZVOUS
  }

  /** {@return these keys, followed by the router keys} */
  public static List<String> and(String... others) {
    return Stream.concat(
            Stream.of(others),
            Stream.of(
                "address",
                "priority",
                "router-id",
                "hello-period",
                "wait",
                "standby",
                "drlb",
                "bfd",
                "legacy",
                "holdtime",
                "triggered-hello-delay",
                "sticky",
                "sticky-priority",
                "startup-delay",
                "release-timeout",
                "round-trip",
                "passive",
                "serve-while-waiting",
                "ssm-range",
                "watch-time",
                "counter-reads"))
        .toList();
  }

  /** The router keys, and those that only a simulated router has. */
  static List<String> simulated() {
    return Stream.concat(and().stream(), Stream.of("secondary", "model", "host")).toList();
  }

  /** {@return the router keys that a map gives} None is required, and other keys are skipped. */
  public RouterSettings read(YamlMap map) {
    RouterSettings settings = RouterSettings.EMPTY;
    for (String key : map.keys()) {
      RouterSettings before = settings;
      YamlNode value = map.get(key).orElseThrow();
      settings = value.check(() -> set(before, key, value));
    }
    return settings;
  }

  /**
   * {@return the library's settings} A refusal is reported at the key that it names.
   *
   * @param own the router's own keys
   * @param inherited where its other keys came from
   */
  public static PimConfig toConfig(
      RouterSettings settings, AddressFamily family, YamlMap own, YamlMap... inherited) {
    try {
      return settings.toConfig(family);
    } catch (IllegalArgumentException refused) {
      String message = YamlNode.inFileTerms(refused);
      String key = message.replaceFirst(" .*", "").replaceFirst(".*-mask", "drlb");
      throw Stream.concat(Stream.of(own), Stream.of(inherited))
          .flatMap(map -> map.get(key).stream())
          .findFirst()
          .orElse(own.node())
          .error(message);
    }
  }

  private RouterSettings set(RouterSettings settings, String key, YamlNode value) {
    return switch (key) {
      case "address" -> {
        Prefix prefix = prefix(value, false);
        yield settings.address(prefix.address(), prefix.length());
      }
      case "secondary" -> settings.secondary(prefixes(value));
      case "ssm-range" -> settings.ssmRange(prefixes(value));
      case "passive" -> settings.passive(value.bool());
      case "serve-while-waiting" -> settings.serveWhileWaiting(value.bool());
      case "priority" -> settings.priority(priority(value));
      case "router-id" -> settings.routerId(value.isOff() ? null : routerId(value));
      case "hello-period" -> settings.helloPeriod(value.duration());
      case "holdtime" -> settings.holdtime(holdtime(value));
      case "triggered-hello-delay" -> settings.triggeredHelloDelay(value.duration());
      case "wait" -> settings.waitTime(value.duration());
      case "sticky" -> settings.sticky(value.bool());
      case "sticky-priority" -> settings.stickyPriority(value.isOff() ? null : priority(value));
      case "startup-delay" ->
          settings.startupDelay(value.isOff() ? Duration.ZERO : value.duration());
      case "round-trip" -> settings.roundTrip(value.duration());
      case "watch-time" -> settings.watchTime(value.duration());
      case "counter-reads" -> settings.counterReads((int) value.integer(1, 100_000_000));
      case "release-timeout" -> settings.releaseTimeout(value.duration());
      case "standby" ->
          settings.standby(
              value.isOff() ? PimConfig.Standby.NONE : value.choice(PimConfig.Standby.class));
      case "drlb" -> settings.drlb(value.isOff() ? null : drlb(value));
      case "bfd" -> value.isOff() ? settings.bfd(null) : bfd(settings, value);
      case "legacy" -> settings.legacy(value.bool());
      case "model" -> settings.model(value.choice(RouterSettings.Model.class));
      case "host" -> settings.host(HostKeys.read(value));
      default -> settings;
    };
  }

  static long priority(YamlNode value) {
    return value.integer(0, MAX_U32);
  }

  private static List<Prefix> prefixes(YamlNode value) {
    return value.isOff()
        ? List.of()
        : value.list().stream().map(each -> prefix(each, true)).toList();
  }

  /** A length that may be left out is then 0. */
  private static Prefix prefix(YamlNode value, boolean needsLength) {
    String[] parts = value.text().split("/", 2);
    Address address =
        YamlNode.parseAddress(parts[0])
            .orElseThrow(
                () -> value.mustBe("an address, such as 192.0.2.1, 192.0.2.1/24 or fe80::1"));
    int bits = 8 * address.family().addressLength();
    if (parts.length == 2
        ? !(parts[1].matches("\\d{1,3}") && Integer.parseInt(parts[1]) <= bits)
        : needsLength) {
      throw value.mustBe("an address with a prefix length from 0 to " + bits);
    }
    return new Prefix(address, parts.length == 2 ? Integer.parseInt(parts[1]) : 0);
  }

  private static long routerId(YamlNode value) {
    if (!value.text().matches(".*[.:].*")) {
      return value.integer(0, MAX_U32);
    }
    return YamlNode.parseAddress(value.text())
        .filter(address -> address.family() == AddressFamily.IPV4)
        .orElseThrow(() -> value.mustBe("32 bits in either family, such as 10.0.0.1 or 7"))
        .low();
  }

  private static int holdtime(YamlNode value) {
    if (value.is("forever")) {
      return Holdtime.FOREVER;
    }
    Duration time = value.duration();
    if (time.toNanosPart() != 0 || time.toSeconds() > Holdtime.FOREVER) {
      throw value.mustBe("whole seconds up to 65535s, or forever");
    }
    return (int) time.toSeconds();
  }

  private DrlbConfig drlb(YamlNode value) {
    if (value.is("on", "true", "yes")) {
      return DrlbConfig.builder().build();
    }
    YamlMap map =
        value.map(
            List.of(
                "algorithm",
                "algorithm-id",
                "group-mask",
                "source-mask",
                "rp-mask",
                "max-candidates"));
    DrlbConfig.Builder drlb = DrlbConfig.builder().algorithm(algorithm(map));
    map.get("group-mask").map(YamlNode::address).ifPresent(drlb::groupMask);
    map.get("source-mask").map(YamlNode::address).ifPresent(drlb::sourceMask);
    map.get("rp-mask").map(YamlNode::address).ifPresent(drlb::rpMask);
    map.get("max-candidates").ifPresent(max -> drlb.maxCandidates((int) max.integer(1, 4092)));
    return drlb.build();
  }

  private HashAlgorithm algorithm(YamlMap map) {
    Optional<YamlNode> id = map.get("algorithm-id");
    if (map.get("algorithm")
        .filter(name -> name.choice(Algorithm.class) == Algorithm.RENDEZVOUS)
        .isEmpty()) {
      if (id.isPresent() && id.get().integer(0, 255) != 0) {
        throw id.get()
            .mustBe("0 for the modulo hash; for another number add algorithm: rendezvous");
      }
      return HashAlgorithm.modulo();
    }
    return HashAlgorithm.rendezvous(
        id.isEmpty() && this == SIMULATED
            ? 255
            : (int) map.require("algorithm-id", "255, the same on every router").integer(1, 255));
  }

  private static RouterSettings bfd(RouterSettings settings, YamlNode value) {
    BfdConfig.Builder bfd = BfdConfig.builder();
    if (value.is("on", "true", "yes")) {
      return settings.bfd(bfd.build());
    }
    YamlMap map =
        value.map(List.of("interval", "multiplier", "mode", "max-sessions", "authentication"));
    map.get("interval").ifPresent(node -> node.check(() -> bfd.interval(node.duration()).build()));
    map.get("multiplier").ifPresent(node -> bfd.multiplier((int) node.integer(1, 255)));
    map.get("mode").ifPresent(node -> bfd.mode(node.choice(BfdConfig.Mode.class)));
    map.get("max-sessions").ifPresent(node -> bfd.maxSessions((int) node.integer(1, 1 << 16)));
    return map.get("authentication")
        .filter(node -> !node.isOff())
        .map(node -> node.check(() -> settings.bfd(bfd.build(), keys(node))))
        .orElseGet(() -> settings.bfd(bfd.build()));
  }

  /** No message here shows a value that may be a secret. */
  private static BfdKeys keys(YamlNode value) {
    String example = "{1: secret}";
    if (!value.isMap()) {
      throw value.error("authentication must be a map, such as {keys: " + example + "}");
    }
    YamlMap map = value.map(List.of("type", "keys", "send-key", "stage"));
    YamlNode given = map.require("keys", example);
    if (!given.isMap() || given.entries().isEmpty()) {
      throw given.error("keys must map key IDs to secrets, such as " + example);
    }
    TreeMap<Integer, String> keys = new TreeMap<>();
    for (YamlMap.Entry entry : given.entries()) {
      if (!entry.key().text().matches("\\d+")
          || !entry.value().verbatim().matches("\\p{ASCII}{1,20}")) {
        throw entry.key().error("a key needs an ID from 0 to 255 and 1 to 20 ASCII characters");
      }
      keys.put((int) entry.key().integer(0, 255), entry.value().verbatim());
    }
    int send =
        keys.size() == 1 && map.get("send-key").isEmpty()
            ? keys.firstKey()
            : (int) map.require("send-key", keys.firstKey().toString()).integer(0, 255);
    if (!keys.containsKey(send)) {
      throw map.get("send-key").orElseThrow().mustBe("one of the key IDs " + keys.keySet());
    }
    return new BfdKeys(
        map.get("type")
            .map(type -> type.choice(BfdAuthentication.Type.class))
            .orElse(BfdAuthentication.Type.METICULOUS_KEYED_SHA1),
        keys,
        send,
        map.get("stage")
            .map(stage -> stage.choice(BfdAuthentication.Stage.class))
            .orElse(BfdAuthentication.Stage.REQUIRE));
  }
}
