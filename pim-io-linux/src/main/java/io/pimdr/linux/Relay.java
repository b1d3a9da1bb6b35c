package io.pimdr.linux;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.linux.FlowTable.Entry;
import io.pimdr.linux.internal.AddressCache;
import io.pimdr.linux.internal.IpPacket;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.TimerPort;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * A forwarding plane in user space, which stands in for an ASIC. It copies the flows that it is
 * told to forward from the upstream interface to the LAN, one system call at a time.
 *
 * <p>An IGMP or MLD join upstream stands in for a PIM Join, and a tree is ready once a packet has
 * come down it. It sends no Registers. Unlike an ASIC, it stops whenever the process does.
 */
public final class Relay implements ForwardingPort, AutoCloseable {
  /** Hears from the relay on the event loop, never inside a call that the engine made. */
  public interface Listener {
    /** A flow's packets have begun to come from upstream. */
    void treeReady(Flow flow);

    /** A flow's packets can no longer come. */
    void treeLost(Flow flow);

    /** Another router put a flow on the LAN while we forward it. */
    void duplicate(Flow flow);

    /** Something for the log. This one may come inside the engine's call. */
    void note(Object line);
  }

  /** What one turn of the loop may read or report, so that BFD goes out on time. */
  private static final int BUDGET = 64;

  /** More packets than a socket's buffer holds. */
  private static final int WHOLE_QUEUE = 8192;

  private record Counts(int forwarding, int standby) {
    @Override
    public String toString() {
      return "relay: " + forwarding + " forwarding, " + standby + " on standby";
    }
  }

  private final AddressFamily family;
  private final TimerPort timer;
  private final Listener listener;
  private final FlowTable table;
  private final IpPacket packet;
  private final ByteBuffer packetFields;
  private final AddressCache sources;
  private final Queue<Entry> changed = new ArrayDeque<>();
  private final Runnable report = this::report;

  private DataLink upstream = DataLink.NONE;
  private DataLink lan = DataLink.NONE;
  private int upstreamIndex;
  private @Nullable Link lanLink;
  private boolean batchChanged;
  private boolean upstreamFlushed;
  private boolean lanFlushed;
  private int forwarding;
  private int standby;
  private long forwarded;
  private long refused;

  /** Makes a relay that keeps state, and moves no packets until it has both interfaces. */
  public Relay(AddressFamily family, TimerPort timer, Listener listener) {
    this.family = family;
    this.timer = timer;
    this.listener = listener;
    table = new FlowTable(family);
    packet = new IpPacket(family);
    packetFields = ByteBuffer.wrap(packet.bytes());
    sources = new AddressCache(family);
  }

  /** Follows the LAN's interface. */
  public void setLan(EventLoop loop, Link link) {
    if (lanLink == null || lanLink.index() != link.index()) {
      useLan(new PacketSocket(loop, family, link.index(), () -> readLan(BUDGET)));
    }
    lanLink = link;
  }

  /** Follows the upstream interface, which may be down or gone. */
  public void setUpstream(EventLoop loop, @Nullable Link link) {
    if (link != null && link.index() != upstreamIndex) {
      useUpstream(new PacketSocket(loop, family, link.index(), () -> readUpstream(BUDGET)));
      upstreamIndex = link.index();
    }
    if (link == null || !link.up()) {
      readUpstream(WHOLE_QUEUE); // Or what is still queued would make the trees ready again.
      loseTrees();
    }
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    Entry entry = table.getOrAdd(flow);
    if (entry.state != state) {
      flushQueues(entry.state, state);
      count(entry.state, -1);
      count(state, 1);
      entry.state = state;
      entry.duplicate = false;
      if (state == FlowState.IDLE) {
        entry.ready = false;
        entry.reportedReady = false;
      }
      batchChanged = true;
    }
    enqueue(entry);
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    // Register encapsulation is the host's job, and this host has no RP to send to.
  }

