package io.pimdr.cli.scenario;

import io.pimdr.testkit.HostSettings;
import java.util.List;

/** Reads the keys of a simulated router's {@code host}. */
final class HostKeys {
  private static final List<String> KEYS =
      List.of(
          "api",
          "asserts",
          "join-latency",
          "spt-join-latency",
          "spt-switch",
          "membership",
          "duplicate-reports",
          "plane-rate",
          "plane-groups",
          "latency",
          "policer",
          "pim-router",
          "counters",
          "counter-refresh",
          "counter-bits",
          "path-delay",
          "sees-lan");

  private HostKeys() {}

  static HostSettings read(YamlNode node) {
    YamlMap map = node.map(KEYS);
    HostSettings host = HostSettings.DEFAULT;
    for (String key : map.keys()) {
      host = set(host, key, map.get(key).orElseThrow());
    }
    return host;
  }

  private static HostSettings set(HostSettings host, String key, YamlNode value) {
    return switch (key) {
      case "api" -> {
        if (!value.is("0.1.0", "latest")) {
          throw value.mustBe("0.1.0 or latest");
        }
        yield host.firstApi(value.is("0.1.0"));
      }
      case "asserts" -> host.asserts(value.bool());
      case "join-latency" -> host.joinLatency(value.duration());
      case "spt-join-latency" -> host.sptJoinLatency(value.duration());
      case "spt-switch" -> host.sptSwitch(value.bool());
      case "membership" -> host.membership(value.duration());
      case "duplicate-reports" ->
          host.duplicateReports(value.is("never") ? null : value.duration());
      case "plane-rate" -> value.is("unlimited") ? host : host.planeRate(positive(value));
      case "pim-router" -> host.pimRouter(value.bool());
      case "counters" -> host.counters(value.bool());
      case "counter-refresh" -> host.counterRefresh(value.duration());
      case "counter-bits" -> host.counterBits((int) value.integer(1, 64));
      case "path-delay" -> host.pathDelay(value.duration());
      case "sees-lan" -> host.seesLan(value.bool());
      case "latency" -> host.latency(value.duration());
      case "policer" -> value.isOff() ? host : policer(host, value.map(List.of("rate", "burst")));
      default -> host.planeGroups(value.bool());
    };
  }

  private static HostSettings policer(HostSettings host, YamlMap keys) {
    return host.policer(
        positive(keys.require("rate", "100")), positive(keys.require("burst", "10")));
  }

  private static int positive(YamlNode value) {
    return (int) value.integer(1, 1_000_000_000);
  }
}
