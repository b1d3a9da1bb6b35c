package io.pimdr.linux;

import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.NativeSupport;
import io.pimdr.linux.internal.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Follows the interfaces over netlink. It asks only at the start and after an overflow, since
 * asking waits for a lock that any {@code ip} command on the machine can hold.
 */
public final class LinkMonitor implements AutoCloseable {
  private static final int AF_NETLINK = 16;
  private static final int LINK_AND_ADDRESS_GROUPS = 0x1 | 0x10 | 0x100;
  private static final short RTM_GETLINK = 18;
  private static final short RTM_GETADDR = 22;
  private static final short DUMP_REQUEST = 0x301;
  private static final int RECEIVE_BUFFER = 4 << 20;

  /** A listener's place, which it keeps until this is closed. */
  public interface Subscription extends AutoCloseable {
    @Override
    void close();
  }

  private final Socket socket;
  private final byte[] bytes = new byte[Socket.MAX_PACKET];
  private final Map<String, List<Consumer<Optional<Link>>>> listeners = new HashMap<>();
  private LinkTable table = new LinkTable();

  /** Reads the interfaces of the calling thread's namespace. */
  public LinkMonitor() {
    NativeSupport.require();
    socket = new Socket(AF_NETLINK, Socket.RAW, 0);
    socket.setReceiveBuffer(RECEIVE_BUFFER);
    socket.struct(12).putShort(0, (short) AF_NETLINK).putInt(8, LINK_AND_ADDRESS_GROUPS);
    socket.bindToStruct("follow the interfaces");
    reload();
    table.takeChanged();
  }

  /** {@return the interface with this name} */
  public Optional<Link> find(String name) {
    return table.find(name);
  }

  /** {@return the names of all interfaces} */
  public List<String> names() {
    return table.links().stream().map(Link::name).toList();
  }

  /**
   * Gives a listener the interface with this name, or nothing if it is gone, after each change, so
   * that it misses no brief flap. Listeners are told in the order in which they came.
   */
  public Subscription subscribe(String name, Consumer<Optional<Link>> listener) {
    List<Consumer<Optional<Link>>> list =
        listeners.computeIfAbsent(name, unused -> new CopyOnWriteArrayList<>());
    list.add(listener);
    return () -> list.remove(listener);
  }

  /**
   * Follows changes from now on.
   *
   * @param failures takes what a listener throws, with the interface's name. Most often that has
   *     gone again, and the news of it is still queued
   */
  public void watch(EventLoop loop, BiConsumer<String, LinuxException> failures) {
    loop.watch(socket.fd(), () -> read(failures));
  }

  @Override
  public void close() {
    socket.close();
  }

  private void read(BiConsumer<String, LinuxException> failures) {
    int length = socket.receive(bytes);
    boolean overflow = length == -Libc.ENOBUFS;
    if (length >= 0) {
      apply(length);
    } else if (overflow) {
      reload();
    }
    Set<String> changed = table.takeChanged();
    for (String name : overflow ? Set.copyOf(listeners.keySet()) : changed) {
      for (Consumer<Optional<Link>> listener : listeners.getOrDefault(name, List.of())) {
        try {
          listener.accept(find(name));
        } catch (LinuxException e) {
          failures.accept(name, e);
        }
      }
    }
  }

  private void reload() {
    while (socket.receive(bytes) != -Libc.EAGAIN) {
      // What is still queued is older than the dump.
    }
    table = new LinkTable();
    dump(RTM_GETLINK);
    dump(RTM_GETADDR);
  }

  /** The kernel writes each part of a dump as the last is read, so there is nothing to wait for. */
  private void dump(short type) {
    ByteBuffer request = ByteBuffer.allocate(LinkTable.HEADER + 16).order(ByteOrder.nativeOrder());
    request.putInt(0, request.limit()).putShort(4, type).putShort(6, DUMP_REQUEST);
    socket.struct(12).putShort(0, (short) AF_NETLINK);
    if (!socket.sendToStruct(request.array(), request.limit())) {
      throw new LinuxException("list the interfaces", Libc.errno());
    }
    int length;
    do {
      length = socket.receive(bytes);
    } while (length >= 0 ? !apply(length) : length == -Libc.ENOBUFS);
  }

  private boolean apply(int length) {
    return table.apply(ByteBuffer.wrap(bytes, 0, length).order(ByteOrder.nativeOrder()));
  }
}
