package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.linux.internal.IpPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The relay's entries, which a packet finds without allocating. */
final class FlowTable {
  /** One flow's state, and what the engine has been told of it. */
  static final class Entry {
    final Flow flow;
    FlowState state = FlowState.IDLE;
    boolean ready;
    boolean reportedReady;
    boolean duplicate;
    boolean queued;

    private Entry(Flow flow) {
      this.flow = flow;
    }
  }

  // Keys are the source and the group, as they lie in an IP header.
  private final Map<ByteBuffer, Entry> entries = new LinkedHashMap<>();
  private final int addressLength;
  private final byte[] wanted;
  private final ByteBuffer probe;

  FlowTable(AddressFamily family) {
    addressLength = family.addressLength();
    wanted = new byte[2 * addressLength];
    probe = ByteBuffer.wrap(wanted);
  }

  Collection<Entry> entries() {
    return entries.values();
  }

  Entry getOrAdd(Flow flow) {
    Entry entry = entries.get(probe(flow));
    if (entry == null) {
      entry = new Entry(flow);
      entries.put(ByteBuffer.wrap(wanted.clone()), entry);
    }
    return entry;
  }

  void remove(Flow flow) {
    entries.remove(probe(flow));
  }

  /** Returns the packet's (S,G) entry unless that is idle, and else its (*,G) entry. */
  @Nullable Entry match(IpPacket packet) {
    System.arraycopy(packet.bytes(), packet.sourceOffset(), wanted, 0, wanted.length);
    Entry entry = entries.get(probe);
    if (entry == null || entry.state == FlowState.IDLE) {
      Arrays.fill(wanted, 0, addressLength, (byte) 0);
      entry = entries.get(probe);
    }
    return entry == null || entry.state == FlowState.IDLE ? null : entry;
  }

  private ByteBuffer probe(Flow flow) {
    flow.source().write(wanted, 0);
    flow.group().write(wanted, addressLength);
    return probe;
  }
}
