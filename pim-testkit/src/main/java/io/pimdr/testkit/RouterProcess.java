package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.codec.Address;
import io.pimdr.core.Disposition;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.TimerPort;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.random.RandomGenerator;

/** One life of a router's control plane, with its packet and timer ports. */
final class RouterProcess implements PacketPort, TimerPort {
  /** The socket buffer of a paused process. Later packets are lost. */
  private static final int QUEUE_LIMIT = 1_000_000;

  private static final int WAKE_UPS_PER_INSTANT = 1_000_000;

  final RouterUnderTest router;
  private final World world;
  private final Node node;
  private final Inlet inlet;
  private final int claimsOption;
  private final long origin;
  private final Agenda.Task timer = Agenda.task(this::timerFired);
  private final Agenda.Task thaw = Agenda.task(this::thaw);
  private Runnable wakeUp = () -> {};
  private long lastWakeUp = -1;
  private int wakeUpsThisInstant;

  // What waits for the end of a pause.
  private final ArrayDeque<Packet> packets = new ArrayDeque<>();
  private final ArrayDeque<Runnable> inputs = new ArrayDeque<>();
  private final BitSet duplicates = new BitSet();
  private boolean timerDue;

  RouterProcess(World world, Node node, Inlet inlet, PimConfig config, RandomGenerator random) {
    this.world = world;
    this.node = node;
    this.inlet = inlet;
    this.claimsOption = config.deliveryOptionType().orElse(-1);
    InterfaceAddresses addresses = node.addresses();
    this.origin = world.scenario.lan().clockOrigin();
    PimDriver.Ports ports = new PimDriver.Ports(this, this, node.port, this::event);
    router =
        node.host().model == RouterSettings.Model.LIBRARY
            ? world.factoryOf(node).create(addresses, config, random, ports)
            : new RfcRouter(world, node, addresses, config, random, ports);
  }

  void input(Runnable input) {
    if (isPaused()) {
      inputs.add(input);
    } else {
      input.run();
    }
  }

  void receive(Packet packet) {
    if (packet.protocol() == Packet.Protocol.BFD || inlet.admits()) {
      late(() -> arrive(packet));
    }
  }

  /** Gives an input after the host's latency. */
  void report(Runnable input) {
    late(() -> input(input));
  }

  /** What is on its way to a process ends with it. */
  private void late(Runnable arrival) {
    inlet.pass(
        () -> {
          if (node.process() == this) {
            arrival.run();
          }
        });
  }

  private void arrive(Packet packet) {
    if (!isPaused()) {
      deliver(packet, router);
    } else if (packets.size() < QUEUE_LIMIT) {
      packets.add(packet);
    }
  }

  void duplicateArrived(int number) {
    if (isPaused()) {
      duplicates.set(number);
    } else {
      node.host().duplicateArrived(number);
    }
  }

  void pause(long until) {
    if (!isPaused() || until > thaw.time()) {
      world.agenda.schedule(thaw, until);
    }
  }

  void end(boolean goodbye) {
    world.agenda.cancel(thaw);
    if (goodbye) {
      router.stop();
    }
    cancel();
  }

  boolean isPaused() {
    return thaw.isScheduled();
  }

  /** An overdue timer goes first, so that it is the router that has to read the queue (B5). */
  void thaw() {
    world.agenda.cancel(thaw);
    world.changed();
    if (timerDue) {
      timerFired();
    }
    poll(router);
    while (!inputs.isEmpty()) {
      inputs.remove().run();
    }
    duplicates.stream().forEach(this::duplicateArrived);
    duplicates.clear();
    world.duplicates.hurryAll();
  }

  private void timerFired() {
    timerDue = isPaused();
    if (timerDue) {
      return;
    }
    wakeUpsThisInstant = lastWakeUp == world.agenda.now() ? wakeUpsThisInstant + 1 : 0;
    lastWakeUp = world.agenda.now();
    checkState(
        wakeUpsThisInstant < WAKE_UPS_PER_INSTANT,
        "the deadline of %s does not move on",
        node.name);
    wakeUp.run();
  }

  private void event(PimEvent event) {
    world.log.add(new LogEntry.Reported(world.now(), node.name, event));
    if (event instanceof PimEvent.Notice notice) {
      node.notices++;
      if (world.audit != null) {
        world.audit.noticed(node, notice.problem());
      }
    }
    node.host().event(event);
    world.changed();
    world.duplicates.hurryAll();
  }

  private void deliver(Packet packet, Receiver receiver) {
    byte[] bytes = packet.bytes;
    if (packet.protocol() == Packet.Protocol.BFD) {
      receiver.receiveBfd(packet.source(), packet.ttl(), bytes, 0, bytes.length);
    } else {
      if (receiver.receivePim(packet.source(), packet.destination(), bytes, 0, bytes.length)
          == Disposition.NOT_HANDLED) {
        node.host().notHandled(packet);
      }
      world.duplicates.hurryIfAssert(packet);
    }
  }

  @Override
  public void poll(Receiver receiver) {
    while (!packets.isEmpty()) {
      deliver(packets.remove(), receiver);
    }
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    Address all = source.family().allPimRouters();
    byte[] bytes = Arrays.copyOf(packet, length);
    return send(new Packet(world.agenda.now(), Packet.Protocol.PIM, source, all, 0, 1, bytes));
  }

  @Override
  public boolean sendBfd(
      Address source, Address destination, int sourcePort, byte[] packet, int length) {
    byte[] bytes = Arrays.copyOf(packet, length);
    long now = world.agenda.now();
    return send(new Packet(now, Packet.Protocol.BFD, source, destination, sourcePort, 255, bytes));
  }

  private boolean send(Packet packet) {
    checkState(!node.has(Action.Fault.PACKETS_THROW), "simulated fault of the packet port");
    if (node.has(Action.Fault.PACKETS_FULL)) {
      return false;
    }
    if (!node.hasLink()) {
      return true;
    }
    if (packet.isHello()) {
      node.hellos += packet.carriesClaims(claimsOption) ? 0 : 1;
      node.lastHello = packet;
    } else if (packet.isAssert()) {
      node.asserts++;
    }
    world.duplicates.hurryIfAssert(packet);
    world.wire.send(node.index, packet);
    return true;
  }

  @Override
  public long now() {
    return origin + world.agenda.now();
  }

  @Override
  public void schedule(long deadline, Runnable wakeUp) {
    this.wakeUp = wakeUp;
    timerDue = false;
    long delay = Math.min(Math.max(0, deadline - now()), Long.MAX_VALUE / 2);
    world.agenda.schedule(timer, world.agenda.now() + delay);
  }

  @Override
  public void cancel() {
    timerDue = false;
    world.agenda.cancel(timer);
  }
}
