package io.pimdr.spi;

import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdFastPath;
import io.pimdr.codec.Address;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A router's interfaces by number. What an ordinary BFD packet needs in order to go out is in
 * arrays of its own, so that sending one reads no object of its interface.
 */
final class Links implements BfdFastPath.Links {
  private @Nullable RouterInterface[] interfaces = new RouterInterface[1];
  private @Nullable PacketPort[] ports = new PacketPort[1];
  private @Nullable Address[] sources = new Address[1];

  RouterInterface get(int link) {
    return requireNonNull(interfaces[link]);
  }

  void add(int link, RouterInterface lan, PacketPort port) {
    if (link >= interfaces.length) {
      interfaces = Arrays.copyOf(interfaces, 2 * link);
      ports = Arrays.copyOf(ports, 2 * link);
      sources = Arrays.copyOf(sources, 2 * link);
    }
    interfaces[link] = lan;
    ports[link] = port;
  }

  void remove(int link) {
    interfaces[link] = null;
    ports[link] = null;
  }

  /** A session's first packets go through its interface, and show what address it sends from. */
  void sendsFrom(int link, Address source) {
    sources[link] = source;
  }

  @Override
  public boolean send(int link, Address destination, int sourcePort, byte[] packet, int length) {
    try {
      return requireNonNull(ports[link])
          .sendBfd(requireNonNull(sources[link]), destination, sourcePort, packet, length);
    } catch (Throwable thrown) {
      get(link).sink().portFailed(thrown);
      return false; // The interface tries again at once.
    }
  }

  @Override
  public void wake(int link) {
    get(link).wake();
  }
}
