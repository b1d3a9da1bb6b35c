package io.pimdr.election;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.internal.CallGuard;
import io.pimdr.codec.internal.Check;
import io.pimdr.codec.internal.Timer;
import io.pimdr.election.internal.HelloTimers;
import io.pimdr.election.internal.RoleOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * An {@link ElectionEngine} that also decides when to send a Hello and what is in it, so that a
 * host has no duty that it could forget in silence. The host passes on the Hellos that it hears,
 * sends those that it is given, and calls {@link #advance} at {@link #nextDeadline()}.
 *
 * <p>Not thread-safe. Time is as for the engine.
 */
public final class ElectionDriver {
  private static final Duration TRIGGERED_HELLO_DELAY = Duration.ofSeconds(5);

  /** Takes the driver's outputs. It must give the driver no input. */
  @FunctionalInterface
  public interface Host {
    /** Sends a Hello with these options, and any of the host's own. */
    void sendHello(List<HelloOption> options);

    /** Starts or stops forwarding and registering for the LAN. At first, do not. */
    default void serve(boolean serving) {}

    /** The DR, the BDR or the mode changed. If we start as DR, this says so too. */
    default void rolesChanged(Roles roles, Reason reason) {}
  }

  private final CallGuard guard = new CallGuard();
  private final Address self;
  private final Host host;
  private final int holdtime;
  private final long generationId;
  private final HelloTimers timers;
  private final ElectionEngine engine;
  private boolean sticky;
  private boolean serving;
  private boolean stopped;
  private long now;

  private ElectionDriver(
      long now,
      Address self,
      ElectionConfig config,
      Duration period,
      RandomGenerator random,
      Host host) {
    this.now = now;
    this.self = self;
    this.host = requireNonNull(host, "host");
    this.sticky = config.sticky();
    this.holdtime = (int) period.multipliedBy(7).dividedBy(2).toSeconds();
    this.generationId = Integer.toUnsignedLong(random.nextInt());
    this.timers = new HelloTimers(now, period, TRIGGERED_HELLO_DELAY, random);
    this.engine = ElectionEngine.start(now, self, config, new Sink());
  }

  /**
   * {@return a running driver for the router with this primary address}
   *
   * @param helloPeriod from 1 s to 5 hours; RFC 7761's is 30 s. The holdtime is 3.5 times it.
   * @param random for jitter and the generation ID; seed it differently at each boot
   */
  public static ElectionDriver start(
      long now,
      Address self,
      ElectionConfig config,
      Duration helloPeriod,
      RandomGenerator random,
      Host host) {
    Check.range("helloPeriod", helloPeriod, Duration.ofSeconds(1), Duration.ofHours(5));
    ElectionDriver driver = new ElectionDriver(now, self, config, helloPeriod, random, host);
    driver.input(now, driver::begin);
    return driver;
  }

  private void begin() {
    if (engine.isWaiting()) {
      timers.introduce(now);
    } else {
      host.rolesChanged(engine.roles(), new Reason(self, Reason.Cause.STARTED));
    }
  }

  /** Takes a neighbour's Hello. */
  public void helloReceived(long now, Advertisement hello) {
    input(
        now,
        () -> {
          // A waiting router serves the LAN unless it hears of a DR within 300 ms of its first
          // Hello.
          if (engine.helloReceived(now, hello) && hello.isWaiting() && engine.roles().isDr(self)) {
            timers.answer(now);
          }
        });
  }

  /** Deletes a neighbour that the host's own BFD has failed. */
  public void neighborLost(long now, Address neighbor) {
    input(now, () -> engine.neighborLost(now, neighbor, Reason.Cause.REPORTED_DEAD));
  }

  /** Asks the neighbours for their Hellos. Call it when BFD hears again from one that it failed. */
  public void requestHellos(long now) {
    input(now, () -> timers.request(now));
  }

  /** Changes the settings. Priority 0 gives the role up. */
  public void reconfigure(long now, ElectionConfig config) {
    input(
        now,
        () -> {
          if (config.sticky() != sticky) {
            timers.announce(now);
          }
          sticky = config.sticky();
          engine.reconfigure(now, config);
        });
  }

  /** Stops serving and says goodbye. Later inputs do nothing. */
  public void stop(long now) {
    input(
        now,
        () -> {
          stopped = true;
          serve(false);
          host.sendHello(options(0));
        });
  }

  /** Runs the timers that are due. */
  public void advance(long now) {
    input(
        now,
        () -> {
          engine.advance(now);
          timers.advance(now);
        });
  }

  /** {@return when to call {@link #advance} next} Any input can bring it forward. */
  public long nextDeadline() {
    return stopped ? now + Timer.IDLE : timers.earliest(engine.nextDeadline(), false);
  }

  /** {@return the DR and BDR} */
  public Roles roles() {
    return stopped ? Roles.NONE : engine.roles();
  }

  private void input(long now, Runnable input) {
    guard.run(
        () -> {
          this.now = now;
          if (!stopped) {
            input.run();
          }
          if (!stopped) {
            finish();
          }
        });
  }

  private void finish() {
    // A neighbour that waits may be one that never serves, so we count on none to.
    serve(engine.actingDr(neighbor -> false).equals(Optional.of(self)));
    if (timers.takeDue(now)) {
      List<HelloOption> options = options(holdtime);
      timers.sent(now);
      engine.helloSent(now);
      host.sendHello(options);
    }
  }

  private void serve(boolean next) {
    if (next != serving) {
      serving = next;
      host.serve(next);
    }
  }

  private List<HelloOption> options(int holdtime) {
    List<HelloOption> options = new ArrayList<>();
    options.add(new Holdtime(holdtime));
    options.add(new DrPriority(engine.advertisedPriority()));
    options.add(new GenerationId(generationId));
    if (sticky) {
      options.addAll(
          RoleOptions.of(engine.roles().dr(), engine.roles().bdr(), self.family(), false));
    }
    if (timers.isRequesting()) {
      options.add(new HelloOption.Opaque(HelloTimers.REQUEST_OPTION, new byte[0]));
    }
    return List.copyOf(options);
  }

  private final class Sink implements ElectionSink {
    @Override
    public void neighborUp(Reason reason) {
      timers.greet(now);
    }

    @Override
    public void rolesChanged(Roles roles, Reason reason) {
      host.rolesChanged(roles, reason);
    }

    @Override
    public void helloNeeded() {
      timers.announce(now);
    }
  }
}
