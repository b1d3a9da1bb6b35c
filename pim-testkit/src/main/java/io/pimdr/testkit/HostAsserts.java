package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.PimCodec;
import io.pimdr.core.FlowState;
import io.pimdr.core.FlowStatus;
import io.pimdr.core.PimEvent;
import io.pimdr.election.Reason;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A host's own Assert machine, joined to its router as docs/embedding.md says. */
final class HostAsserts implements RfcAsserts.Router {
  private final World world;
  private final Node node;
  private final Host host;
  private final RfcAsserts machine;
  private final Batches reviews;

  /** The winners that the router has been told of. */
  private final Map<Flow, Address> losses = new LinkedHashMap<>();

  HostAsserts(World world, Node node, Host host) {
    this.world = world;
    this.node = node;
    this.host = host;
    machine = new RfcAsserts(this, host::alarm);
    reviews = host.batches(this::review);
  }

  boolean hasLost(Flow flow) {
    return machine.isLoser(flow);
  }

  void receive(Packet packet) {
    if (node.router().isNeighbor(packet.source()) && packet.decode() instanceof Assert message) {
      // The router may have given the flow up in this very instant, which calls for a cancel first.
      message.flow().ifPresent(flow -> machine.review(Flow.anySource(flow.group())));
      message.flow().ifPresent(machine::review);
      machine.receive(packet.source(), message);
    }
  }

  void dataArrived(Flow flow) {
    if (status(flow).filter(FlowStatus::dataAssertSuppressed).isEmpty()) {
      machine.dataArrived(flow);
    }
  }

  void joinArrived(Flow flow) {
    machine.forgetLoss(flow);
  }

  /** Called from inside the router, which can take no input yet. */
  void committed(int flow, FlowState state) {
    if (state == FlowState.FORWARD && losses.remove(world.flows.get(flow)) != null) {
      machine.drop(world.flows.get(flow));
    }
    reviews.add(world.agenda.now(), flow);
  }

  /** Called from inside the router too. */
  void event(PimEvent event) {
    if (event instanceof PimEvent.NeighborDown down) {
      forgetSoon(down.reason().router());
    } else if (event instanceof PimEvent.NeighborUp up
        && up.reason().cause() == Reason.Cause.RESTARTED) {
      forgetSoon(up.reason().router());
    } else if (event instanceof PimEvent.RolesChanged
        || event instanceof PimEvent.CandidatesChanged
        || event instanceof PimEvent.DrainChanged) {
      // A flow may have got the releasing metric, with no change to the plane.
      IntStream.range(0, world.flows.size()).forEach(flow -> reviews.add(world.agenda.now(), flow));
    }
  }

  private void forgetSoon(Address neighbor) {
    host.alarm(() -> machine.forgetLossesTo(neighbor)).setIn(0);
  }

  void review(int flow) {
    machine.review(world.flows.get(flow));
    host.forwardForJoin(flow);
  }

  void retellLosses() {
    Map.copyOf(losses).keySet().stream().sorted().forEach(this::retell);
  }

  private void retell(Flow flow) {
    losses.remove(flow);
    changed(flow);
  }

  @Override
  public Address address() {
    return node.address();
  }

  @Override
  public boolean couldAssert(Flow flow) {
    int number = world.flows.numberOf(flow);
    return (isForwarded(number) || host.servesJoin(number))
        && node.hasLink()
        && (flow.hasSource() ? node.plane.hasTree(number) : node.hasRoute(number));
  }

  @Override
  public boolean isTrackingDesired(Flow flow) {
    int number = world.flows.numberOf(flow);
    return number != FlowTable.NONE
        && (isOutgoing(number) || isOutgoing(world.flows.groupOf(number)) || hasLost(flow));
  }

  private boolean isOutgoing(int flow) {
    return isForwarded(flow) || (flow != FlowTable.NONE && host.hasJoin(flow));
  }

  private boolean isForwarded(int flow) {
    return flow != FlowTable.NONE && node.port.committed(flow) == FlowState.FORWARD;
  }

  @Override
  public AssertMetric metric(Flow flow) {
    return status(flow)
        .filter(status -> !host.servesJoin(world.flows.numberOf(flow)))
        .flatMap(FlowStatus::assertMetricOverride)
        .orElse(new AssertMetric(!flow.hasSource(), Host.ROUTE_PREFERENCE, Host.ROUTE_METRIC));
  }

  private Optional<FlowStatus> status(Flow flow) {
    RouterUnderTest router = node.router();
    return router.flowStatus(flow).or(() -> router.flowStatus(Flow.anySource(flow.group())));
  }

  @Override
  public void send(Assert message) {
    RouterProcess process = node.process();
    if (process != null
        && !node.has(Action.Fault.PACKETS_THROW)
        && !node.has(Action.Fault.PACKETS_FULL)) {
      // This may run inside a poll, where a PimRouter answers questions but takes no snapshot.
      Stream.concat(
              world.nodes.stream().map(Node::address),
              Stream.ofNullable(world.downstream()).map(DownstreamRouter::address))
          .filter(process.router::isNeighbor)
          .forEach(process.router::ensureHelloSent);
      byte[] bytes = PimCodec.encode(message, address());
      process.sendPim(address(), bytes, bytes.length);
    }
  }

  @Override
  public void changed(Flow flow) {
    Address winner = machine.lostTo(flow);
    if (winner == null) {
      if (losses.remove(flow) != null) {
        node.router().assertCleared(flow);
      }
    } else if (!winner.equals(losses.put(flow, winner))) {
      node.router().assertLost(flow, winner);
    }
    host.forwardForJoin(world.flows.numberOf(flow));
  }
}
