package io.pimdr.spi;

import io.pimdr.bfd.BfdSession;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimEvent;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Stands between a router's interface and its ports. Whatever they throw is reported, and reaches
 * the core as the {@link RuntimeException} that it recovers from. Most methods spell that out, as a
 * lambda would allocate.
 */
final class RouterSink extends PortSink {
  private record Dropped(long packets) implements PimEvent {
    @Override
    public String toString() {
      return "dropped " + packets + " packets that came faster than they could be read";
    }
  }

  private final Loop loop;
  private final int link;
  private final Lane lane = new Lane();
  private final EventThrottle throttle;
  private final Consumer<PimEvent> tell = this::tell;

  /** When each kind of trouble was last told of. */
  private final Map<Class<?>, Long> told = new HashMap<>();

  private long dropsTold;

  RouterSink(Loop loop, int link, PimRouter.Ports ports, int eventLimit) {
    super(ports.packets(), ports.forwarding(), ports.events());
    this.loop = loop;
    this.link = link;
    throttle = new EventThrottle(eventLimit);
  }

  Lane lane() {
    return lane;
  }

  long earliest(long other) {
    return throttle.earliest(other);
  }

  void advance(long now) {
    throttle.advance(now, tell);
  }

  void tellOfDrops() {
    long dropped = lane.droppedPackets.get() - dropsTold;
    if (dropped > 0 && isNews(Dropped.class)) {
      dropsTold += dropped;
      tell(new Dropped(dropped));
    }
  }

  private void tell(PimEvent event) {
    try {
      super.event(event);
    } catch (Throwable thrown) {
      failed(thrown);
    }
  }

  /** Reports a failure, unless one of its class has been lately: a broken port throws each time. */
  void failed(Throwable thrown) {
    if (isNews(thrown.getClass())) {
      loop.fail(thrown);
    }
  }

  private boolean isNews(Class<?> kind) {
    long now = loop.now();
    Long last = told.get(kind);
    if (last != null && now - last < EventThrottle.PERIOD) {
      return false;
    }
    told.put(kind, now);
    return true;
  }

  /** Reports what a port threw in the midst of the core's work, and returns it for the core. */
  RuntimeException portFailed(Throwable thrown) {
    try {
      failed(thrown);
    } catch (Error handlerFailed) {
      // A port may throw a RuntimeException by contract, so no handler can make that fatal.
      if (!(thrown instanceof RuntimeException)) {
        throw handlerFailed;
      }
    }
    return Loop.unchecked(thrown);
  }

  private void guard(Runnable call) {
    try {
      call.run();
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public void event(PimEvent event) {
    if (event instanceof PimEvent.NeighborUp up) {
      lane.neighbors.add(up.reason().router());
    } else if (event instanceof PimEvent.NeighborDown down) {
      lane.neighbors.remove(down.reason().router());
    }
    if (throttle.passes(loop.now(), event)) {
      guard(() -> super.event(event));
    }
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    try {
      return super.sendPim(source, packet, length);
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public boolean sendBfd(Address source, Address to, int port, byte[] packet, int length) {
    loop.links().sendsFrom(link, source);
    try {
      return super.sendBfd(source, to, port, packet, length);
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public void openBfdSession(Address source, BfdSession session) {
    guard(() -> super.openBfdSession(source, session));
  }

  @Override
  public void closeBfdSession(BfdSession session) {
    guard(() -> super.closeBfdSession(session));
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    try {
      return super.setFlow(flow, state);
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public void setRegistering(boolean registering) {
    try {
      super.setRegistering(registering);
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public void commit() {
    try {
      super.commit();
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public boolean queryReceivers() {
    try {
      return super.queryReceivers();
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public boolean hasGroups() {
    try {
      return super.hasGroups();
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public boolean prepareFlow(Flow flow, int group) {
    try {
      return super.prepareFlow(flow, group);
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public void switchOn(int group) {
    guard(() -> super.switchOn(group));
  }

  @Override
  public int backlog() {
    try {
      return super.backlog();
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }

  @Override
  public boolean readCounters(FlowCounters counters) {
    try {
      return super.readCounters(counters);
    } catch (Throwable thrown) {
      throw portFailed(thrown);
    }
  }
}
