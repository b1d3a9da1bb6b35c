package io.pimdr.testkit;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.core.Disposition;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import io.pimdr.election.Roles;
import io.pimdr.spi.PimDriver;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A router written from RFC 7761, with or without the habits of FRR 10. Of the library it uses only
 * the codec, and reads its timers from a {@link PimConfig}.
 */
final class RfcRouter implements RouterUnderTest, RfcHellos.Router, RfcFlows.Router {
  private static final int BFD_SOURCE_PORT = 49152;

  private final World world;
  private final Node node;
  private final Alarm.Factory alarms;
  private final RandomGenerator random;
  private final PimDriver.Ports ports;
  private final boolean frr;
  private final RfcFlows flows;
  private final Map<Address, RfcBfd> sessions = new TreeMap<>();
  private InterfaceAddresses addresses;
  private PimConfig config;
  private boolean enabled;
  private boolean hasAddress = true;
  private Roles roles = Roles.NONE;

  /** Null while the interface is down. */
  private @Nullable RfcHellos hellos;

  RfcRouter(
      World world,
      Node node,
      InterfaceAddresses addresses,
      PimConfig config,
      RandomGenerator random,
      PimDriver.Ports ports) {
    this.world = world;
    this.node = node;
    this.addresses = addresses;
    this.config = config;
    this.random = random;
    this.ports = ports;
    alarms = node.host()::alarm;
    frr = node.host().model == RouterSettings.Model.FRR;
    flows = new RfcFlows(this, ports.forwarding(), alarms, random, frr);
  }

  // The interface.

  @Override
  public void start() {
    enabled = true;
    comeUp();
  }

  @Override
  public void stop() {
    enabled = false;
    goDown();
  }

  @Override
  public void setAddresses(InterfaceAddresses next) {
    if (!next.primary().equals(address())) {
      goDown();
    }
    addresses = next;
    hasAddress = true;
    reconfigure(config);
    comeUp();
  }

  @Override
  public void clearAddresses() {
    hasAddress = false;
    goDown();
  }

  @Override
  public void reconfigure(PimConfig next) {
    boolean newBfd = !next.bfd().equals(config.bfd());
    config = next;
    if (hellos != null) {
      hellos.reconfigure(addresses, next);
      if (newBfd) {
        shutDownBfd();
        hellos.neighbors().forEach(this::watch);
      }
      elect(new Reason(address(), Cause.RECONFIGURED));
    }
  }

  /** A plain router has no way to drain. */
  @Override
  public void setDraining(boolean draining) {}

  private void comeUp() {
    if (enabled && hasAddress && hellos == null) {
      hellos = new RfcHellos(this, alarms, random, addresses, config, frr);
      elect(new Reason(address(), Cause.STARTED));
    }
  }

  private void goDown() {
    if (hellos != null) {
      hellos.stop();
      hellos = null;
      shutDownBfd();
      elect(new Reason(address(), Cause.STOPPED));
    }
  }

  // Neighbours.

  @Override
  public Disposition receivePim(
      Address source, Address destination, byte[] bytes, int offset, int length) {
    if (hellos == null || source.equals(address())) {
      return Disposition.DISCARDED;
    }
    PimMessage message = PimCodec.decode(source, destination, bytes, offset, length);
    if (message instanceof Hello hello) {
      hellos.receive(source, hello);
    } else if (message instanceof Assert claim && hellos.neighbors().contains(source)) {
      flows.asserts.receive(source, claim);
    } else {
      return Disposition.DISCARDED;
    }
    return Disposition.ACCEPTED;
  }

  @Override
  public Disposition receiveBfd(Address source, int ttl, byte[] bytes, int offset, int length) {
    RfcBfd session = sessions.get(source);
    if (session != null
        && ttl == BfdCodec.TTL
        && BfdCodec.decode(bytes, offset, length) instanceof BfdControlPacket packet) {
      session.receive(packet);
      return Disposition.ACCEPTED;
    }
    return Disposition.DISCARDED;
  }

