package io.pimdr.core.hello;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.internal.Timer;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.report.Reporter;
import io.pimdr.core.restart.SavedState;
import io.pimdr.election.Advertisement;
import io.pimdr.election.ElectionConfig;
import io.pimdr.election.ElectionEngine;
import io.pimdr.election.ElectionSink;
import io.pimdr.election.Reason;
import io.pimdr.election.Reason.Cause;
import io.pimdr.election.Roles;
import io.pimdr.election.internal.HelloTimers;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One life of an interface on its LAN, under one generation ID: the Hellos that it hears and sends,
 * and the election that follows from them.
 */
public final class Adjacencies implements ElectionSink {
  /** Hears of neighbours. It must give the adjacencies no input. */
  public interface Listener {
    /** A neighbour has appeared or restarted. */
    void appeared(Neighbor neighbor);

    /** A neighbour's Hello is new, or is not a repeat of its last. */
    void heard(Neighbor neighbor);

    /** What a neighbour has said of its forwarding may no longer be true. */
    void changedRole(Address neighbor);

    void deleted(Reason reason);
  }

  /** What we have to offer, beyond our settings. */
  public record Standing(boolean draining, boolean uplinkDown) {
    public boolean isUnwilling() {
      return draining || uplinkDown;
    }
  }

  private final NeighborTable neighbors;
  private final Reporter reporter;
  private final Listener listener;
  private final ElectionEngine election;
  private final HelloScheduler hellos;
  private final HelloTimers timers;
  private final long generationId;

  private PimConfig config;
  private InterfaceAddresses addresses;
  private Standing standing;
  private long now;
  private boolean news = true;

  /** Starts cold, or goes on from a saved state. */
  public Adjacencies(
      long now,
      PimConfig config,
      InterfaceAddresses addresses,
      Standing standing,
      @Nullable SavedState saved,
      RandomGenerator random,
      NeighborTable neighbors,
      Reporter reporter,
      Listener listener) {
    this.now = now;
    this.config = config;
    this.addresses = addresses;
    this.standing = standing;
    this.neighbors = neighbors;
    this.reporter = reporter;
    this.listener = listener;
    this.generationId =
        saved != null ? saved.generationId() : Integer.toUnsignedLong(random.nextInt());
    Address self = addresses.primary();
    reviewClaims();
    boolean resumes = saved != null && saved.settled() && !config.passive();
    this.election =
        saved != null && resumes
            ? ElectionEngine.resume(now, self, electionConfig(), this, saved.isDr(), restore(saved))
            : ElectionEngine.start(now, self, electionConfig(), this);
    this.hellos = new HelloScheduler(now, self, config, random, reporter, election::helloSent);
    this.timers = hellos.timers();
    if (resumes) {
      timers.request(now);
      timers.announce(now);
    } else if (election.isWaiting() && config.serveWhileWaiting()) {
      hellos.introduce(now);
    }
    if (!election.isWaiting()) {
      rolesChanged(election.roles(), new Reason(self, Cause.STARTED));
    }
  }

  private List<Advertisement> restore(SavedState saved) {
    saved
        .neighbors()
        .forEach(
            (address, hello) -> {
              if (objectionTo(address) == null) {
                Neighbor neighbor = new Neighbor(address, hello, new byte[0], config);
                neighbor.upSince = now;
                neighbors.put(now, neighbor);
                reporter.event(new PimEvent.NeighborUp(new Reason(address, Cause.APPEARED)));
              }
            });
    // A neighbour that was dead already must not get a whole holdtime again.
    return neighbors.all().stream()
        .map(
            each ->
                each.advertisement.withHoldtime(
                    requireNonNull(saved.secondsLeft().get(each.address))))
        .toList();
  }

