package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.IpSocket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The groups and channels that we have joined on one interface, as a host. The kernel reports them
 * with IGMP or MLD. It allows a socket only so many: by default, 20 for IPv4.
 */
final class Memberships implements AutoCloseable {
  private final AddressFamily family;
  private final int index;
  private final Map<Flow, IpSocket> joins = new HashMap<>();

  // Apart, since joining (S,G) on a socket that has (*,G) would narrow that to the one source.
  private final Pool groups = new Pool();
  private final Pool channels = new Pool();

  Memberships(AddressFamily family, int index) {
    this.family = family;
    this.index = index;
  }

  /** Repeating a join or a leave is harmless. */
  void setJoined(Flow flow, boolean joined) {
    Pool pool = flow.hasSource() ? channels : groups;
    IpSocket member = joins.get(flow);
    if (joined && member == null) {
      joins.put(flow, pool.join(flow));
    } else if (!joined && member != null) {
      joins.remove(flow);
      pool.firstWithRoom = Math.min(pool.firstWithRoom, pool.sockets.indexOf(member));
      member.leave(flow);
    }
  }

  Stream<IpSocket> sockets() {
    return Stream.concat(groups.sockets.stream(), channels.sockets.stream());
  }

  @Override
  public void close() {
    sockets().forEach(IpSocket::close);
  }

  private final class Pool {
    final List<IpSocket> sockets = new ArrayList<>();
    int firstWithRoom;

    IpSocket join(Flow flow) {
      for (; firstWithRoom < sockets.size(); firstWithRoom++) {
        try {
          sockets.get(firstWithRoom).join(flow);
          return sockets.get(firstWithRoom);
        } catch (LinuxException full) {
          // Try the next. A fault of any other kind will show on a new socket too.
        }
      }
      IpSocket socket = IpSocket.udp(family, index);
      try {
        socket.join(flow);
      } catch (LinuxException e) {
        socket.close();
        throw e;
      }
      sockets.add(socket);
      return socket;
    }
  }
}
