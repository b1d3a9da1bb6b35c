package io.pimdr.cli.inspect;

import com.google.common.collect.Comparators;
import io.pimdr.cli.capture.Content.Packet;
import io.pimdr.codec.AddressFamily;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The scope of one election.
 *
 * @param link as {@link Packet#link()} names it
 * @param vlans outermost first
 * @param family IPv4 and IPv6 elect apart
 */
record LanId(String link, List<Integer> vlans, AddressFamily family) implements Comparable<LanId> {
  private static final Comparator<LanId> ORDER =
      Comparator.comparing(LanId::link)
          .thenComparing(
              LanId::vlans, Comparators.lexicographical(Comparator.<Integer>naturalOrder()))
          .thenComparing(LanId::family);

  static LanId of(Packet packet) {
    return new LanId(packet.link(), packet.vlans(), packet.source().family());
  }

  @Override
  public int compareTo(LanId other) {
    return ORDER.compare(this, other);
  }

  @Override
  public String toString() {
    String tags = vlans.stream().map(String::valueOf).collect(Collectors.joining("."));
    return (link.equals(Packet.FIRST_LINK) ? "" : link + " ")
        + (vlans.isEmpty() ? "untagged " : "VLAN " + tags + " ")
        + family;
  }
}
