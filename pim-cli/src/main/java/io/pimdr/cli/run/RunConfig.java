package io.pimdr.cli.run;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.scenario.FlowKeys;
import io.pimdr.cli.scenario.RouterKeys;
import io.pimdr.cli.scenario.YamlMap;
import io.pimdr.cli.scenario.YamlNode;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.RouterSettings;
import java.util.List;
import java.util.Optional;

/**
 * The file that {@code run} is given: a scenario's router keys and flows, and the interfaces.
 *
 * @param keys as written, for the lines of later errors
 * @param lan the name of the LAN's interface
 * @param upstream the name of the interface that flows come from
 * @param family empty if nothing in the file shows it
 */
record RunConfig(
    YamlMap keys,
    String lan,
    Optional<String> upstream,
    RouterSettings settings,
    Optional<AddressFamily> family,
    List<FlowRange> flows) {

  static RunConfig of(YamlNode document) {
    YamlMap keys = document.map(RouterKeys.and("interface", "family", "upstream", "flows"));
    String lan = keys.require("interface", "eth0").text();
    Optional<YamlNode> upstream = keys.get("upstream");
    if (upstream.isPresent() && upstream.get().text().equals(lan)) {
      throw upstream.get().mustBe("another interface than the LAN's");
    }
    RouterSettings settings = RouterKeys.ON_A_REAL_LINK.read(keys);
    Optional<AddressFamily> family = family(keys, settings);
    List<FlowRange> flows =
        keys.get("flows")
            .flatMap(list -> family.map(f -> FlowKeys.read(list, f)))
            .orElse(List.of());
    return new RunConfig(keys, lan, upstream.map(YamlNode::text), settings, family, flows);
  }

  PimConfig pim(AddressFamily chosen) {
    return RouterKeys.toConfig(settings, chosen, keys);
  }

  BadInputException error(String key, String message) {
    return keys.get(key).orElse(keys.node()).error(message);
  }

  private static Optional<AddressFamily> family(YamlMap keys, RouterSettings settings) {
    Optional<AddressFamily> named =
        keys.get("family").map(node -> node.choice(AddressFamily.class));
    Optional<AddressFamily> own = settings.addresses().map(ours -> ours.primary().family());
    if (named.isPresent() && own.isPresent() && !named.equals(own)) {
      throw keys.get("address").orElseThrow().mustBe(named.get() + ", as 'family' says");
    }
    return named.or(() -> own).or(() -> keys.get("flows").flatMap(RunConfig::familyOfFirst));
  }

  private static Optional<AddressFamily> familyOfFirst(YamlNode flows) {
    return flows.list().stream()
        .findFirst()
        .map(flow -> flow.map(List.of("group", "source", "rp", "count")))
        .map(flow -> flow.require("group", "232.1.1.1").address().family());
  }
}
