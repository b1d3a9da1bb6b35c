package io.pimdr.cli.run;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.membership.MembershipTable;
import io.pimdr.cli.scenario.FlowKeys;
import io.pimdr.cli.scenario.RouterKeys;
import io.pimdr.cli.scenario.YamlMap;
import io.pimdr.cli.scenario.YamlNode;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.PimConfig;
import io.pimdr.linux.MulticastRouting;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.RouterSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One interface of {@code run}, in one family: a scenario's router keys and flows, and its links.
 *
 * @param keys as written, for the lines of later errors
 * @param lan the name of the LAN's interface
 * @param upstream the name of the interface that flows come from
 * @param family empty if nothing in the file shows it
 */
record InterfaceConfig(
    Keys keys,
    String lan,
    Optional<String> upstream,
    Forwarding forwarding,
    Optional<Learn> learn,
    RouterSettings settings,
    Optional<AddressFamily> family,
    List<FlowRange> flows) {

  static final List<String> KEYS =
      RouterKeys.and("interface", "family", "upstream", "flows", "forwarding", "learn");

  enum Forwarding {
    RELAY,
    KERNEL
  }

  private enum Families {
    IPV4,
    IPV6,
    BOTH
  }

  /**
   * How receivers are learnt.
   *
   * @param rps of the groups outside the SSM range: at most one in each family
   */
  record Learn(MembershipTable.Limits limits, List<Address> rps) {}

  /**
   * An interface's own keys, and then those that it inherits.
   *
   * @param maps the first with a key gives its value
   */
  record Keys(List<YamlMap> maps) {
    YamlMap own() {
      return maps.get(0);
    }

    Optional<YamlNode> get(String key) {
      return maps.stream().flatMap(map -> map.get(key).stream()).findFirst();
    }
  }

  /** Returns one, or two for {@code family: both}. */
  static List<InterfaceConfig> of(Keys keys) {
    String lan =
        keys.get("interface").orElseGet(() -> keys.own().require("interface", "eth0")).text();
    Optional<YamlNode> upstream = keys.get("upstream").filter(node -> !node.isNull());
    if (upstream.isPresent() && upstream.get().text().equals(lan)) {
      throw upstream.get().mustBe("another interface than the LAN's");
    }
    RouterSettings settings = RouterSettings.EMPTY;
    for (YamlMap map : keys.maps()) {
      settings = RouterKeys.ON_A_REAL_LINK.read(map).with(settings);
    }
    List<InterfaceConfig> configs = new ArrayList<>();
    for (Optional<AddressFamily> family : families(keys, settings)) {
      configs.add(
          new InterfaceConfig(
              keys,
              lan,
              upstream.map(YamlNode::text),
              keys.get("forwarding")
                  .map(node -> node.choice(Forwarding.class))
                  .orElse(Forwarding.RELAY),
              keys.get("learn").flatMap(InterfaceConfig::learn),
              settings,
              family,
              keys.get("flows")
                  .flatMap(list -> family.map(f -> FlowKeys.read(list, f)))
                  .orElse(List.of())));
    }
    return configs;
  }

  PimConfig pim(AddressFamily chosen) {
    PimConfig config =
        RouterKeys.toConfig(
            settings, chosen, keys.own(), keys.maps().stream().skip(1).toArray(YamlMap[]::new));
    return forwarding == Forwarding.KERNEL && keys.get("counter-reads").isEmpty()
        ? config.toBuilder().counterReadsPerSecond(MulticastRouting.KERNEL_READS_PER_SECOND).build()
        : config;
  }

  BadInputException error(String key, String message) {
    return keys.get(key).orElse(keys.own().node()).error(message);
  }

  private static Optional<Learn> learn(YamlNode value) {
    MembershipTable.Limits limits = MembershipTable.Limits.DEFAULT;
    if (!value.isMap()) {
      return value.isOff() || !value.bool()
          ? Optional.empty()
          : Optional.of(new Learn(limits, List.of()));
    }
    YamlMap map = value.map(List.of("max-groups", "max-sources", "rp"));
    List<Address> rps = new ArrayList<>();
    for (YamlNode node : map.get("rp").map(YamlNode::list).orElse(List.of())) {
      Address rp = node.address();
      if (rp.isZero()
          || rp.isMulticast()
          || rps.stream().anyMatch(r -> r.family() == rp.family())) {
        throw node.mustBe("a unicast address, and the only one of its family");
      }
      rps.add(rp);
    }
    return Optional.of(
        new Learn(
            new MembershipTable.Limits(
                map.get("max-groups").map(InterfaceConfig::limit).orElse(limits.groups()),
                map.get("max-sources").map(InterfaceConfig::limit).orElse(limits.sources())),
            rps));
  }

  private static int limit(YamlNode value) {
    return (int) value.integer(1, 1_000_000);
  }

  private static List<Optional<AddressFamily>> families(Keys keys, RouterSettings settings) {
    Optional<Families> given = keys.get("family").map(node -> node.choice(Families.class));
    if (given.equals(Optional.of(Families.BOTH))) {
      Optional<YamlNode> ofOne =
          keys.get("address").or(() -> keys.get("flows").filter(flows -> !flows.list().isEmpty()));
      if (ofOne.isPresent()) {
        throw ofOne
            .get()
            .error("this is for one family; in place of 'both', list the interface once for each");
      }
      return Stream.of(AddressFamily.values()).map(Optional::of).toList();
    }
    Optional<AddressFamily> named = given.map(family -> AddressFamily.valueOf(family.name()));
    Optional<AddressFamily> own = settings.addresses().map(ours -> ours.primary().family());
    if (named.isPresent() && own.isPresent() && !named.equals(own)) {
      throw keys.get("address").orElseThrow().mustBe(named.get() + ", as 'family' says");
    }
    return List.of(
        named.or(() -> own).or(() -> keys.get("flows").flatMap(InterfaceConfig::familyOfFirst)));
  }

  private static Optional<AddressFamily> familyOfFirst(YamlNode flows) {
    return flows.list().stream()
        .findFirst()
        .map(flow -> flow.map(List.of("group", "source", "rp", "count")))
        .map(flow -> flow.require("group", "232.1.1.1").address().family());
  }
}
