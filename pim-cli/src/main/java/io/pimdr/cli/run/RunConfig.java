package io.pimdr.cli.run;

import io.pimdr.cli.run.InterfaceConfig.Keys;
import io.pimdr.cli.scenario.YamlMap;
import io.pimdr.cli.scenario.YamlNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The file that {@code run} is given: one interface's keys, or a list of them with defaults.
 *
 * @param listed whether there may be several, so that each line of the log must name its own
 */
record RunConfig(List<InterfaceConfig> interfaces, boolean listed) {
  /** What may stand beside {@code interfaces}. */
  private static final List<String> SHARED =
      List.of("interfaces", "defaults", "forwarding", "learn");

  static RunConfig of(YamlNode document) {
    YamlMap top =
        document.map(
            Stream.concat(InterfaceConfig.KEYS.stream(), Stream.of("interfaces", "defaults"))
                .toList());
    List<YamlMap> inherited = new ArrayList<>(List.of(top));
    top.get("defaults").ifPresent(defaults -> inherited.add(defaults.map(InterfaceConfig.KEYS)));
    Optional<YamlNode> list = top.get("interfaces");
    if (list.isEmpty()) {
      List<InterfaceConfig> one = InterfaceConfig.of(new Keys(inherited));
      return new RunConfig(one, one.size() > 1);
    }
    for (String key : top.keys()) {
      YamlNode value = top.get(key).orElseThrow();
      if (!SHARED.contains(key)) {
        throw value.error(
            "'%s' cannot stand beside 'interfaces'; move it into 'defaults' or an entry"
                .formatted(key));
      } else if (inherited.size() > 1 && inherited.get(1).get(key).isPresent()) {
        throw value.error("'%s' is also given in 'defaults'; keep one".formatted(key));
      }
    }
    if (list.get().list().isEmpty()) {
      throw list.get().mustBe("a list of at least one, such as [{interface: eth0}]");
    }
    List<InterfaceConfig> all = new ArrayList<>();
    for (YamlNode entry : list.get().list()) {
      List<YamlMap> maps = new ArrayList<>(List.of(entry.map(InterfaceConfig.KEYS)));
      maps.addAll(inherited);
      all.addAll(InterfaceConfig.of(new Keys(maps)));
    }
    return new RunConfig(all, true);
  }
}
