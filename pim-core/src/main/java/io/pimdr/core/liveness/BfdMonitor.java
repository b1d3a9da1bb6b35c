package io.pimdr.core.liveness;

import static java.util.Objects.requireNonNull;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.bfd.BfdEngine;
import io.pimdr.bfd.BfdEvent;
import io.pimdr.bfd.BfdSession;
import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.bfd.BfdSink;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimSink;
import io.pimdr.core.Problem;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Joins BFD to PIM: which sessions exist, and what their failure means (RFC 9186, RFC 5882). */
public final class BfdMonitor implements BfdSink {
  // B6: the session of a neighbour that BFD failed is kept for a while. If it hears the neighbour
  // again, the LAN was only cut, and we ask for Hellos rather than wait a period for them.
  private static final long FAILURE_MEMORY = 300 * Timer.SECOND;
  private static final long REQUEST_INTERVAL = 300 * Timer.MILLISECOND;
  private static final int REQUESTS_PER_FAILURE = 20;

  /** What BFD has to tell PIM. */
  public interface Listener {
    /** A neighbour has failed. */
    void failed(Reason reason);

    /** We stalled for so long that the neighbours have deleted us (B5). */
    void stalled();

    /** A neighbour that had failed is heard again (B6). */
    void revived();
  }

  private static final class Failure {
    final long forgetAt;
    int requests;

    Failure(long forgetAt) {
      this.forgetAt = forgetAt;
    }
  }

  private final PimSink sink;
  private final Reporter reporter;
  private final BfdEngine engine;

  private BfdConfig.@Nullable Mode mode;
  private PimConfig.BfdHead headPolicy;

  private @Nullable Address source;
  private long now;

  private long advertised;
  private boolean headWithdrawn;

  /** Oldest first. Each holds a session, so the session limit bounds them. */
  private final Map<Address, Failure> failures = new LinkedHashMap<>();

  private final Timer requestLimit = new Timer();

  // News for PIM. It waits for report(), as the engine may not be called from its sink.
  private final Queue<Reason> failed = new ArrayDeque<>(0);
  private boolean stalled;
  private boolean revived;

  public BfdMonitor(
      AddressFamily family,
      PimConfig config,
      BfdDiscriminators discriminators,
      RandomGenerator random,
      PimSink sink,
      Reporter reporter) {
    this.sink = sink;
    this.reporter = reporter;
    BfdConfig bfd = config.bfd().orElse(BfdConfig.builder().build());
    this.mode = config.bfd().map(BfdConfig::mode).orElse(null);
    this.headPolicy = config.bfdHead();

    this.engine = BfdEngine.create(family, bfd, discriminators, random, this);
  }

  /** Closes every session, and opens new ones from this address if there is one. */
  public void bind(long now, @Nullable Address address, Collection<Neighbor> neighbors) {
    at(now).closeAll(now);
    source = address;
    advertised = 0;
    headWithdrawn = false;
    failures.clear();
    failed.clear();
    stalled = false;
    neighbors.forEach(neighbor -> watch(now, neighbor));
  }

  public void reconfigure(long now, PimConfig config, Collection<Neighbor> neighbors) {
    BfdConfig.Mode before = mode;
    mode = config.bfd().map(BfdConfig::mode).orElse(null);
    headPolicy = config.bfdHead();
    if (mode != before) {
      List.copyOf(failures.keySet()).forEach(peer -> forget(now, peer));
      neighbors.forEach(neighbor -> at(now).close(now, neighbor.address));
    }
    if (config.bfd().isPresent()) {

      at(now).reconfigure(now, config.bfd().get());
    }
    neighbors.forEach(neighbor -> watch(now, neighbor));
  }

  // Our head.

  /** Starts or withdraws our head, and returns whether option 39 has changed. */
  public boolean setServing(long now, boolean serving) {
    boolean wanted =
        mode == BfdConfig.Mode.MULTIPOINT
            && source != null
            && (headPolicy == PimConfig.BfdHead.ALWAYS
                || (headPolicy == PimConfig.BfdHead.IN_ROLE && serving));
    if (wanted == (advertised != 0)) {
      return false;
    }
    advertised = wanted ? at(now).startHead(now) : 0;
    headWithdrawn = !wanted;
    return true;
  }

  public long advertisedDiscriminator() {
    return advertised;
  }

  /** B3: a head stops only after the Hello that withdraws option 39 has gone out. */
  public void helloAnnounced(long now) {
    if (headWithdrawn) {
      headWithdrawn = false;
      at(now).stopHead(now);
    }
  }

  // The neighbours' sessions.

