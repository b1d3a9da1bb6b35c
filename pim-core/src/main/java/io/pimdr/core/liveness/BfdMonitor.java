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
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.BfdWire;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimSink;
import io.pimdr.core.Problem;
import io.pimdr.core.hello.Neighbor;
import io.pimdr.core.report.Reporter;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import io.pimdr.election.Roles;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Joins BFD to PIM: which sessions exist, and what their failure means (RFC 9186, RFC 5882). */
public final class BfdMonitor implements BfdSink {
  /** B6: how long the session of a neighbour that BFD failed is kept, in case it is heard again. */
  private static final long FAILURE_MEMORY = 300 * Timer.SECOND;

  /** What BFD has to tell PIM. */
  public interface Listener {
    /** A neighbour has failed. */
    void failed(Reason reason);

    /** We stalled for so long that the neighbours have deleted us (B5). */
    void stalled();

    /** We need to know whether a router lives: ask for Hellos (B6). */
    void askForHellos();
  }

  private final PimSink sink;
  private final Reporter reporter;
  private final BfdEngine engine;

  private boolean enabled;
  private BfdConfig config;
  private PimConfig.BfdHead headPolicy;

  private @Nullable Address source;
  private long now;

  private long advertised;
  private boolean headWithdrawn;

  /** While BFD is on: the neighbours, and those that it has failed. */
  private final Map<Address, Peer> peers = new LinkedHashMap<>();

  /**
   * When to forget each failed one, oldest first. Each holds a session, so the limit bounds them.
   */
  private final Map<Address, Long> failures = new LinkedHashMap<>();

  /** No peer's timer is earlier. */
  private final Timer peerCheck = new Timer();

  private final Coverage coverage;
  private boolean coverageStale;

  // How many of the fast path's packets the reporter has been told of.
  private long fastReceived;
  private long fastSent;

  // News for PIM. It waits for report(), as the engine may not be called from its sink.
  private final Queue<Reason> failed = new ArrayDeque<>(0);
  private boolean stalled;
  private boolean asking;

  public BfdMonitor(
      AddressFamily family,
      PimConfig config,
      BfdDiscriminators discriminators,
      RandomGenerator random,
      PimSink sink,
      Reporter reporter) {
    this.sink = sink;
    this.reporter = reporter;
    this.enabled = config.bfd().isPresent();
    this.config = config.bfd().orElse(BfdConfig.builder().build());
    this.headPolicy = config.bfdHead();
    this.coverage = new Coverage(reporter, peers.values());
    this.engine = BfdEngine.create(family, this.config, discriminators, random, this);
  }

  /** Closes every session, and opens new ones from this address if there is one. */
  public void bind(long now, @Nullable Address address, Collection<Neighbor> neighbors) {
    at(now).closeAll(now);
    source = address;
    advertised = 0;
    headWithdrawn = false;
    peers.clear();
    failures.clear();
    failed.clear();
    stalled = false;
    asking = false;
    openAll(now, neighbors);
  }

  public void reconfigure(long now, PimConfig next, Collection<Neighbor> neighbors) {
    BfdConfig.Mode before = config.mode();
    enabled = next.bfd().isPresent();
    config = next.bfd().orElse(config);
    headPolicy = next.bfdHead();
    for (Peer peer : List.copyOf(peers.values())) {
      if (!enabled || (peer.hasFailed() && config.mode() != before)) {
        remove(now, peer.address);
      }
    }
    at(now).reconfigure(now, config);
    openAll(now, neighbors);
  }

  /** Returns the neighbours whose silence would mean their death, for {@link #resume}. */
  public Set<Address> watched() {
    return peers.values().stream()
        .filter(Peer::owesSignsOfLife)
        .map(peer -> peer.address)
        .collect(Collectors.toUnmodifiableSet());
  }

  /**
   * Before a warm restart: says AdminDown to each point-to-point peer. {@link #bind} says it again,
   * as no later packet could make up for a lost one.
   */
  public void retire(long now) {
    peers.keySet().forEach(peer -> at(now).close(now, BfdSession.Type.POINT_TO_POINT, peer));
  }

  /** After a warm restart: the neighbours that we watched before it must be heard again. */
  public void resume(long now, Set<Address> watched) {
    for (Peer peer : peers.values()) {
      if (watched.contains(peer.address)) {
        peer.expect(now, config);
        follow(peer);
      }
    }
  }

  // Our head.

