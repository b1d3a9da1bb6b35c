package io.pimdr.lab;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.internal.IpSocket;
import io.pimdr.spi.TimerPort;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The source and the receiver: ordinary UDP sockets in their own namespaces, so the receiver's
 * kernel checks what the relay sends. Each flow's packets are numbered.
 */
final class Traffic implements AutoCloseable {
  static final int PORT = 5004;
  private static final int SIZE = 200;

  private final List<Address> groups = new ArrayList<>();
  private final List<Tally> tallies = new ArrayList<>();
  private final long interval;
  private final IpSocket source;
  private final IpSocket receiver;
  private final EventLoop loop = new EventLoop();
  private final TimerPort timer = loop.newTimer();
  private final Thread thread = new Thread(loop::run, "traffic");
  private final ByteBuffer packet = ByteBuffer.allocate(SIZE);
  private final Runnable send = this::send;
  private long due = timer.now();
  private int next;
  private boolean paused;

  /** Sends a packet of each flow every millisecond. */
  Traffic(Network network, int flows) {
    this(network, flows, Duration.ofMillis(1));
  }

  Traffic(Network network, int flows, Duration interval) {
    this.interval = interval.toNanos();
    AddressFamily family = network.family();
    source = network.open(Host.SOURCE, Network.UPSTREAM, index -> IpSocket.udp(family, index));
    receiver = network.open(Host.RECEIVER, Network.LAN, index -> IpSocket.udp(family, index));
    source.setMulticastTtl(8);
    receiver.setReceiveBuffer(8 << 20);
    receiver.bind(family.zero(), PORT);
    for (int n = 0; n < flows; n++) {
      groups.add(network.flow(n).group());
      receiver.join(network.flow(n));
    }
    loop.watch(receiver.fd(), this::receive);
    timer.schedule(due, send);
    thread.setDaemon(true);
    thread.start();
  }

  /** Puts the source and receiver ahead of other work, so that their timing is not the noise. */
  void useRealTimePriority() {
    loop.execute(() -> EventLoop.useRealTimePriority(10));
  }

  /** Has the source send nothing for a while. */
  void pause(Duration time) {
    setPaused(true);
    Wait.sleep(time);
    setPaused(false);
  }

  /** Returns what the receiver saw of the packets sent while {@code action} ran. */
  Tally.Result during(Runnable action) {
    return Tally.Result.sum(eachDuring(action));
  }

  /** The same, for each flow. */
  List<Tally.Result> eachDuring(Runnable action) {
    Tally tally = openTally();
    action.run();
    int end = next();
    Wait.within(Duration.ofSeconds(2), () -> reached(tally, end + 20));
    synchronized (this) {
      tallies.remove(tally);
      return tally.results(end, timer.now());
    }
  }

  /** Returns whether, for a moment, every packet came exactly once. */
  boolean isClean() {
    return during(() -> Wait.sleep(Duration.ofMillis(100))).isClean();
  }

  @Override
  public void close() {
    loop.stop();
    Wait.until("the source stops", () -> !thread.isAlive());
    loop.close();
    source.close();
    receiver.close();
  }

  private synchronized void setPaused(boolean paused) {
    this.paused = paused;
  }

  private synchronized int next() {
    return next;
  }

  private synchronized Tally openTally() {
    Tally tally = new Tally(groups.size(), next, timer.now());
    tallies.add(tally);
    return tally;
  }

  private synchronized boolean reached(Tally tally, int sequence) {
    return tally.reached(sequence);
  }

  private synchronized void send() {
    for (int flow = 0; flow < groups.size() && !paused; flow++) {
      source.send(groups.get(flow), PORT, packet.putInt(0, flow).putInt(4, next).array(), SIZE);
    }
    next += paused ? 0 : 1;
    // After a long stall, carry on from now: a great burst would overflow the routers' queues.
    due = Math.max(due + interval, timer.now() - 10 * interval);
    timer.schedule(due, send);
  }

  private synchronized void receive() {
    while (receiver.receive(packet.array()) == SIZE) {
      for (Tally tally : tallies) {
        tally.arrived(packet.getInt(0), packet.getInt(4), timer.now());
      }
    }
  }
}
