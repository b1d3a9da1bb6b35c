package io.pimdr.testkit;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A simulated router: what outlives its process. */
final class Node {
  /** What a host adds to the time that it expects a restart to take. */
  private static final Duration RESTART_MARGIN = Duration.ofSeconds(5);

  final int index;
  final String name;
  final Plane plane;
  final PlanePort port;
  private final World world;
  private final long[] faultEnds = new long[Action.Fault.values().length];
  private final SplittableRandom boots;
  private final SplittableRandom delays;
  private final Agenda.Task comeBack = Agenda.task(this::comeBack);
  private RouterSettings settings;
  private InterfaceAddresses addresses;
  private Host host;
  private @Nullable RouterProcess process;
  private boolean draining;
  private boolean ending;
  private boolean link = true;
  private boolean uplink = true;
  private List<Address> unreachable = List.of();
  private Action.Blackhole blackhole;
  private boolean blind;

  /** When the latest stop or start of the sources reaches it. */
  private long sendingChanges;

  // During a warm restart: what the last process saved, and what waits for the next.
  private byte @Nullable [] saved;
  private final ArrayDeque<Runnable> inputs = new ArrayDeque<>();

  // Since the previous expect.
  int hellos;
  int asserts;
  int notices;

  /** Of its present process. */
  @Nullable Packet lastHello;

  Node(World world, int index, String name, RouterSettings settings) {
    this.world = world;
    this.index = index;
    this.name = name;
    this.settings = settings;
    this.addresses = settings.requireAddress();
    this.blackhole = Action.Blackhole.only(name);
    this.blind = settings.host().isBlind();
    // By name, so that taking one router out of a history leaves the others' jitter alone.
    long seed = world.scenario.seed() + ((long) name.hashCode() << 32);
    this.boots = new SplittableRandom(seed);
    this.delays = new SplittableRandom(~seed);
    this.plane = new Plane(world, this);
    this.port = new PlanePort(world, this);
    this.host = new Host(world, this, settings);
  }

  Address address() {
    return addresses.primary();
  }

  InterfaceAddresses addresses() {
    return addresses;
  }

  boolean isLegacy() {
    return settings.isLegacy() || host.model != RouterSettings.Model.LIBRARY;
  }

  boolean isRunning() {
    return process != null;
  }

  /** Whether it runs, or only its process is away. */
  boolean isAlive() {
    return process != null || saved != null;
  }

  /** Whether a planned restart, warm or not, will bring it back. */
  boolean isRestarting() {
    return comeBack.isScheduled();
  }

  boolean isLegacyOnLan() {
    return isRunning() && link && isLegacy();
  }

  /** Whether it is on the LAN, and knows of the receivers. */
  boolean isAttentive() {
    return isRunning() && link && host.knowsReceivers();
  }

  /** Whether it is one of ours, and puts a stream on the LAN by its own choice. */
  boolean forwardsAsOurs(int stream) {
    return plane.isOnLan(stream) && !isLegacy() && !plane.isForwardedByHost(stream);
  }

  /** Whether its process is saying goodbye, without having drained. */
  boolean isEnding() {
    return ending;
  }

  /** Whether it is alive, but may not hear, speak or act. */
  boolean isImpaired() {
    return saved != null
        || (process != null
            && (process.isPaused()
                || has(Action.Fault.FORWARDING_THROWS)
                || has(Action.Fault.PACKETS_THROW)
                || has(Action.Fault.PACKETS_FULL)));
  }

  @Nullable RouterProcess process() {
    return process;
  }

  /** The router of the running process. */
  RouterUnderTest router() {
    return requireNonNull(process).router;
  }

  /** The present host, or the last. */
  Host host() {
    return host;
  }

  Roles roles() {
    return process == null ? Roles.NONE : process.router.roles();
  }

  boolean hasLink() {
    return link;
  }

  boolean hasUplink() {
    return uplink;
  }

  /** Whether a source on the LAN would reach its RP through this router. */
  boolean registers() {
    return port.isRegistering() && link && uplink && !blackhole.all();
  }

  /** Whether it registers, or its router cannot know that it does not. */
  boolean seemsToRegister() {
    return port.isRegistering() && link && (uplink || !host.hasNewCalls());
  }

  boolean hasRoute(int flow) {
    return uplink && (unreachable.isEmpty() || !unreachable.contains(world.flows.rootOf(flow)));
  }

  /** Whether the flow's tree brings nothing, unknown to the host. */
  boolean isBlackholed(int flow) {
    return blackhole.all()
        || (!blackhole.roots().isEmpty() && blackhole.roots().contains(world.flows.rootOf(flow)));
  }

  /** Whether it is set to forward a stream and has its tree, but is mute or gets nothing. */
  boolean failsInSilence(int stream) {
    return plane.seemsOnLan(stream) && !plane.isOnLan(stream);
  }

  /**
   * Whether it is mute and blind, and takes itself for a stream's forwarder. Each router then reads
   * just what it would if the plane were sound and the switch hid the LAN from them all.
   */
  boolean forwardsInVain(int stream) {
    return blind && host.hasCounters && plane.hasTraffic(stream) && failsInSilence(stream);
  }

  /** Whether another router's packets of a stream reach it. */
  boolean getsFromLan(int stream) {
    return world.any(other -> other.plane.isEmitting(stream) && getsDataOf(other.index));
  }