  /** Starts or withdraws our head, and returns whether option 39 has changed. */
  public boolean setServing(long now, boolean serving) {
    boolean wanted =
        enabled
            && config.mode() != BfdConfig.Mode.POINT_TO_POINT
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

  /** Takes a Hello that is not a repeat of its sender's last. */
  public void watch(long now, Neighbor neighbor) {
    if (!enabled) {
      return;
    }
    Peer peer = peers.computeIfAbsent(neighbor.address, unused -> new Peer(neighbor));
    boolean hadFailed = failures.remove(neighbor.address) != null;
    OptionalLong head = peer.neighbor.hello.bfdDiscriminator();
    boolean resumes = peer.hello(now, neighbor);
    boolean isNew = open(now, peer, head);
    if (isNew ? peer.answers() : resumes) {
      peer.expect(now, config);
    }
    if (hadFailed) {
      at(now).prompt(now, peer.address);
    }
    if (peer.isPaused()) {
      neighbor.markStale();
    }
    follow(peer);
    coverageStale |= coverage.concerns(peer);
  }

  private void openAll(long now, Collection<Neighbor> neighbors) {
    for (Neighbor neighbor : enabled ? neighbors : List.<Neighbor>of()) {
      Peer peer = peers.computeIfAbsent(neighbor.address, unused -> new Peer(neighbor));
      peer.neighbor = neighbor;
      open(now, peer, neighbor.hello.bfdDiscriminator());
    }
    coverageStale = true;
  }

  /**
   * Opens, replaces or closes the session that a neighbour's Hello calls for (B4), and returns
   * whether it is another than before. {@code formerHead} is option 39 of the Hello before.
   */
  private boolean open(long now, Peer peer, OptionalLong formerHead) {
    OptionalLong head = peer.neighbor.hello.bfdDiscriminator();
    BfdSession.Type type = typeFor(head.isPresent());
    // In auto mode a head that we give no head of our own can watch us only point-to-point.
    boolean pointToPoint =
        type == BfdSession.Type.POINT_TO_POINT
            || (config.mode() == BfdConfig.Mode.AUTO && headPolicy == PimConfig.BfdHead.NEVER);
    if (type != BfdSession.Type.MULTIPOINT_TAIL) {
      at(now).close(now, BfdSession.Type.MULTIPOINT_TAIL, peer.address);
    }
    if (!pointToPoint) {
      at(now).close(now, BfdSession.Type.POINT_TO_POINT, peer.address);
    }
    if (type == BfdSession.Type.MULTIPOINT_TAIL
        && !makeRoom(now, peer, () -> at(now).openTail(now, peer.address, head.getAsLong()))) {
      type = null;
    }
    if (pointToPoint
        && !makeRoom(now, peer, () -> at(now).openPointToPoint(now, peer.address))
        && type == BfdSession.Type.POINT_TO_POINT) {
      type = null;
    }
    boolean isNew =
        type != peer.type || (type == BfdSession.Type.MULTIPOINT_TAIL && !head.equals(formerHead));
    if (isNew) {
      peer.newSession(type);
    }
    return isNew;
  }

  private BfdSession.@Nullable Type typeFor(boolean isHead) {
    return switch (config.mode()) {
      case MULTIPOINT -> isHead ? BfdSession.Type.MULTIPOINT_TAIL : null;
      case POINT_TO_POINT -> BfdSession.Type.POINT_TO_POINT;
      case AUTO -> isHead ? BfdSession.Type.MULTIPOINT_TAIL : BfdSession.Type.POINT_TO_POINT;
    };
  }

  /**
   * Opens a session, at the cost of those kept for failed neighbours, and says whether it could.
   */
  private boolean makeRoom(long now, Peer peer, BooleanSupplier open) {
    while (!open.getAsBoolean()) {
      if (failures.isEmpty()) {
        reporter.notice(now, Problem.BFD_SESSION_LIMIT, peer.address);
        peer.neighbor.markStale();
        return false;
      }
      remove(now, failures.keySet().iterator().next());
    }
    return true;
  }

  public void neighborDown(long now, Reason reason) {
    Peer peer = peers.get(reason.router());
    if (peer != null && (reason.cause() == Cause.BFD_TIMEOUT || reason.cause() == Cause.BFD_DOWN)) {
      peer.fail();
      failures.put(peer.address, now + FAILURE_MEMORY);
      coverageStale = true;
    } else {
      remove(now, reason.router());
    }
  }

  /** Stops listening for a failed neighbour. */
  public void forget(long now, Address peer) {
    if (failures.containsKey(peer)) {
      remove(now, peer);
    }
  }

  public void forgetOldFailures(long now) {
    while (!failures.isEmpty() && Timer.reached(now, failures.values().iterator().next())) {
      remove(now, failures.keySet().iterator().next());
    }
  }

  private void remove(long now, Address address) {
    Peer peer = peers.remove(address);
    if (peer != null) {
      failures.remove(address);
      at(now).close(now, address);
      coverageStale |= coverage.concerns(peer);
    }
  }

  /** Says which routers the LAN would miss. */
  public void setRoles(Roles roles, Optional<DrlbList> candidates) {
    if (enabled) {
      coverageStale |= coverage.setRoles(roles, candidates);
    }
  }

  // Inputs.

  public @Nullable DiscardReason receive(
      long now, Address sender, int ttl, byte[] bytes, int offset, int length) {
    DiscardReason objection = at(now).receive(now, sender, ttl, bytes, offset, length).orElse(null);
    Peer peer = peers.get(sender);
    if (peer == null) {
      return objection;
    }
    if (objection == null) {
      boolean wasWatched = peer.isWatched();
      boolean wasPaused = peer.isPaused();
      peer.packet(now, bytes, offset, config.interval().toNanos());
      coverageStale |= peer.isWatched() != wasWatched || peer.isPaused() != wasPaused;
      heardFrom(now, peer);
    } else if (length >= BfdWire.HEADER_LENGTH) {
      coverageStale |= peer.state != BfdState.UP && peer.isWatched();
      peer.discarded(objection, !BfdWire.has(bytes, offset, BfdWire.MULTIPOINT));
    }
    return objection;
  }

  public void stateChanged(long now, BfdSession session, BfdState state) {
    at(now).stateChanged(now, session, state);
    Peer peer = peers.get(session.peer());
    if (peer != null && state == BfdState.UP) {
      heardFrom(now, peer);
    }
  }

  private void heardFrom(long now, Peer peer) {
    asking |= peer.askIfFailed(now);
    follow(peer);
  }

  public void advance(long now) {
    at(now).advance(now);
    if (peerCheck.expire(now)) {
      peers.values().forEach(peer -> advance(now, peer));
    }
  }

  private void advance(long now, Peer peer) {
    Peer.Step step = peer.advance(now, reporter.sent.hello);
    if (step == Peer.Step.ASK) {
      asking = true;
      peer.neighbor.markStale(); // Or we would not be told of an answer that is a mere repeat.
    } else if (step == Peer.Step.GIVE_UP) {
      failed.add(new Reason(peer.address, Cause.BFD_TIMEOUT));
    }
    follow(peer);
  }

  /** Takes note of a peer's timer. */
  private void follow(Peer peer) {
    peerCheck.setNoLaterThan(peer.earliest(now + Timer.IDLE));
  }

  public long earliest(long other) {
    return peerCheck.earliest(Timer.earlier(engine.nextDeadline(), other));
  }

  public List<BfdSessionStatus> sessions() {
    return engine.sessions();
  }

  /** Adds to the reporter's counts the packets that have bypassed us. */
  public void countFastPath() {
    long received = engine.receivedByFastPath();
    long sent = engine.sentByFastPath();
    reporter.received.bfd += received - fastReceived;
    reporter.sent.bfd += sent - fastSent;
    fastReceived = received;
    fastSent = sent;
  }

  /** Returns the engine, having noted the time for the calls that it makes back. */
  private BfdEngine at(long now) {
    this.now = now;
    return engine;
  }

  // Outputs.

  public boolean hasNews() {
    return stalled || asking || coverageStale || !failed.isEmpty();
  }

  public void report(Listener listener) {
    for (Reason reason = failed.poll(); reason != null; reason = failed.poll()) {
      listener.failed(reason);
    }
    if (stalled) {
      listener.stalled();
    }
    if (asking) {
      listener.askForHellos();
    }
    stalled = false;
    asking = false;
  }

  /** Call it once the roles are up to date. */
  public void reviewCoverage(long now) {
    if (coverageStale) {
      coverageStale = false;
      coverage.review(now, config);
    }
  }

  @Override
  public void sessionChanged(BfdEvent event) {
    reporter.event(new PimEvent.BfdChanged(event));
    Peer peer = peers.get(event.session().peer());
    if (peer != null) {
      peer.sessionChanged(now, event);
      follow(peer);
      coverageStale = true;
    }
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