  /** Opens, replaces or closes the session that this Hello calls for (B4). */
  public void watch(long now, Neighbor neighbor) {
    failures.remove(neighbor.address);
    while (mode != null && !open(now, neighbor)) {
      if (failures.isEmpty()) {
        reporter.notice(now, Problem.BFD_SESSION_LIMIT, neighbor.address);
        neighbor.markStale();
        return;
      }
      forget(now, failures.keySet().iterator().next());
    }
  }

  private boolean open(long now, Neighbor neighbor) {
    if (mode == BfdConfig.Mode.POINT_TO_POINT) {
      return at(now).openPointToPoint(now, neighbor.address);
    }
    OptionalLong discriminator = neighbor.hello.bfdDiscriminator();
    if (discriminator.isPresent()) {
      return at(now).openTail(now, neighbor.address, discriminator.getAsLong());
    }
    at(now).close(now, neighbor.address);
    return true;
  }

  public void neighborDown(long now, Reason reason) {
    if (reason.cause() == Cause.BFD_TIMEOUT || reason.cause() == Cause.BFD_DOWN) {
      failures.put(reason.router(), new Failure(now + FAILURE_MEMORY));
    } else {
      at(now).close(now, reason.router());
    }
  }

  /** Stops listening for a failed neighbour. */
  public void forget(long now, Address peer) {
    if (failures.remove(peer) != null) {
      at(now).close(now, peer);
    }
  }

  public void forgetOldFailures(long now) {
    while (!failures.isEmpty()
        && Timer.reached(now, failures.values().iterator().next().forgetAt)) {
      forget(now, failures.keySet().iterator().next());
    }
  }

  // Inputs.

  public @Nullable DiscardReason receive(
      long now, Address sender, int ttl, byte[] bytes, int offset, int length) {
    DiscardReason objection = at(now).receive(now, sender, ttl, bytes, offset, length).orElse(null);
    if (objection == null) {
      heardFrom(sender);
    }
    return objection;
  }

  public void stateChanged(long now, BfdSession session, BfdState state) {
    at(now).stateChanged(now, session, state);
    if (state == BfdState.UP) {
      heardFrom(session.peer());
    }
  }

  private void heardFrom(Address peer) {
    Failure failure = failures.isEmpty() ? null : failures.get(peer);
    if (failure != null
        && failure.requests < REQUESTS_PER_FAILURE
        && !requestLimit.isPending(now)) {
      failure.requests++;
      requestLimit.set(now + REQUEST_INTERVAL);
      revived = true;
    }
  }

  public void advance(long now) {
    at(now).advance(now);
  }

  public long earliest(long other) {
    return Timer.earlier(engine.nextDeadline(), other);
  }

  public List<BfdSessionStatus> sessions() {
    return engine.sessions();
  }

  /** Returns the engine, having noted the time for the calls that it makes back. */
  private BfdEngine at(long now) {
    this.now = now;
    return engine;
  }

  // Outputs.

  public boolean hasNews() {
    return stalled || revived || !failed.isEmpty();
  }

  public void report(Listener listener) {
    for (Reason reason = failed.poll(); reason != null; reason = failed.poll()) {
      listener.failed(reason);
    }
    if (stalled) {
      listener.stalled();
    }
    if (revived) {
      listener.revived();
    }
    stalled = false;
    revived = false;
  }

  @Override
  public void sessionChanged(BfdEvent event) {
    reporter.event(new PimEvent.BfdChanged(event));
    if (event.peerFailed()) {
      boolean timedOut = event.cause() == BfdEvent.Cause.DETECTION_TIME_EXPIRED;
      failed.add(new Reason(event.session().peer(), timedOut ? Cause.BFD_TIMEOUT : Cause.BFD_DOWN));
    }
  }

  @Override
  public void stalled() {
    stalled = true;
  }

  @Override
  public void send(Address destination, int sourcePort, byte[] packet, int length) {
    try {
      if (sink.sendBfd(requireNonNull(source), destination, sourcePort, packet, length)) {
        reporter.sent.bfd++;
      } else {
        reporter.notice(now, Problem.SEND_FAILED, "BFD");
      }
    } catch (RuntimeException e) {
      reporter.notice(now, Problem.SEND_FAILED, "BFD", e);
    }
  }

  @Override
  public void openSession(BfdSession session) {
    offload(session, () -> sink.openBfdSession(requireNonNull(source), session));
  }

  @Override
  public void closeSession(BfdSession session) {
    offload(session, () -> sink.closeBfdSession(session));
  }

  private void offload(BfdSession session, Runnable call) {
    try {
      call.run();
    } catch (RuntimeException e) {
      reporter.notice(now, Problem.OFFLOAD_FAILED, session, e);
    }
  }
}
