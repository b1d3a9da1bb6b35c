package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimMessage;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Reason;
import java.time.Duration;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A plain router for which this LAN is upstream. It joins every flow as RFC 7761 sections 4.5.4 and
 * 4.5.5 say. Its Hellos are packets; its Joins and Prunes go straight to the upstream host.
 */
final class DownstreamRouter implements RfcHellos.Router, RfcAsserts.Router {
  private static final long T_PERIODIC = Duration.ofMinutes(1).toNanos();
  private static final long OVERRIDE_INTERVAL = Duration.ofMillis(2500).toNanos();

  private final World world;
  private final SplittableRandom random;
  private final Address address;
  private final RfcHellos hellos;
  private final RfcAsserts asserts;
  private final Alarm periodic;
  private final Alarm override;

  /** The flows whose Join waits for {@link #override}. */
  private final BitSet overdue = new BitSet();

  /** RPF' of each flow. */
  private final @Nullable Address[] upstream;

  private Node via;
  private boolean readingAssert;

  DownstreamRouter(World world, Node via) {
    this.world = world;
    this.via = via;
    random = new SplittableRandom(~world.scenario.seed() + world.agenda.now());
    address = freeAddress(world, via.addresses());
    upstream = new Address[world.flows.size()];
    Alarm.Factory alarms = action -> new Alarm(world.agenda, Runnable::run, action);
    PimConfig config = PimConfig.rfc7761Builder().priority(0).build();
    hellos = new RfcHellos(this, alarms, random, InterfaceAddresses.of(address, 0), config, false);
    asserts = new RfcAsserts(this, alarms);
    periodic = alarms.create(this::refreshJoins);
    override = alarms.create(this::sendOverdueJoins);
    periodic.setIn(T_PERIODIC);
    // It was on the LAN before it had receivers, so it knows who is there.
    for (Node node : world.nodes) {
      Packet hello = node.lastHello;
      if (hello != null && node.isRunning() && world.wire.carriesDownstream(node.index, via)) {
        receive(hello);
      }
    }
  }

  /** The highest that is free in the last byte of its next hop's subnet. */
  private static Address freeAddress(World world, InterfaceAddresses beside) {
    Address primary = beside.primary();
    for (int last = 254; last > 0; last--) {
      long low = (primary.low() & ~0xffL) | last;
      Address address =
          primary.family() == AddressFamily.IPV4
              ? Address.ipv4((int) low)
              : Address.ipv6(primary.high(), low);
      if (address.sharesPrefix(primary, beside.prefixLength()) && world.nodeAt(address) == null) {
        return address;
      }
    }
    throw new IllegalArgumentException(
        "the subnet of " + primary + " has no address left for a downstream router");
  }

  Node via() {
    return via;
  }

  void setVia(Node next) {
    via = next;
    followAll();
  }

  void leave() {
    for (int flow = 0; flow < upstream.length; flow++) {
      send(upstream[flow], flow, Host::pruneArrived);
    }
    asserts.dropAll();
    periodic.cancel();
    override.cancel();
    hellos.stop();
  }

  void receive(Packet packet) {
    PimMessage message = packet.decode();
    if (message instanceof Hello hello) {
      hellos.receive(packet.source(), hello);
    } else if (message instanceof Assert claim && hellos.neighbors().contains(packet.source())) {
      readingAssert = true;
      asserts.receive(packet.source(), claim);
      readingAssert = false;
    }
  }

  @Override
  public void neighborChanged(Reason reason) {
    if (reason.cause() == Reason.Cause.RESTARTED) {
      asserts.forgetLossesTo(reason.router());
      for (int flow = 0; flow < upstream.length; flow++) {
        if (reason.router().equals(upstream[flow])) {
          joinSoon(flow);
        }
      }
    }
    followAll();
  }

  @Override
  public void neighborLost(Reason reason) {
    asserts.forgetLossesTo(reason.router());
    followAll();
  }

  @Override
  public void changed(Flow flow) {
    int number = world.flows.numberOf(flow);
    if (number != FlowTable.NONE) {
      follow(number);
    }
  }

  private void followAll() {
    for (int flow = 0; flow < upstream.length; flow++) {
      follow(flow);
    }
  }

  /** After an Assert the old neighbour gets no Prune, and its Join state runs out. */
  private void follow(int flow) {
    Address next = asserts.lostTo(world.flows.get(flow));
    if (next == null && hellos.neighbors().contains(via.address())) {
      next = via.address();
    }
    Address before = upstream[flow];
    if (!world.flows.hasReceivers(flow) || (next == null ? before == null : next.equals(before))) {
      return;
    }
    upstream[flow] = next;
    if (readingAssert) {
      joinSoon(flow);
    } else {
      send(next, flow, Host::joinArrived);
      send(before, flow, Host::pruneArrived);
    }
  }

  private void joinSoon(int flow) {
    overdue.set(flow);
    if (!override.isSet()) {
      override.setIn(random.nextLong(OVERRIDE_INTERVAL + 1));
    }
  }

  private void refreshJoins() {
    periodic.setIn(T_PERIODIC);
    overdue.set(0, upstream.length);
    sendOverdueJoins();
  }

  private void sendOverdueJoins() {
    overdue.stream().forEach(flow -> send(upstream[flow], flow, Host::joinArrived));
    overdue.clear();
  }

  private void send(@Nullable Address to, int flow, ObjIntConsumer<Host> message) {
    Node node = to == null ? null : world.nodeAt(to);
    if (node != null) {
      hellos.ensureHelloSent();
      Runnable arrival =
          () -> {
            Host host = node.host();
            if (node.isRunning() && world.wire.carriesDownstream(node.index, via)) {
              host.execute(() -> message.accept(host, flow));
            }
          };
      world.after(world.scenario.lan().delay(), arrival);
    }
  }

  @Override
  public void send(byte[] message) {
    Address all = address.family().allPimRouters();
    long now = world.agenda.now();
    world.wire.sendFromDownstream(
        via, new Packet(now, Packet.Protocol.PIM, address, all, 0, 1, message));
  }

  @Override
  public void send(Assert message) {
    throw new AssertionError("no router asserts on its upstream interface");
  }

  @Override
  public Address address() {
    return address;
  }

  @Override
  public boolean couldAssert(Flow flow) {
    return false;
  }

  @Override
  public boolean isTrackingDesired(Flow flow) {
    return world.flows.numberOf(flow) != FlowTable.NONE;
  }

  @Override
  public AssertMetric metric(Flow flow) {
    return AssertMetric.INFINITE;
  }
}
