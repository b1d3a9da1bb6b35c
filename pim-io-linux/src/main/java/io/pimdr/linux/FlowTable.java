package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.IpPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The relay's entries, which a packet finds without allocating. */
final class FlowTable {
  /** A route, and how many packets have come for it from upstream. */
  static final class Entry {
    final Route route;
    long packets;

    private Entry(Route route) {
      this.route = route;
    }
  }

  // Keys are the source and the group, as they lie in an IP header.
  private final Map<ByteBuffer, Entry> entries = new HashMap<>();
  private final int addressLength;
  private final byte[] wanted;
  private final ByteBuffer probe;

  FlowTable(AddressFamily family) {
    addressLength = family.addressLength();
    wanted = new byte[2 * addressLength];
    probe = ByteBuffer.wrap(wanted);
  }

  @Nullable Entry get(Flow flow) {
    return entries.get(probe(flow));
  }

  void add(Route route) {
    if (get(route.flow) == null) {
      entries.put(ByteBuffer.wrap(wanted.clone()), new Entry(route));
    }
  }

  void remove(Flow flow) {
    entries.remove(probe(flow));
  }

  /** Returns the packet's (S,G) entry, or else its (*,G) entry. */
  @Nullable Entry match(IpPacket packet) {
    System.arraycopy(packet.bytes(), packet.sourceOffset(), wanted, 0, wanted.length);
    Entry entry = entries.get(probe);
    if (entry == null) {
      Arrays.fill(wanted, 0, addressLength, (byte) 0);
      entry = entries.get(probe);
    }
    return entry;
  }

  private ByteBuffer probe(Flow flow) {
    flow.source().write(wanted, 0);
    flow.group().write(wanted, addressLength);
    return probe;
  }
}
