package io.pimdr.cli.scenario;

import com.google.common.base.Suppliers;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.election.ElectionMode;
import io.pimdr.testkit.Action;
import io.pimdr.testkit.Expectation;
import io.pimdr.testkit.Expectation.Role;
import io.pimdr.testkit.FlowRange;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Reads the keys of an {@code expect}. */
final class ExpectReader {
  private static final List<String> KEYS =
      List.of(
          "dr",
          "bdr",
          "mode",
          "neighbors",
          "forwarding",
          "forwarder",
          "drained",
          "registering",
          "max-register-gap",
          "max-gap",
          "min-gap",
          "max-overlap",
          "max-gapped-flows",
          "max-moves",
          "max-hellos",
          "max-asserts",
          "notices",
          "max-needless-gap",
          "max-watched-gap",
          "max-abandoned",
          "max-own-overlap",
          "max-unnoticed",
          "converged");

  private final Roster roster;
  private final Supplier<Set<Address>> groups;

  ExpectReader(Roster roster, List<FlowRange> flows) {
    this.roster = roster;
    this.groups =
        Suppliers.memoize(
            () ->
                flows.stream()
                    .flatMap(range -> range.flows().stream())
                    .map(Flow::group)
                    .collect(Collectors.toSet()));
  }

  Action.Expect read(YamlNode node) {
    YamlMap map = node.map(KEYS);
    List<Expectation> all = new ArrayList<>();
    map.keys().forEach(key -> all.add(read(key, map.get(key).orElseThrow())));
    // Alone, "bdr: none" needs a settled router. Beside "dr: none" it can only mean the same as
    // that.
    if (all.contains(new Expectation.Elected(Role.DR, Optional.empty()))) {
      all.remove(new Expectation.Elected(Role.BDR, Optional.empty()));
    }
    return new Action.Expect(all);
  }

  private Expectation read(String key, YamlNode value) {
    return switch (key) {
      case "dr" -> role(Role.DR, value);
      case "bdr" -> role(Role.BDR, value);
      case "mode" -> new Expectation.Mode(value.choice(ElectionMode.class));
      case "neighbors" ->
          new Expectation.Neighbors(map(value, "{A: [B, C]}", roster::name, roster::peers));
      case "forwarding" ->
          new Expectation.Forwarding(
              map(value, "{A: 60, B: 40}", roster::name, ExpectReader::count));
      case "forwarder" ->
          new Expectation.Forwarder(map(value, "{232.1.1.1: A}", this::group, roster::names));
      case "drained" -> new Expectation.Drained(roster.names(value));
      case "registering" -> new Expectation.Registering(roster.names(value));
      case "max-register-gap" -> new Expectation.MaxRegisterGap(value.duration());
      case "max-gap" -> new Expectation.MaxGap(value.duration());
      case "min-gap" -> new Expectation.MinGap(value.duration());
      case "max-overlap" -> new Expectation.MaxOverlap(value.duration());
      case "max-gapped-flows" -> new Expectation.MaxGappedFlows(count(value));
      case "max-moves" -> new Expectation.MaxMoves(count(value));
      case "max-hellos" -> new Expectation.MaxHellos(count(value));
      case "max-asserts" -> new Expectation.MaxAsserts(count(value));
      case "max-needless-gap" -> new Expectation.MaxNeedlessGap(value.duration());
      case "max-watched-gap" -> new Expectation.MaxWatchedGap(value.duration());
      case "max-abandoned" -> new Expectation.MaxAbandoned(count(value));
      case "max-own-overlap" -> new Expectation.MaxOwnOverlap(value.duration());
      case "max-unnoticed" -> new Expectation.MaxUnnoticed(value.duration());
      case "notices" -> new Expectation.Notices(roster.names(value));
      default -> {
        if (!value.bool()) {
          throw value.mustBe("true; to check nothing, remove the key");
        }
        yield new Expectation.Converged();
      }
    };
  }

  private Expectation role(Role role, YamlNode value) {
    return value.isMap()
        ? new Expectation.Views(role, map(value, "", roster::name, roster::onePeer))
        : new Expectation.Elected(role, roster.onePeer(value));
  }

  private static int count(YamlNode value) {
    return (int) value.integer(0, Integer.MAX_VALUE);
  }

  private Address group(YamlNode key) {
    Address group = key.address(roster.family());
    if (!groups.get().contains(group)) {
      throw key.error("no flow has group " + group + "; add it to 'flows', or check their counts");
    }
    return group;
  }

  private static <K, V> Map<K, V> map(
      YamlNode node, String example, Function<YamlNode, K> key, Function<YamlNode, V> value) {
    Map<K, V> map = new LinkedHashMap<>();
    if (node.isMap()) {
      node.entries().forEach(entry -> map.put(key.apply(entry.key()), value.apply(entry.value())));
    } else if (!node.is("none")) {
      throw node.mustBe("a map, such as " + example);
    }
    return map;
  }
}
