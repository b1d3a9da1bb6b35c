package io.pimdr.linux;

import io.pimdr.linux.internal.Libc;
import io.pimdr.linux.internal.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;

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

  private final Socket socket = new Socket(AF_NETLINK, Socket.RAW, 0);
  private final byte[] bytes = new byte[Socket.MAX_PACKET];
  private LinkTable table = new LinkTable();

  /** Reads the interfaces of the calling thread's namespace. */
  public LinkMonitor() {
    socket.struct(12).putShort(0, (short) AF_NETLINK).putInt(8, LINK_AND_ADDRESS_GROUPS);
    socket.bindToStruct("follow the interfaces");
    reload();
  }

  /** {@return the interface with this name} */
  public Optional<Link> find(String name) {
    return table.links().stream().filter(link -> link.name().equals(name)).findFirst();
  }

  /** {@return the names of all interfaces} */
  public List<String> names() {
    return table.links().stream().map(Link::name).toList();
  }

  /** Runs {@code listener} on the loop after each change, so that it misses no brief flap. */
  public void watch(EventLoop loop, Runnable listener) {
    loop.watch(
        socket.fd(),
        () -> {
          int length = socket.receive(bytes);
          if (length >= 0) {
            apply(length);
          } else if (length == -Libc.ENOBUFS) {
            reload();
          }
          listener.run();
        });
  }

  @Override
  public void close() {
    socket.close();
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
