package io.pimdr.cli.inspect;

import com.google.common.base.Splitter;
import io.pimdr.cli.BadInputException;
import io.pimdr.cli.capture.Content.Packet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Says which LAN a packet is on, given the links that {@code --join} says are one. */
final class Joins {
  private static final String ALL = "all";
  private static final Pattern WITH_VLANS = Pattern.compile("(.+)/vlan(\\d{1,4}(\\.\\d{1,4})*)");

  private record Place(String link, List<Integer> vlans) {}

  /** The first of each group stands for all of it. */
  private final Map<Place, Place> firstOfGroup = new HashMap<>();

  private final Map<Place, String> unseen = new LinkedHashMap<>();
  private final boolean all;

  /** Each group is names with commas between them, or {@code all}. */
  Joins(List<String> groups) {
    all = groups.contains(ALL);
    if (all && groups.size() > 1) {
      throw new BadInputException("--join all leaves nothing for another --join to do");
    }
    if (!all) {
      groups.forEach(this::add);
    }
  }

  private void add(String group) {
    List<String> names = Splitter.on(',').trimResults().omitEmptyStrings().splitToList(group);
    if (names.size() < 2) {
      throw new BadInputException(
          "--join is '" + group + "'; it must be all, or two or more links, such as if0,if1");
    }
    for (String name : names) {
      if (firstOfGroup.put(parse(name), parse(names.get(0))) != null) {
        throw new BadInputException("--join names " + name + " twice; list each LAN's links once");
      }
      unseen.put(parse(name), name);
    }
  }

  private static Place parse(String name) {
    Matcher tagged = WITH_VLANS.matcher(name);
    return tagged.matches()
        ? new Place(
            tagged.group(1),
            Splitter.on('.').splitToStream(tagged.group(2)).map(Integer::valueOf).toList())
        : new Place(name, List.of());
  }

  LanId lanOf(Packet packet) {
    Place exact = new Place(packet.link(), packet.vlans());
    Place link = new Place(packet.link(), List.of());
    unseen.remove(exact);
    unseen.remove(link);
    Place place = firstOfGroup.get(exact);
    if (place == null) {
      // Whole links are joined VLAN by VLAN.
      Place first = all ? new Place(Packet.FIRST_LINK, List.of()) : firstOfGroup.get(link);
      place = first == null || !first.vlans.isEmpty() ? exact : new Place(first.link, exact.vlans);
    }
    return new LanId(place.link, place.vlans, packet.source().family());
  }

  /** The names that no packet has had, which may be mistyped. */
  List<String> unseen() {
    return List.copyOf(unseen.values());
  }
}
