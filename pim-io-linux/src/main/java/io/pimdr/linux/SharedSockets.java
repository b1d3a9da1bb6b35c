package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdCodec;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.linux.internal.Socket;
import io.pimdr.spi.PacketPort.Receiver;
import io.pimdr.spi.TimerPort;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A raw socket for PIM and a UDP socket for BFD, which receive for all the ports of a family. */
final class SharedSockets implements AutoCloseable {
  private static final int ANY_INTERFACE = 0;
  private static final int NO_SOCKET = -1;
  private static final int BATCH = 64;
  private static final int LONGEST_BFD_PACKET = 256;

  /** The kernel doubles this, and counts about a kilobyte for a small packet. */
  private static final int BUFFER_FOR_ONE = 128 << 10;

  private static final int BUFFER_FOR_MANY = 4 << 20;

  /** How long one turn of the loop reads PIM. A router queues a flood far faster than it comes. */
  private static final long TURN = 1_000_000;

  /** A router polls each interface that is due. One read, this recent, does for them all. */
  private static final long FRESH = 100_000;

  // With many ports, BFD is left to queue between reads, as a network card saves on interrupts.
  private static final int MANY_PORTS = 32;
  private static final long REST_FOR_EACH_PORT = 20_000;
  private static final long LONGEST_REST = 5_000_000;

  private final EventLoop loop;
  private final AddressFamily family;
  private final ArrivalClock clock;
  private final TimerPort rest;
  private final List<ControlPort> ports = new ArrayList<>();
  private final byte[] bytes = new byte[Socket.MAX_PACKET];
  private final Runnable reader = this::takeTurn;
  private final Runnable afterRest = this::afterRest;

  // The ports whose interfaces exist, in order of index.
  private ControlPort[] present = {};
  private int[] indexes = {};

  private @Nullable IpSocket pim;
  private @Nullable IpSocket bfd;
  private int pimScope = NO_SOCKET;
  private int bfdScope = NO_SOCKET;
  private long lastRead = System.nanoTime();
  private boolean resting;

  SharedSockets(EventLoop loop, AddressFamily family, ArrivalClock clock) {
    this.loop = loop;
    this.family = family;
    this.clock = clock;
    rest = loop.newCoarseTimer();
  }

  AddressFamily family() {
    return family;
  }

  void add(ControlPort port) {
    ports.add(port);
  }

  void remove(ControlPort port) {
    if (ports.remove(port)) {
      portsChanged();
    }
  }

  /**
   * A lone port's sockets are bound to its interface, which leaves the others to other programs.
   */
  void portsChanged() {
    present =
        ports.stream()
            .filter(port -> port.index() != 0)
            .sorted(Comparator.comparingInt(ControlPort::index))
            .toArray(ControlPort[]::new);
    indexes = Arrays.stream(present).mapToInt(ControlPort::index).toArray();
    int scope = scopeOf(ports);
    if (scope != pimScope) {
      drop(pim);
      pim = null;
      pimScope = NO_SOCKET;
      pim = scope == NO_SOCKET ? null : watch(IpSocket.raw(family, IpPacket.PIM, scope), true);
      pimScope = scope;
    }
    scope = scopeOf(ports.stream().filter(ControlPort::wantsBfd).toList());
    if (scope != bfdScope) {
      drop(bfd);
      bfd = null;
      bfdScope = NO_SOCKET;
      resting = false;
      rest.cancel();
      bfd = scope == NO_SOCKET ? null : watch(openBfd(scope), scope == ANY_INTERFACE);
      bfdScope = scope;
    }
  }

  void poll() {
    if (present.length == 1 || System.nanoTime() - lastRead > FRESH) {
      read();
    }
  }

  /** Reads all that has arrived. */
  void read() {
    read(Long.MAX_VALUE);
  }