  @Override
  public void neighborChanged(Reason reason) {
    if (reason.cause() != Cause.PRIORITY_CHANGED) {
      ports.events().accept(new PimEvent.NeighborUp(reason));
      watch(reason.router());
    }
    elect(reason);
    if (reason.cause() == Cause.RESTARTED) {
      flows.asserts.forgetLossesTo(reason.router());
    }
  }

  /** FRR runs no election when BFD fails a neighbour. */
  @Override
  public void neighborLost(Reason reason) {
    ports.events().accept(new PimEvent.NeighborDown(reason));
    RfcBfd session = sessions.remove(reason.router());
    if (session != null) {
      session.close();
    }
    if (!frr || (reason.cause() != Cause.BFD_TIMEOUT && reason.cause() != Cause.BFD_DOWN)) {
      elect(reason);
    }
    flows.asserts.forgetLossesTo(reason.router());
  }

  private void elect(Reason reason) {
    Roles next =
        hellos == null
            ? Roles.NONE
            : new Roles(ElectionMode.STANDARD, Optional.of(hellos.dr()), Optional.empty());
    if (!next.equals(roles)) {
      roles = next;
      flows.setRole(hellos != null, roles.isDr(address()));
      ports.events().accept(new PimEvent.RolesChanged(roles, reason));
    }
  }

  private void watch(Address neighbor) {
    BfdConfig bfd = config.bfd().orElse(null);
    RfcHellos table = hellos;
    if (bfd != null && table != null && !sessions.containsKey(neighbor)) {
      sessions.put(
          neighbor,
          new RfcBfd(
              bfd,
              alarms,
              random,
              packet -> sendBfd(neighbor, packet),
              cause -> table.delete(neighbor, cause)));
    }
  }

  private void shutDownBfd() {
    sessions.values().forEach(RfcBfd::shutDown);
    sessions.clear();
  }

  boolean hasLostTo(Flow source, Address winner) {
    return flows.hasLostTo(source, winner);
  }

  @Override
  public Roles roles() {
    return roles;
  }

  @Override
  public Set<Address> neighbors() {
    return hellos == null ? Set.of() : Set.copyOf(hellos.neighbors());
  }

  // Flows.

  /** An (S,G) with an RP is the host's switch to that source's tree. */
  @Override
  public void addFlows(List<Flow> added, @Nullable Address rp) {
    for (Flow flow : added) {
      if (flow.hasSource() && rp != null) {
        flows.switchToSpt(flow);
      } else {
        flows.addReceiver(flow);
      }
    }
  }

  @Override
  public boolean joinReceived(Flow flow, @Nullable Address rp) {
    flows.setJoined(flow, true);
    return true;
  }

  @Override
  public void joinEnded(Flow flow) {
    flows.setJoined(flow, false);
  }

  @Override
  public void treeReady(Flow flow, int preference, long metric) {
    flows.setTree(flow, true);
  }

  @Override
  public void treeLost(Flow flow) {
    flows.setTree(flow, false);
  }

  @Override
  public void setSending(Flow flow, boolean sending) {
    flows.setSending(flow, sending);
  }

  @Override
  public void dataArrived(Flow flow) {
    flows.dataArrived(flow);
  }

  @Override
  public boolean hasRoute(Flow flow) {
    int number = world.flows.numberOf(flow);
    return number != FlowTable.NONE && node.hasRoute(number);
  }

  // Sending.

  @Override
  public Address address() {
    return addresses.primary();
  }

  @Override
  public void send(Assert message) {
    if (hellos != null) {
      hellos.ensureHelloSent();
      send(PimCodec.encode(message, address()));
    }
  }

  @Override
  public void send(byte[] message) {
    if (!node.has(Action.Fault.PACKETS_THROW)) {
      ports.packets().sendPim(address(), message, message.length);
    }
  }

  private void sendBfd(Address neighbor, byte[] packet) {
    if (!node.has(Action.Fault.PACKETS_THROW)) {
      ports.packets().sendBfd(address(), neighbor, BFD_SOURCE_PORT, packet, packet.length);
    }
  }
}
