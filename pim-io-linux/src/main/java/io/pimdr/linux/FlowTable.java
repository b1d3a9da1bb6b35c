package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.IpPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Routes, which a packet finds without allocating. */
final class FlowTable {
  // Keys are the source and the group, as they lie in an IP header.
  private final Map<ByteBuffer, Route> routes = new HashMap<>();
  private final int addressLength;
  private final byte[] wanted;
  private final ByteBuffer probe;

  FlowTable(AddressFamily family) {
    addressLength = family.addressLength();
    wanted = new byte[2 * addressLength];
    probe = ByteBuffer.wrap(wanted);
  }

  @Nullable Route get(Flow flow) {
    return routes.get(probe(flow));
  }

  void add(Route route) {
    if (get(route.flow) != route) {
      routes.put(ByteBuffer.wrap(wanted.clone()), route);
    }
  }

  void remove(Flow flow) {
    routes.remove(probe(flow));
  }

  /** Returns the packet's (S,G) route, or else its (*,G) route. */
  @Nullable Route match(IpPacket packet) {
    System.arraycopy(packet.bytes(), packet.sourceOffset(), wanted, 0, wanted.length);
    Route route = routes.get(probe);
    if (route == null) {
      Arrays.fill(wanted, 0, addressLength, (byte) 0);
      route = routes.get(probe);
    }
    return route;
  }

  private ByteBuffer probe(Flow flow) {
    flow.source().write(wanted, 0);
    flow.group().write(wanted, addressLength);
    return probe;
  }
}
