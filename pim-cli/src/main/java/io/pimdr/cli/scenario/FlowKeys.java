package io.pimdr.cli.scenario;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.testkit.FlowRange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads a list of flows: entries of {@code group}, {@code source} or {@code rp}, and {@code count}.
 */
public final class FlowKeys {
  private static final int MOST_FLOWS = 1_000_000;

  private FlowKeys() {}

  /** {@return the entries, which are of this family and share no flow} */
  public static List<FlowRange> read(YamlNode list, AddressFamily family) {
    return read(list, family, List.of("group", "source", "rp", "count"));
  }

  /** Also takes the keys that describe simulated traffic. */
  static List<FlowRange> readSimulated(YamlNode list, AddressFamily family) {
    return read(list, family, List.of("group", "source", "rp", "count", "sources", "silent"));
  }

  /** How many flows a router may hold for an entry. */
  static long size(FlowRange range) {
    return range.count() * (1L + range.sources().size());
  }

  private static List<FlowRange> read(YamlNode list, AddressFamily family, List<String> keys) {
    List<FlowRange> ranges = new ArrayList<>();
    long size = 0;
    Map<Flow, YamlNode> seen = new HashMap<>();
    for (YamlNode entry : list.list()) {
      FlowRange range = entry.check(() -> withTraffic(entry.map(keys), family));
      size += size(range);
      if (size > MOST_FLOWS) {
        throw entry.error("this makes more than " + MOST_FLOWS + " flows; lower a count");
      }
      for (Flow flow : range.flows()) {
        YamlNode first = seen.put(flow, entry);
        if (first != null) {
          throw entry.error(
              "flow %s is already given on line %d; change a group or a count"
                  .formatted(flow, first.line()));
        }
      }
      ranges.add(range);
    }
    return ranges;
  }

  private static FlowRange withTraffic(YamlMap map, AddressFamily family) {
    List<Address> sources =
        map.get("sources").map(YamlNode::list).orElse(List.of()).stream()
            .map(source -> source.address(family))
            .toList();
    return range(map, family)
        .withSources(sources)
        .withSilent(map.get("silent").map(YamlNode::bool).orElse(false));
  }

  private static FlowRange range(YamlMap map, AddressFamily family) {
    Address group = map.require("group", "232.1.1.1").address(family);
    int count = map.get("count").map(node -> (int) node.integer(1, MOST_FLOWS)).orElse(1);
    Optional<Address> source = map.get("source").map(node -> node.address(family));
    Optional<Address> rp = map.get("rp").map(node -> node.address(family));
    if (source.isPresent() == rp.isPresent()) {
      throw map.node()
          .error(
              "a flow needs 'source' (SSM) or 'rp' (ASM); "
                  + (rp.isPresent() ? "remove one" : "add one"));
    }
    return source.isPresent()
        ? FlowRange.ssm(source.get(), group, count)
        : FlowRange.asm(rp.orElseThrow(), group, count);
  }
}