  public SavedState save(
      long now,
      long wallClockMillis,
      int downtimeMillis,
      Set<Address> watched,
      SavedState.Numbers numbers) {
    Map<Address, Hello> known = new LinkedHashMap<>();
    Map<Address, Integer> secondsLeft = new LinkedHashMap<>();
    for (Neighbor neighbor : neighbors.all()) {
      known.put(neighbor.address, neighbor.hello);
      secondsLeft.put(
          neighbor.address,
          election
              .expiration(now, neighbor.address)
              .map(left -> (int) Math.min(left.toSeconds() + 1, Holdtime.FOREVER - 1))
              .orElse(Holdtime.FOREVER));
    }
    return new SavedState(
        SavedState.identityOf(addresses.primary(), config),
        wallClockMillis,
        downtimeMillis,
        generationId,
        !election.isWaiting(),
        election.roles().isDr(addresses.primary()),
        standing.draining(),
        known,
        secondsLeft,
        watched,
        numbers);
  }

  /** Sends our last Hello: with holdtime 0 for good, or with a longer one until a warm restart. */
  public void sayFarewell(long now, int holdtime) {
    hellos.sayFarewell(now, holdtime);
  }

  public void end(long now) {
    this.now = now;
    for (Neighbor neighbor : List.copyOf(neighbors.all())) {
      neighborDown(new Reason(neighbor.address, Cause.INTERFACE_DOWN));
    }
    if (!election.isWaiting()) {
      rolesChanged(Roles.NONE, new Reason(addresses.primary(), Cause.STOPPED));
    }
  }

  // Local changes.

  public void setAddresses(long now, InterfaceAddresses next) {
    this.now = now;
    boolean moved = !next.primary().equals(addresses.primary());
    addresses = next;
    reviewClaims();
    deleteUnacceptableNeighbors();
    if (moved) {
      hellos.changeSource(now, next.primary());
      election.changeAddress(now, next.primary());
    }
    news = true;
  }

  public void reconfigure(long now, PimConfig config) {
    this.now = now;
    this.config = config;
    hellos.reconfigure(now, config);
    reviewClaims();
    deleteUnacceptableNeighbors();
    // What we read from a Hello depends on the option types in our settings.
    for (Neighbor old : List.copyOf(neighbors.all())) {
      store(new Neighbor(old.address, old.hello, new byte[0], config), old);
    }
    setStanding(now, standing);
  }

  private void reviewClaims() {
    if (neighbors.setWeClaim(HelloBuilder.hasRoomForClaims(config, addresses))) {
      neighbors.all().forEach(neighbor -> listener.changedRole(neighbor.address));
    }
  }

  public void setStanding(long now, Standing standing) {
    this.now = now;
    this.standing = standing;
    election.reconfigure(now, electionConfig());
    news = true;
  }

  private ElectionConfig electionConfig() {
    ElectionConfig.Builder election = config.election().toBuilder();
    if (config.passive()) {
      election.sticky(false).startupDelay(Duration.ZERO);
    }
    return (standing.isUnwilling() ? election.priority(0) : election).build();
  }

  /** Returns why we would take no packet from this sender, or null. */
  public @Nullable DiscardReason objectionTo(Address sender) {
    if (sender.equals(addresses.primary())) {
      return DiscardReason.OWN_ADDRESS;
    }
    if (!isOnLink(sender)) {
      return DiscardReason.OFF_LINK;
    }
    return !config.passive() && config.neighborFilter().test(sender)
        ? null
        : DiscardReason.FILTERED;
  }

  private boolean isOnLink(Address sender) {
    if (sender.isZero()
        || sender.isMulticast()
        || (sender.family() == AddressFamily.IPV6 && !sender.isLinkLocal())) {
      return false;
    }
    // An unnumbered link has no subnet that could hold a neighbour.
    return addresses.prefixLength() == 8 * sender.family().addressLength()
        || addresses.primary().sharesPrefix(sender, addresses.prefixLength())
        || addresses.subnets().stream().anyMatch(subnet -> subnet.contains(sender));
  }

  private void deleteUnacceptableNeighbors() {
    for (Neighbor neighbor : List.copyOf(neighbors.all())) {
      if (objectionTo(neighbor.address) != null) {
        election.neighborLost(now, neighbor.address, Cause.REFUSED);
      }
    }
  }

  // Neighbours.

