package io.pimdr.cli.conform;

import io.pimdr.cli.BadInputException;
import io.pimdr.cli.scenario.YamlMap;
import io.pimdr.cli.scenario.YamlNode;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.testkit.conformance.Feature;
import io.pimdr.testkit.conformance.Omission;
import io.pimdr.testkit.conformance.Profile;
import io.pimdr.testkit.dialogue.Bench.Command;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The file that {@code conform} is given.
 *
 * @param keys as written, for the lines of later errors
 * @param lan the name of our interface
 * @param helloPeriod empty if it is to be measured
 * @param spare the addresses that neighbours may take, if the file lists any
 */
record Target(
    YamlMap keys,
    String lan,
    Address router,
    Profile profile,
    Map<Command, String> commands,
    Optional<Duration> helloPeriod,
    Duration tolerance,
    List<Address> spare) {
  private static final List<String> KEYS =
      List.of(
          "interface",
          "router",
          "features",
          "without",
          "commands",
          "hello-period",
          "tolerance",
          "spare");

  static Target of(YamlNode document) {
    YamlMap keys = document.map(KEYS);
    String lan = keys.require("interface", "eth0").text();
    Address router = host(keys.require("router", "192.0.2.2"));
    Profile profile =
        Profile.of(
                list(keys, "features", node -> node.choice(Feature.class)).toArray(Feature[]::new))
            .without(
                list(keys, "without", node -> node.choice(Omission.class))
                    .toArray(Omission[]::new));
    return new Target(
        keys,
        lan,
        router,
        profile,
        keys.get("commands").map(Target::commands).orElse(Map.of()),
        keys.get("hello-period").map(node -> between(node, Duration.ofMinutes(10))),
        keys.get("tolerance")
            .map(node -> between(node, Duration.ofMinutes(1)))
            .orElse(Duration.ofSeconds(1)),
        list(keys, "spare", Target::host));
  }

  /** Returns whether the router is to be tested over IPv6 as well as at its IPv4 address. */
  boolean isDualStack() {
    return router.family() == AddressFamily.IPV4 && profile.has(Feature.IPV6);
  }

  BadInputException error(String key, String message) {
    return keys.get(key).orElse(keys.node()).error(message);
  }

  private static <T> List<T> list(YamlMap keys, String key, Function<YamlNode, T> item) {
    return keys.get(key).map(YamlNode::list).orElse(List.of()).stream().map(item).toList();
  }

  private static Address host(YamlNode node) {
    Address address = node.address();
    if (address.isZero() || address.isMulticast()) {
      throw node.mustBe("a unicast address");
    } else if (address.family() == AddressFamily.IPV6 && !address.isLinkLocal()) {
      throw node.mustBe("link-local, as the source of an IPv6 Hello is");
    }
    return address;
  }

  private static Duration between(YamlNode node, Duration most) {
    Duration time = node.duration();
    if (time.toMillis() < 10 || time.compareTo(most) > 0) {
      throw node.mustBe("from 10ms to " + most.toSeconds() + "s");
    }
    return time;
  }

  private static Map<Command, String> commands(YamlNode node) {
    YamlMap given = node.map(Stream.of(Command.values()).map(Target::word).toList());
    Map<Command, String> commands = new EnumMap<>(Command.class);
    for (Command command : Command.values()) {
      given.get(word(command)).ifPresent(line -> commands.put(command, line.text()));
    }
    return commands;
  }

  static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
