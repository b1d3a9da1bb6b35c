package io.pimdr.linux;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.linux.internal.IpPacket;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Does in user space what the kernel's cache does, one system call at a time. */
final class Relay implements RouteCache {
  /** What one turn of the loop may read from a link, so that BFD goes out on time. */
  private static final int BUDGET = 64;

  /** More packets than a socket's buffer holds. */
  private static final int WHOLE_QUEUE = 8192;

  private final AddressFamily family;
  private final DataLink.Opener opener;
  private final FlowTable table;
  private final IpPacket packet;
  private final IpPacket segment;
  private final IpPacket fragment;
  private @Nullable DataLink[] links = new DataLink[2];
  private @Nullable Upcalls upcalls;
  private long forwarded;
  private long refused;

  Relay(AddressFamily family, DataLink.Opener opener) {
    this.family = family;
    this.opener = opener;
    table = new FlowTable(family);
    packet = new IpPacket(family);
    segment = new IpPacket(family);
    fragment = new IpPacket(family);
  }

  @Override
  public String name() {
    return "relay";
  }

  @Override
  public void reportTo(Upcalls upcalls) {
    this.upcalls = upcalls;
  }

  @Override
  public void setInterface(int vif, int index) {
    if (vif >= links.length) {
      links = Arrays.copyOf(links, 2 * vif);
    }
    DataLink old = links[vif];
    links[vif] = null;
    if (old != null) {
      old.close();
    }
    if (index != 0) {
      links[vif] = opener.open(index, () -> read(vif, BUDGET));
    }
  }

  @Override
  public boolean put(Route route) {
    table.add(route);
    return true;
  }

  @Override
  public void remove(Route route) {
    table.remove(route.flow);
  }

  @Override
  public void setJoined(int vif, Flow flow, boolean joined) {
    DataLink link = link(vif);
    if (link != null) {
      link.setJoined(flow, joined);
    }
  }

  @Override
  public void catchUp(int vif) {
    read(vif, WHOLE_QUEUE);
  }

  @Override
  public Optional<String> statistics() {
    return Optional.of(
        "relay: " + forwarded + " packets forwarded, " + refused + " refused by the LAN");
  }

  @Override
  public void close() {
    for (int vif = 0; vif < links.length; vif++) {
      setInterface(vif, 0);
    }
  }

  private @Nullable DataLink link(int vif) {
    return vif < links.length ? links[vif] : null;
  }

  private void read(int vif, int limit) {
    DataLink link = link(vif);
    if (link == null || upcalls == null) {
      return;
    }
    int result;
    for (int i = 0; i < limit && (result = link.receive(packet)) >= 0; i++) {
      Route route = result > 0 ? table.match(packet) : null;
      if (route != null) {
        take(route, vif, upcalls);
      }
    }
  }

  private void take(Route matched, int vif, Upcalls upcalls) {
    Route route = matched;
    Flow flow = route.flow;
    Address source = route.source;
    if (!flow.hasSource()) {
      source = Address.read(family, packet.bytes(), packet.sourceOffset());
      if (source.isZero() || source.isMulticast()) {
        return;
      }
      flow = Flow.of(source, flow.group());
      upcalls.unknownSource(flow);
      route = Objects.requireNonNullElse(table.get(flow), matched);
    }
    if (vif != route.upstream.number) {
      Tally tally = route.tally(vif);
      if (tally != null) {
        tally.hear(source);
      }
      if (route.outgoing.get(vif)) {
        upcalls.wrongInterface(flow, vif);
      }
    } else if (packet.hop()) {
      route.packets++;
      for (int i = 0; i < route.tallies.size(); i++) {
        offer(route.tallies.get(i));
      }
    }
  }

  private void offer(Tally tally) {
    int mtu = tally.lan.mtu();
    boolean fit = packet.leastMtu() <= mtu;
    if (tally.route.outgoing.get(tally.lan.number)) {
      DataLink link = link(tally.lan.number);
      fit = fit && link != null && sendSegments(link, mtu);
      forwarded += fit ? 1 : 0;
      refused += fit ? 0 : 1;
    }
    if (!fit) {
      tally.subtract(true);
    }
  }

  private boolean sendSegments(DataLink link, int mtu) {
    if (!packet.isTrain()) {
      return sendFragments(link, packet, mtu);
    }
    boolean went = true;
    for (int n = 0; went && segment.cutSegment(packet, n); n++) {
      went = sendFragments(link, segment, mtu);
    }
    return went;
  }

  private boolean sendFragments(DataLink link, IpPacket whole, int mtu) {
    if (whole.length() <= mtu) {
      return link.send(whole);
    }
    boolean went = true;
    for (int n = 0; went && fragment.cutFragment(whole, mtu, n); n++) {
      went = link.send(fragment);
    }
    return went;
  }
}