  /** The counters of a running router of ours, while they can be read. */
  @Nullable Counters readableCounters() {
    Counters counters = plane.counters();
    return counters != null && isRunning() && !isLegacy() && counters.isReadable()
        ? counters
        : null;
  }

  boolean isDraining() {
    return draining;
  }

  PimConfig config() {
    return configOf(settings);
  }

  /** Whether what another router puts on the LAN reaches this one. */
  boolean getsDataOf(int router) {
    return !blind && world.wire.carries(router, index);
  }

  void control(Action.Verb verb) {
    switch (verb) {
      case START -> start();
      case STOP -> end(true);
      case CRASH -> end(false);
      case RESTART -> {
        end(false);
        start();
      }
      case DRAIN -> setDraining(true);
      case RESUME -> setDraining(false);
    }
  }

  private void setDraining(boolean on) {
    draining = on && isAlive();
    input(() -> router().setDraining(on));
  }

  void configure(RouterSettings changes) {
    RouterSettings next = settings.with(changes);
    PimConfig config = configOf(next);
    InterfaceAddresses moved = next.requireAddress();
    boolean tell = link && !moved.equals(addresses);
    settings = next;
    addresses = moved;
    if (blind != next.host().isBlind()) {
      blind = !blind;
      world.linksChanged();
    }
    input(
        () -> {
          router().reconfigure(config);
          if (tell) {
            router().setAddresses(moved);
          }
        });
  }

  /** A new host or model waits for the next cold start. */
  private PimConfig configOf(RouterSettings keys) {
    return keys.host(host.settings).model(host.model).toConfig(world.scenario.family());
  }

  void setLink(boolean up) {
    if (link != up) {
      link = up;
      plane.refreshAll();
      input(up ? () -> router().setAddresses(addresses) : () -> router().clearAddresses());
    }
  }

  void setUnreachable(boolean all, List<Address> roots) {
    uplink = !all;
    unreachable = roots;
    plane.refreshAll();
    host.alarm(host::tellUplink).setIn(0);
  }

  void setBlackhole(Action.Blackhole paths) {
    blackhole = paths;
    plane.refreshAll();
  }

  void setSending(boolean sending) {
    sendingChanges = Math.max(sendingChanges, world.agenda.now() + host.pathDelay);
    world.agenda.schedule(Agenda.task(() -> plane.setSending(sending)), sendingChanges);
  }

  void pause(Duration duration) {
    if (process != null) {
      process.pause(world.agenda.now() + duration.toNanos());
    }
  }

  @SuppressWarnings("EnumOrdinal") // An array, as this is read for every packet.
  void fail(Action.Fault fault, Duration duration) {
    faultEnds[fault.ordinal()] = world.agenda.now() + duration.toNanos();
    world.after(duration, world::changed);
  }

  @SuppressWarnings("EnumOrdinal")
  boolean has(Action.Fault fault) {
    return world.agenda.now() < faultEnds[fault.ordinal()];
  }

  void receive(Packet packet) {
    if (process != null) {
      process.receive(packet);
    }
  }

  /** Runs this when {@link #router} can take an input, if that is before the next cold start. */
  void input(Runnable input) {
    if (process != null) {
      process.input(input);
    } else if (saved != null) {
      inputs.add(input);
    }
  }

  /**
   * A router that cannot save its state, or has no link, stops, and starts cold after the same
   * time.
   */
  void warmRestart(Duration gap) {
    RouterProcess old = process;
    if (old == null) {
      return;
    }
    old.thaw();
    if (host.hasNewCalls() && link) {
      saved = old.router.suspend(world.wallClockMillis(), gap.plus(RESTART_MARGIN)).orElse(null);
    }
    if (saved == null) {
      end(true);
    } else {
      old.end(false);
      process = null;
      port.dropStaged();
    }
    world.agenda.schedule(comeBack, world.agenda.now() + gap.toNanos());
  }

  private void comeBack() {
    byte[] state = saved;
    saved = null;
    if (state == null) {
      start();
    } else {
      createProcess();
      host.prepareWarmStart();
      router().startWarm(world.wallClockMillis(), state);
      host.startedWarm();
      while (!inputs.isEmpty()) {
        inputs.remove().run();
      }
    }
    world.meter.rearrange();
    world.changed();
  }

  private void start() {
    if (isRunning() || isRestarting()) {
      return;
    }
    host = new Host(world, this, settings);
    plane.setCounters(host.hasCounters ? new Counters(world, this, delays) : null);
    createProcess();
    host.prepareColdStart();
    router().start();
  }

  private void createProcess() {
    lastHello = null;
    Optional.ofNullable(plane.counters()).ifPresent(Counters::forgetReads);
    if (world.audit != null) {
      world.audit.unnoticed.processStarted(this);
    }
    Inlet inlet = new Inlet(world.agenda, host.settings, delays);
    process = new RouterProcess(world, this, inlet, configOf(settings), boots.split());
    if (!link) {
      router().clearAddresses();
    }
  }

  private void end(boolean goodbye) {
    boolean drained = goodbye && process != null && draining && process.router.isDrained();
    if (process != null) {
      ending = !drained;
      process.end(goodbye);
      ending = false;
      process = null;
    }
    draining = false;
    world.agenda.cancel(comeBack);
    saved = null;
    inputs.clear();
    port.clear();
    plane.clear(drained);
  }
}
