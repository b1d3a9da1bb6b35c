package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The kernel's default multicast routing table, as /proc shows it.
 *
 * @param interfaces their names, by number
 * @param entries those that are resolved
 * @param unresolved the flows whose upcall has had no answer
 */
record KernelTable(Map<Integer, String> interfaces, List<Entry> entries, List<Flow> unresolved) {
  record Entry(Flow flow, int incoming, BitSet outgoing) {}

  /** Reads the table of the calling thread's namespace. */
  static KernelTable read(AddressFamily family) {
    String stem = "/proc/thread-self/net/" + (family == AddressFamily.IPV4 ? "ip" : "ip6") + "_mr_";
    try {
      return parse(text(stem + "vif"), text(stem + "cache"));
    } catch (IOException e) {
      throw new LinuxException("cannot read " + e.getMessage(), e);
    }
  }

  static KernelTable parse(String vifs, String cache) {
    KernelTable table = new KernelTable(new TreeMap<>(), new ArrayList<>(), new ArrayList<>());
    rows(vifs).forEach(row -> table.interfaces.put(Integer.parseInt(row[0]), row[1]));
    for (String[] row : rows(cache)) { // Group, origin, incoming, three counters, then vif:ttl.
      Address source = address(row[1]);
      Address group = address(row[0]);
      if (!group.isMulticast() || source.isMulticast()) {
        continue;
      }
      Flow flow = source.isZero() ? Flow.anySource(group) : Flow.of(source, group);
      BitSet outgoing = new BitSet();
      for (int i = 6; i < row.length; i++) {
        outgoing.set(Integer.parseInt(row[i].substring(0, row[i].indexOf(':'))));
      }
      int incoming = Integer.parseInt(row[2]);
      if (incoming < 0) {
        table.unresolved.add(flow);
      } else {
        table.entries.add(new Entry(flow, incoming, outgoing));
      }
    }
    return table;
  }

  private static String text(String path) throws IOException {
    return new String(Files.readAllBytes(Path.of(path)), StandardCharsets.UTF_8);
  }

  private static List<String[]> rows(String text) {
    return text.lines().skip(1).map(line -> line.strip().split("\\s+")).toList();
  }

  /** An IPv4 address is printed as the number that its four bytes make in memory. */
  private static Address address(String word) {
    if (word.contains(":")) {
      return Address.parse(word);
    }
    ByteBuffer bytes = ByteBuffer.allocate(4).order(ByteOrder.nativeOrder());
    return Address.read(
        AddressFamily.IPV4, bytes.putInt(Integer.parseUnsignedInt(word, 16)).array(), 0);
  }
}