  /**
   * Returns the number of BFD packets. PIM is read first, since it is a Hello that opens or closes
   * a BFD session.
   */
  private int read(long timeForPim) {
    long began = System.nanoTime();
    // More than a buffer holds, yet a flood cannot keep the timers waiting for long.
    int limit = (present.length == 1 ? BUFFER_FOR_ONE : BUFFER_FOR_MANY) / 256;
    boolean inTime = true;
    for (int i = 0; i < BUFFER_FOR_MANY / 256 && inTime && readPim(); i++) {
      inTime = System.nanoTime() - began < timeForPim;
    }
    int count = 0;
    while (bfd != null && (count < limit || bfd.hasMore()) && readBfd(bfd)) {
      count++;
    }
    lastRead = inTime ? began : lastRead;
    if (bfd != null && count > 0 && present.length >= MANY_PORTS) {
      if (!resting) {
        resting = true;
        loop.unwatch(bfd.fd());
      }
      rest.schedule(began + Math.min(LONGEST_REST, present.length * REST_FOR_EACH_PORT), afterRest);
    }
    return count;
  }

  @Override
  public void close() {
    List<ControlPort> all = List.copyOf(ports);
    ports.clear();
    all.forEach(ControlPort::close);
    portsChanged();
  }

  private void takeTurn() {
    read(TURN);
  }

  private void afterRest() {
    if (read(TURN) == 0 && bfd != null && resting) {
      resting = false;
      loop.watch(bfd.fd(), reader);
    }
  }

  private boolean readPim() {
    IpSocket socket = pim;
    int length = socket == null ? -1 : socket.receive(bytes);
    if (socket == null || length < 0) {
      return false;
    }
    ControlPort port = portOf(socket, pimScope);
    Receiver receiver = port == null ? null : port.receiver();
    if (receiver != null) {
      int header = family == AddressFamily.IPV4 ? 4 * (bytes[0] & 0x0f) : 0;
      receiver.receivePim(socket.source(), socket.destination(), bytes, header, length - header);
    }
    return true;
  }

  private boolean readBfd(IpSocket socket) {
    int length = socket.receive(bytes);
    if (length < 0) {
      return false;
    }
    ControlPort port = portOf(socket, bfdScope);
    Receiver receiver = port == null || !port.wantsBfd() ? null : port.receiver();
    if (receiver != null) {
      Address source = socket.source();
      clock.setAge(resting ? 0 : socket.age());
      try {
        receiver.receiveBfd(source, socket.ttl(), bytes, 0, length);
      } finally {
        clock.setAge(0);
      }
    }
    return true;
  }

  private @Nullable ControlPort portOf(IpSocket socket, int scope) {
    int at = Arrays.binarySearch(indexes, scope == ANY_INTERFACE ? socket.arrivedOn() : scope);
    return at < 0 ? null : present[at];
  }

  private static int scopeOf(List<ControlPort> users) {
    if (users.size() > 1) {
      return ANY_INTERFACE;
    }
    return users.isEmpty() || users.get(0).index() == 0 ? NO_SOCKET : users.get(0).index();
  }

  private IpSocket openBfd(int scope) {
    IpSocket socket = IpSocket.udp(family, scope);
    try {
      socket.stampArrivals();
      socket.receiveInBatches(BATCH, LONGEST_BFD_PACKET);
      socket.bind(family.zero(), BfdCodec.PORT);
      return socket;
    } catch (LinuxException e) {
      socket.close();
      throw e;
    }
  }

  /** PIM always has room for many: the kernel would drop a neighbour's Hello with a flood's. */
  private IpSocket watch(IpSocket socket, boolean forMany) {
    socket.setReceiveBuffer(forMany ? BUFFER_FOR_MANY : BUFFER_FOR_ONE);
    loop.watch(socket.fd(), reader);
    return socket;
  }

  private void drop(@Nullable IpSocket socket) {
    if (socket != null) {
      loop.unwatch(socket.fd());
      socket.close();
    }
  }
}
