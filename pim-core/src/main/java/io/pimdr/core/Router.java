package io.pimdr.core;

import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.internal.Timer;
import io.pimdr.election.Reason;
import io.pimdr.election.Roles;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The life cycle of an interface, and the order of its outputs. It holds what outlives a restart:
 * settings, flows and counters. A {@link Session} holds the rest.
 */
final class Router {
  private final AddressFamily family;
  private final RandomGenerator random;
  private final Reporter reporter;
  private final NeighborTable neighbors;
  private final FlowTracker flows;
  private final BfdMonitor bfd;

  private PimConfig config;
  private boolean enabled;
  private @Nullable InterfaceAddresses addresses;
  private boolean draining;
  private DrainStatus drainStatus = DrainStatus.IN_SERVICE;
  private @Nullable Session session;

  /** The time of the input being handled. */
  private long now;

  /** The next deadline of everything but BFD, whose packets then need not recompute it. */
  private long pimDeadline = Timer.IDLE;

  /** Kept, so that a refresh Hello need not look into BFD. */
  private long deadline = Timer.IDLE;

  Router(
      AddressFamily family,
      PimConfig config,
      BfdDiscriminators discriminators,
      RandomGenerator random,
      PimSink sink) {
    this.family = family;
    this.config = config;
    this.random = random;
    this.reporter = new Reporter(requireNonNull(sink, "sink"));
    this.neighbors = new NeighborTable(reporter);
    this.flows = new FlowTracker(config, random.nextLong(), neighbors, sink, reporter);
    this.bfd = new BfdMonitor(family, config, discriminators, random, sink, reporter);
  }

  // Every input runs between begin and finish.

  void begin(long now) {
    this.now = now;
  }

  /** Works out what follows from an input, and gives the outputs in their promised order. */
  void finish() {
    Session running = session;
    if (running != null) {
      bfd.report(running);
      running.reconcile();
    }
    flows.installer().flush(now);
    if (running != null) {
      running.sendHello();
    }
    flows.asserts().sendDue(now);
    updateDrainStatus();
    pimDeadline = flows.earliest(now + Timer.IDLE);
    if (running != null) {
      pimDeadline = running.earliest(pimDeadline);
    }
    updateDeadline();
    reporter.flush(now);
  }

  /** Does as {@link #finish} after BFD's work, which most often changes nothing else. */
  void finishBfd() {
    if (reporter.hasEvents() || bfd.hasNews()) {
      finish();
    } else {
      updateDeadline();
    }
  }

  private void updateDeadline() {
    deadline = session == null ? pimDeadline : bfd.earliest(pimDeadline);
  }

  void advance(long now) {
    begin(now);
    bfd.advance(now);
    if (Timer.reached(now, pimDeadline) || session == null) {
      if (session != null) {
        session.advance();
      }
      flows.advance(now);
      finish();
    } else {
      finishBfd();
    }
  }

  long nextDeadline() {
    return deadline;
  }

  // Life cycle.

  void setEnabled(boolean enabled) {
    this.enabled = enabled;
    startOrStop();
  }

  void setAddresses(@Nullable InterfaceAddresses addresses) {
    this.addresses = addresses;
    if (session != null && addresses != null) {
      session.setAddresses(addresses);
    }
    startOrStop();
  }

  private void startOrStop() {
    if (enabled && addresses != null) {
      if (session == null) {
        session = new Session(this, addresses, random);
      }
    } else if (session != null) {
      Session ending = session;
      session = null;
      ending.stop();
    }
  }

  void reconfigure(PimConfig config) {
    this.config = config;
    flows.reconfigure(now, config);
    bfd.reconfigure(now, config, neighbors.all());
    if (session != null) {
      session.reconfigure();
    }
  }

  void setDraining(boolean draining) {
    this.draining = draining;
    flows.asserts().setDraining(now, draining);
    if (session != null) {
      session.reconfigureElection();
    }
  }

  private void updateDrainStatus() {
    DrainStatus status;
    if (!draining) {
      status = DrainStatus.IN_SERVICE;
    } else if (flows.ownership().isDr()) {
      status = DrainStatus.NO_SUCCESSOR;
    } else if (flows.installer().mayBeForwarding() || flows.ownership().isListed()) {
      status = DrainStatus.DRAINING;
    } else {
      status = DrainStatus.DRAINED;
    }
    if (status != drainStatus) {
      drainStatus = status;
      reporter.event(new PimEvent.DrainChanged(status));
    }
  }

  void ensureHelloSent(Address neighbor) {
    if (session != null) {
      session.hellos().ensureSentTo(now, neighbors.get(neighbor));
    }
  }

  void deleteNeighbor(Address neighbor, Reason.Cause cause) {
    if (session != null) {
      session.election().neighborLost(now, neighbor, cause);
    }
  }

  // State.

  long now() {
    return now;
  }

  AddressFamily family() {
    return family;
  }

  PimConfig config() {
    return config;
  }

  @Nullable InterfaceAddresses addresses() {
    return addresses;
  }

  @Nullable Session session() {
    return session;
  }

  Reporter reporter() {
    return reporter;
  }

  NeighborTable neighbors() {
    return neighbors;
  }

  FlowTracker flows() {
    return flows;
  }

  BfdMonitor bfd() {
    return bfd;
  }

  boolean isDraining() {
    return draining;
  }

  DrainStatus drainStatus() {
    return drainStatus;
  }

  Roles roles() {
    return session == null ? Roles.NONE : session.election().roles();
  }

  PimSnapshot snapshot(long now) {
    Session running = session;
    return new PimSnapshot(
        running != null,
        Optional.ofNullable(addresses),
        running != null ? running.election().advertisedPriority() : config.election().priority(),
        running != null ? running.generationId() : 0,
        running != null ? Optional.of(running.hellos().expiration(now)) : Optional.empty(),
        running != null && running.election().isWaiting(),
        roles(),
        flows.ownership().candidates(),
        drainStatus,
        running != null ? neighbors.snapshot(now, running.election()) : List.of(),
        bfd.sessions(),
        flows.installer().counts(),
        reporter.statistics());
  }
}
