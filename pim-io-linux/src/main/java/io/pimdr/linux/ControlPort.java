package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.ControlSender;
import io.pimdr.spi.PacketPort;
import org.jspecify.annotations.Nullable;

/**
 * The packet port of one interface and family, from {@link ControlSockets#open}. It sends on a
 * socket of its own, so that a full queue on one interface holds up no other.
 */
public final class ControlPort implements PacketPort, AutoCloseable {
  private final SharedSockets shared;
  private final LinkMonitor.Subscription subscription;
  private boolean bfd;
  private int index;
  private @Nullable ControlSender sender;
  private @Nullable Memberships memberships;
  private @Nullable Receiver receiver;

  ControlPort(SharedSockets shared, LinkMonitor links, String name, boolean bfd) {
    this.shared = shared;
    this.bfd = bfd;
    subscription = links.subscribe(name, link -> follow(link.map(Link::index).orElse(0)));
    try {
      shared.add(this);
      follow(links.find(name).map(Link::index).orElse(0));
    } catch (LinuxException e) {
      close();
      throw e;
    }
  }

  /** Hands packets to this receiver as they come. Those that came before are dropped. */
  public void deliverTo(Receiver receiver) {
    shared.read(); // Or, read late, they would pass for news.
    this.receiver = receiver;
  }

  /**
   * Starts or stops receiving BFD.
   *
   * @throws LinuxException if another program has BFD's port; then nothing changes
   */
  public void setBfd(boolean wanted) {
    boolean before = bfd;
    bfd = wanted;
    try {
      shared.portsChanged();
    } catch (LinuxException e) {
      bfd = before;
      shared.portsChanged();
      throw e;
    }
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    return sender != null && sender.sendPim(source, packet, length);
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    return sender != null
        && sender.sendBfd(source, sourcePort, destination, BfdCodec.TTL, packet, length);
  }

  /** {@inheritDoc} The other interfaces' packets go to their own receivers meanwhile. */
  @Override
  public void poll(Receiver receiver) {
    this.receiver = receiver;
    shared.poll();
  }

  @Override
  public void close() {
    subscription.close();
    detach();
    shared.remove(this);
  }

  /** Returns the interface's index, or 0 while there is no such interface. */
  int index() {
    return index;
  }

  boolean wantsBfd() {
    return bfd;
  }

  @Nullable Receiver receiver() {
    return receiver;
  }

  /** An interface that goes away loses its groups, even if it returns under the same index. */
  private void follow(int newIndex) {
    if (newIndex == index) {
      return;
    }
    detach();
    if (newIndex != 0) {
      sender = new ControlSender(shared.family(), newIndex);
      memberships = new Memberships(shared.family(), newIndex);
      // Multipoint BFD heads send there too (RFC 9186 section 2.3).
      memberships.setJoined(Flow.anySource(shared.family().allPimRouters()), true);
      index = newIndex;
    }
    shared.portsChanged();
  }

  private void detach() {
    if (sender != null) {
      sender.close();
    }
    if (memberships != null) {
      memberships.close();
    }
    sender = null;
    memberships = null;
    index = 0;
  }
}