  /** Takes a Hello that is not a repeat of its sender's last. */
  public void helloChanged(long now, Neighbor neighbor, boolean requestsHello) {
    this.now = now;
    if (requestsHello) {
      timers.answer(now);
    }
    store(neighbor, neighbors.get(neighbor.address));
    neighbor.heardAt = now;
    election.helloReceived(now, neighbor.advertisement);
    listener.heard(neighbor);
  }

  private void store(Neighbor neighbor, @Nullable Neighbor previous) {
    neighbors.put(now, neighbor);
    if (previous != null) {
      neighbor.heardAt = previous.heardAt;
      neighbor.upSince = previous.upSince;
      neighbor.hellosSentBefore = previous.hellosSentBefore;
      if (!neighbor.standsBy(previous)) {
        listener.changedRole(neighbor.address);
      }
      if (!neighbor.hello.equals(previous.hello)) {
        reporter.event(new PimEvent.NeighborChanged(neighbor.address, neighbor.hello));
      }
    }
    news = true;
  }

  public void helloRefreshed(long now, Neighbor neighbor) {
    this.now = now;
    neighbor.heardAt = now;
    election.helloReceived(now, neighbor.advertisement);
  }

  public void delete(long now, Address neighbor, Cause cause) {
    this.now = now;
    election.neighborLost(now, neighbor, cause);
  }

  @Override
  public void neighborUp(Reason reason) {
    Neighbor neighbor = requireNonNull(neighbors.get(reason.router()));
    neighbor.upSince = now;
    hellos.greet(now, neighbor);
    listener.appeared(neighbor);

    reporter.event(new PimEvent.NeighborUp(reason));
  }

  @Override
  public void neighborDown(Reason reason) {
    neighbors.remove(reason.router());
    listener.deleted(reason);

    reporter.event(new PimEvent.NeighborDown(reason));
    news = true;
  }

  @Override
  public void rolesChanged(Roles roles, Reason reason) {
    reporter.event(new PimEvent.RolesChanged(roles, reason));
    news = true;
  }

  @Override
  public void listened() {
    news = true;
  }

  @Override
  public void helloNeeded() {
    timers.announce(now);
    news = true;
  }

  // What follows.

  /** Whether the roles, the neighbours or our own settings may have changed. */
  public boolean hasNews() {
    return news;
  }

  public void clearNews() {
    news = false;
  }

  /** Sets what our Hello says. {@code discriminator} is that of our BFD head, or 0. */
  public void composeHello(long now, @Nullable DrlbList candidates, long discriminator) {
    hellos.setHello(
        now,
        HelloBuilder.build(
            config, addresses, generationId, election, candidates, standing, discriminator));
  }

  /**
   * Sends the Hello that is due, and returns whether it was the repeat of our first.
   *
   * @param awaitsTree whether we have flows or may be about to, and no tree yet
   */
  public boolean sendHello(long now, boolean awaitsTree) {
    return hellos.sendDue(now, awaitsTree);
  }

  public void announce(long now) {
    timers.announce(now);
  }

  public void requestHellos(long now) {
    timers.request(now);
  }

  public void ensureHelloSent(long now, Address neighbor) {
    hellos.ensureSentTo(now, neighbors.get(neighbor));
  }

  public boolean isAnnounced() {
    return hellos.isAnnounced();
  }

  public Duration helloExpiration(long now) {
    return timers.expiration(now);
  }

  public void advance(long now) {
    this.now = now;
    boolean wasDelaying = election.isInStartupDelay();
    election.advance(now);
    news |= wasDelaying != election.isInStartupDelay();
    timers.advance(now);
  }

  public long earliest(long other) {
    return hellos.earliest(Timer.earlier(election.nextDeadline(), other));
  }

  /** Returns the election, for questions. */
  public ElectionEngine election() {
    return election;
  }

  /** Returns what Asserts and claims go through, as a Hello must precede or carry them. */
  public HelloScheduler hellos() {
    return hellos;
  }

  public long generationId() {
    return generationId;
  }
}