  @Override
  public void commit() {
    if (batchChanged) {
      listener.note(new Counts(forwarding, standby));
    }
    batchChanged = false;
    upstreamFlushed = false;
    lanFlushed = false;
  }

  /** {@return what has been relayed so far, for the log} */
  public String statistics() {
    return "relay: " + forwarded + " packets forwarded, " + refused + " refused by the LAN";
  }

  @Override
  public void close() {
    useUpstream(DataLink.NONE);
    useLan(DataLink.NONE);
    timer.cancel();
  }

  void useLan(DataLink link) {
    lan.close();
    lan = link;
  }

  void useUpstream(DataLink link) {
    upstream.close();
    upstream = link;
    loseTrees();
    table.entries().forEach(this::enqueue);
  }

  void readUpstream(int limit) {
    int result;
    for (int i = 0; i < limit && (result = upstream.receive(packet)) >= 0; i++) {
      Entry entry = result > 0 ? table.match(packet) : null;
      if (entry == null || !packet.hop()) {
        continue;
      }
      if (!entry.ready) {
        entry.ready = true;
        enqueue(entry);
      }
      if (entry.state == FlowState.FORWARD) {
        if (lan.send(packet)) {
          forwarded++;
        } else {
          refused++;
        }
      }
    }
  }

  void readLan(int limit) {
    int result;
    for (int i = 0; i < limit && (result = lan.receive(packet)) >= 0; i++) {
      Entry entry = result > 0 ? table.match(packet) : null;
      if (entry != null && entry.state == FlowState.FORWARD && !isFromHostOnLan()) {
        entry.duplicate = true;
        enqueue(entry);
      }
    }
  }

  /**
   * A packet must meet the state in force when it arrived, as in an ASIC. Our successor dropped the
   * packets that came while it stood by, so those still in our queue are ours to forward. And what
   * our predecessor sent before we began is no duplicate.
   */
  private void flushQueues(FlowState from, FlowState to) {
    if (from == FlowState.FORWARD && !upstreamFlushed) {
      upstreamFlushed = true;
      readUpstream(WHOLE_QUEUE);
    } else if (to == FlowState.FORWARD && !lanFlushed) {
      lanFlushed = true;
      readLan(WHOLE_QUEUE);
    }
  }

  private void count(FlowState state, int change) {
    forwarding += state == FlowState.FORWARD ? change : 0;
    standby += state == FlowState.STANDBY ? change : 0;
  }

  private boolean isFromHostOnLan() {
    return lanLink != null && lanLink.isOnLink(sources.read(packetFields, packet.sourceOffset()));
  }

  private void loseTrees() {
    for (Entry entry : table.entries()) {
      if (entry.ready) {
        entry.ready = false;
        enqueue(entry);
      }
    }
  }

  private void enqueue(Entry entry) {
    if (!entry.queued) {
      entry.queued = true;
      changed.add(entry);
      timer.schedule(timer.now(), report);
    }
  }

  /** Joins, leaves and answers the engine, now that it has returned to the event loop. */
  private void report() {
    for (int i = 0; i < BUDGET && !changed.isEmpty(); i++) {
      report(changed.remove());
    }
    if (!changed.isEmpty()) {
      timer.schedule(timer.now(), report);
    }
  }

  private void report(Entry entry) {
    entry.queued = false;
    try {
      upstream.setJoined(entry.flow, entry.state != FlowState.IDLE);
    } catch (LinuxException e) {
      listener.note("relay: " + e.getMessage());
    }
    if (entry.state == FlowState.IDLE) {
      table.remove(entry.flow);
      return;
    }
    if (entry.ready != entry.reportedReady) {
      entry.reportedReady = entry.ready;
      if (entry.ready) {
        listener.treeReady(entry.flow);
      } else {
        listener.treeLost(entry.flow);
      }
    }
    if (entry.duplicate) {
      entry.duplicate = false;
      listener.duplicate(entry.flow);
    }
  }
}
