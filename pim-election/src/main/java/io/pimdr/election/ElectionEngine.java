package io.pimdr.election;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.internal.CallGuard;
import io.pimdr.codec.internal.Check;
import io.pimdr.codec.internal.Timer;
import io.pimdr.election.Reason.Cause;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One router's part in the election on one interface: its neighbours, its wait and its roles. The
 * host parses and sends Hellos, and this says what to put in them. {@link ElectionDriver} also says
 * when.
 *
 * <p>Time is nanoseconds from any origin, and may wrap. Call {@link #advance} at {@link
 * #nextDeadline()}; early and repeated calls are harmless. Only {@code advance} runs timers, so
 * give the engine the Hellos that have arrived first.
 *
 * <p>Not thread-safe. A Hello that changes nothing allocates nothing; any other input costs time
 * linear in the number of neighbours.
 */
public final class ElectionEngine {
  private final ElectionSink sink;
  private final CallGuard guard = new CallGuard();
  private final Neighbors neighbors = new Neighbors();
  private final Startup startup;
  private final AdvertisedPriority advertised;

  private ElectionConfig config;
  private Address self;
  private Roles roles = Roles.NONE;
  private boolean isDr;
  private long priority;
  private long lastAdvance;

  private ElectionEngine(long now, Address self, ElectionConfig config, ElectionSink sink) {
    this.self = Check.unicast("address", self);
    this.config = config;
    this.sink = requireNonNull(sink, "sink");
    this.startup = new Startup(now);
    this.advertised = new AdvertisedPriority(now, config);
    this.lastAdvance = now;
  }

  /**
   * {@return a running engine for the router with this primary address} It is waiting, or with the
   * sticky election off it is DR, as {@link #roles()} shows. The sink hears of changes from there.
   */
  public static ElectionEngine start(
      long now, Address self, ElectionConfig config, ElectionSink sink) {
    ElectionEngine engine = new ElectionEngine(now, self, config, sink);
    engine.elect(false);
    return engine;
  }

  /**
   * {@return an engine that goes on where a settled one left off, after a restart that the
   * neighbours did not notice} It does not wait, and the sink hears of changes from there.
   *
   * @param wasDr whether we held the role
   * @param neighbors as {@link #neighbors()} gave them; each gets its whole holdtime
   */
  public static ElectionEngine resume(
      long now,
      Address self,
      ElectionConfig config,
      ElectionSink sink,
      boolean wasDr,
      List<Advertisement> neighbors) {
    ElectionEngine engine = new ElectionEngine(now, self, config, sink);
    for (Advertisement hello : neighbors) {
      Check.family("neighbor", hello.address(), self.family());
      engine.neighbors.put(now, hello, hello.holdtimeNanos(config.defaultHoldtime()));
    }
    engine.startup.settle();
    engine.advertised.settle();
    engine.isDr = wasDr;
    engine.elect(false);
    return engine;
  }

  /**
   * Takes a neighbour's Hello.
   *
   * @return false if it is refused: the neighbour limit is reached, or its source is ours or not
   *     unicast
   */
  public boolean helloReceived(long now, Advertisement hello) {
    guard.enter();
    try {
      // While we wait, even a repeat can be news (E4).
      return (!startup.isWaiting() && neighbors.refresh(now, hello)) || read(now, hello);
    } finally {
      guard.exit();
    }
  }

  private boolean read(long now, Advertisement hello) {
    Address sender = Check.family("sender", hello.address(), self.family());
    if (sender.equals(self) || sender.isZero() || sender.isMulticast()) {
      return false;
    }
    if (hello.isGoodbye()) {
      delete(new Reason(sender, Cause.GOODBYE));
      return true;
    }
    if (neighbors.size() >= config.maxNeighbors() && neighbors.get(sender) == null) {
      return false;
    }
    Advertisement previous =
        neighbors.put(now, hello, hello.holdtimeNanos(config.defaultHoldtime()));
    boolean namesUs = startup.helloReceived(now, hello, self);
    if (namesUs || !hello.equals(previous)) {
      helloChanged(previous, hello);
    }
    return true;
  }

  private void helloChanged(@Nullable Advertisement previous, Advertisement hello) {
    Reason reason = new Reason(hello.address(), whatChanged(previous, hello));
    Outcome before = outcome();
    elect(false);
    boolean isNew = reason.cause() == Cause.APPEARED || reason.cause() == Cause.RESTARTED;
    if (isNew) {
      sink.neighborUp(reason);
    }
    // E7: a rival claimant gives way only when it hears us.
    boolean newClaim = hello.claimsDr() && (isNew || previous == null || !previous.claimsDr());
    publish(before, reason, newClaim && isDr);
  }

  private static Cause whatChanged(@Nullable Advertisement previous, Advertisement hello) {
    if (previous == null) {
      return Cause.APPEARED;
    } else if (hello.isRestartOf(previous)) {
      return Cause.RESTARTED;
    } else if (!hello.priority().equals(previous.priority())) {
      return Cause.PRIORITY_CHANGED;
    } else if (hello.claimsDr() && !previous.claimsDr()) {
      return Cause.CLAIMED;
    }
    return previous.isWaiting() && hello.isSettled() ? Cause.SETTLED : Cause.VIEW_CHANGED;
  }

  /**
   * Notes that the host sent a Hello. Only neighbours that can have heard us may elect us (ruling
   * E4). It causes no output, so the sink may call it.
   */
  public void helloSent(long now) {
    startup.helloSent(now, advertised.isDelaying());
    advertised.helloSent(now);
  }

  /**
   * Deletes a neighbour that is known to be gone, such as by BFD. A stranger changes nothing.
   *
   * @param cause a way to lose one, such as {@link Cause#BFD_TIMEOUT}
   */
  public void neighborLost(long now, Address neighbor, Cause cause) {
    Check.family("neighbor", neighbor, self.family());
    checkArgument(cause.isLoss(), "cause is %s; it must be a way to lose a neighbour", cause);
    guard.run(() -> delete(new Reason(neighbor, cause)));
  }

  /** Changes the settings. The wait and the start-up delay still count from the start. */
  public void reconfigure(long now, ElectionConfig config) {
    Cause cause =
        config.priority() != this.config.priority() ? Cause.PRIORITY_CHANGED : Cause.RECONFIGURED;
    guard.run(
        () -> {
          this.config = config;
          update(new Reason(self, cause), false);
        });
  }

  /** Changes our primary address. A DR goes on claiming the role under its new address. */
  public void changeAddress(long now, Address address) {
    Check.unicast("address", Check.family("address", address, self.family()));
    guard.run(
        () -> {
          self = address;
          startup.addressChanged();
          if (!delete(new Reason(address, Cause.REFUSED))) {
            update(new Reason(address, Cause.ADDRESS_CHANGED), false);
          }
        });
  }

  /** Runs the timers that are due. */
  public void advance(long now) {
    guard.enter();
    try {
      lastAdvance = now;
      List<Address> expired = neighbors.expire(now);
      if (!expired.isEmpty()) {
        deleted(expired, Cause.HOLDTIME_EXPIRED);
      }
      if (advertised.advance(now, config)) {
        update(new Reason(self, Cause.STARTUP_ENDED), false);
      }
      if (startup.endListening(now)) {
        sink.listened();
      }
      if (startup.isDue(now, config)) {
        update(new Reason(self, Cause.WAIT_ENDED), true);
      }
    } finally {
      guard.exit();
    }
  }

  /** {@return when to call {@link #advance} next} Any input can bring it forward. */
  public long nextDeadline() {
    long deadline = neighbors.earliest(lastAdvance + Timer.IDLE);
    return startup.earliest(advertised.earliest(deadline, config), config);
  }

  /**
   * {@return the DR and BDR} With the sticky election on, send them as options 37 and 38 in either
   * mode, and the zero address for one that is empty.
   */
  public Roles roles() {
    return roles;
  }

  /**
   * {@return the router that should forward and register} Once we have settled, that is the DR.
   * While we wait, it is whoever claims the role. If nobody has 300 ms after our first Hello, it is
   * the best of us and the neighbours that serve a LAN while they wait. It may change with any
   * input.
   *
   * @param servesWhileWaiting tells which neighbours do; if in doubt say no, and Asserts will
   *     decide
   */
  public Optional<Address> actingDr(Predicate<Address> servesWhileWaiting) {
    if (!startup.isWaiting()) {
      return roles.dr();
    }
    List<Advertisement> routers = neighbors.advertisements();
    routers.add(Advertisement.own(self, priority, Advertisement.Standing.WAITING));
    Election election = new Election(routers);
    Advertisement acting = election.bestClaimant();
    if (acting == null) {
      // A DR at priority 0 goes on forwarding until its successor claims the role.
      acting = election.best(Advertisement::claimsDr);
    }
    if (acting == null && startup.hasListened()) {
      acting =
          election.best(
              router -> router.address().equals(self) || servesWhileWaiting.test(router.address()));
    }
    return Optional.ofNullable(acting).map(Advertisement::address);
  }

  /** {@return the priority to send as option 19} */
  public long advertisedPriority() {
    return priority;
  }

  /** {@return whether we are still waiting, and take no part in the election (ruling E1)} */
  public boolean isWaiting() {
    return startup.isWaiting();
  }

  /** {@return whether the start-up delay is running, during which the host should build trees} */
  public boolean isInStartupDelay() {
    return advertised.isDelaying();
  }

  /** {@return each neighbour's latest Hello, oldest neighbour first} */
  public List<Advertisement> neighbors() {
    return List.copyOf(neighbors.advertisements());
  }

  /** {@return the rest of a neighbour's holdtime; empty for a stranger or if it never ends} */
  public Optional<Duration> expiration(long now, Address neighbor) {
    return neighbors.expiration(now, neighbor);
  }

  private boolean delete(Reason reason) {
    boolean known = neighbors.remove(reason.router());
    if (known) {
      deleted(List.of(reason.router()), reason.cause());
    }
    return known;
  }

  /** One election for all of them, so that no router that is already gone is elected. */
  private void deleted(List<Address> gone, Cause cause) {
    Outcome before = outcome();
    gone.forEach(startup::neighborDeleted);
    elect(false);
    gone.forEach(router -> sink.neighborDown(new Reason(router, cause)));
    Address culprit =
        before
            .roles
            .dr()
            .filter(gone::contains)
            .or(before.roles::bdr)
            .filter(gone::contains)
            .orElse(gone.get(0));
    publish(before, new Reason(culprit, cause), false);
  }

  private void update(Reason reason, boolean waitEnded) {
    Outcome before = outcome();
    elect(waitEnded);
    publish(before, reason, false);
  }

  private void elect(boolean waitEnded) {
    advertised.endDelayIfPointless(neighbors, self, config);
    // Winning or losing the role moves a sticky priority, which can change the BDR: elect again.
    do {
      priority = advertised.value(config, isDr);
      roles = startup.elect(neighbors, self, priority, config.sticky(), isDr, waitEnded);
      isDr = roles.isDr(self);
    } while (priority != advertised.value(config, isDr));
  }

  /** What our Hello says of the election. */
  private record Outcome(Roles roles, long priority) {}

  private Outcome outcome() {
    return new Outcome(roles, priority);
  }

  private void publish(Outcome before, Reason reason, boolean challenged) {
    if (!roles.equals(before.roles)) {
      sink.rolesChanged(roles, reason);
    }
    boolean namesOthers =
        !roles.dr().equals(before.roles.dr()) || !roles.bdr().equals(before.roles.bdr());
    if (priority != before.priority || (config.sticky() && namesOthers) || challenged) {
      sink.helloNeeded();
    }
  }
}
