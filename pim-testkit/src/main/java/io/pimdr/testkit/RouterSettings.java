package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.Prefix;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.drlb.HashAlgorithm;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The keys of a router in a scenario. Immutable: each setter returns a copy. A key that is not set
 * has the library's default, or in {@link #with} leaves the earlier value alone.
 *
 * <p>Unlike a {@link PimConfig} it holds only what a file can say, so it can be printed as one.
 */
public final class RouterSettings {
  /** No key set. */
  public static final RouterSettings EMPTY = new RouterSettings(Map.of());

  /** Whose PIM a router runs. */
  public enum Model {
    /** This library's, or the implementation under test. */
    LIBRARY,
    /** One written from RFC 7761 alone. It counts as legacy. */
    RFC7761,
    /** The same, with the habits of FRR 10. */
    FRR
  }

  private enum Key {
    ADDRESS,
    SECONDARY,
    PASSIVE,
    MODEL,
    LEGACY,
    PRIORITY,
    ROUTER_ID,
    HELLO_PERIOD,
    HOLDTIME,
    TRIGGERED_HELLO_DELAY,
    WAIT,
    SERVE_WHILE_WAITING,
    STICKY,
    STICKY_PRIORITY,
    STARTUP_DELAY,
    STANDBY,
    RELEASE_TIMEOUT,
    ROUND_TRIP,
    WATCH_TIME,
    COUNTER_READS,
    DRLB,
    SSM_RANGE,
    BFD,
    HOST
  }

  /** The value of a key that is set, to nothing. */
  private enum Off {
    OFF
  }

  private record Prefixes(List<Prefix> list) {}

  private record Bfd(BfdConfig config, Optional<BfdKeys> keys) {}

  private final ImmutableMap<Key, Object> values;

  private RouterSettings(Map<Key, Object> values) {
    this.values = ImmutableMap.copyOf(new TreeMap<>(values));
  }

  /** {@return settings with only an address, such as "192.0.2.1", that accept any sender} */
  public static RouterSettings at(String address) {
    return EMPTY.address(Address.parse(address), 0);
  }

  /** Sets the address, and the prefix length outside which senders are dropped; 0 accepts all. */
  public RouterSettings address(Address address, int prefixLength) {
    return set(Key.ADDRESS, InterfaceAddresses.of(address, prefixLength));
  }

  /**
   * Makes it a plain RFC 7761 router, on which the keys of extensions have no effect.
   * Point-to-point BFD still has, as today's routers speak it.
   */
  public RouterSettings legacy(boolean legacy) {
    return set(Key.LEGACY, legacy);
  }

  /** Sets the secondary addresses, each with the length of its subnet. */
  public RouterSettings secondary(List<Prefix> addresses) {
    return set(Key.SECONDARY, new Prefixes(List.copyOf(addresses)));
  }

  /** Makes it send nothing, believe nobody, and forward at once. */
  public RouterSettings passive(boolean passive) {
    return set(Key.PASSIVE, passive);
  }

  /** Sets whose PIM it runs, from its next start. */
  public RouterSettings model(Model model) {
    return set(Key.MODEL, model);
  }

  /** {@return whose PIM it runs} */
  public Model model() {
    return get(Key.MODEL, Model.class).orElse(Model.LIBRARY);
  }

  /** Sets what surrounds the router, from its next start. */
  public RouterSettings host(HostSettings host) {
    return set(Key.HOST, host);
  }

  /** {@return what surrounds the router} */
  public HostSettings host() {
    return get(Key.HOST, HostSettings.class).orElse(HostSettings.DEFAULT);
  }

  /** Sets the DR priority, unsigned. */
  public RouterSettings priority(long priority) {
    return set(Key.PRIORITY, priority);
  }

  /** Sets the router ID of option 31, unsigned. Null leaves the option out. */
  public RouterSettings routerId(@Nullable Long routerId) {
    return set(Key.ROUTER_ID, routerId);
  }

  /** Sets the time between periodic Hellos. */
  public RouterSettings helloPeriod(Duration helloPeriod) {
    return set(Key.HELLO_PERIOD, helloPeriod);
  }

  /** Sets the holdtime in seconds; 65535 never ends. */
  public RouterSettings holdtime(int seconds) {
    return set(Key.HOLDTIME, Duration.ofSeconds(seconds));
  }

  /** Sets the longest random delay of a first or triggered Hello. */
  public RouterSettings triggeredHelloDelay(Duration delay) {
    return set(Key.TRIGGERED_HELLO_DELAY, delay);
  }

  /** Sets how long a new router only listens. */
  public RouterSettings waitTime(Duration waitTime) {
    return set(Key.WAIT, waitTime);
  }

  /** Sets whether a router that is still waiting serves a LAN that nobody else does. */
  public RouterSettings serveWhileWaiting(boolean serve) {
    return set(Key.SERVE_WHILE_WAITING, serve);
  }

  /** Sets the groups that are SSM, for load balancing. */
  public RouterSettings ssmRange(List<Prefix> range) {
    return set(Key.SSM_RANGE, new Prefixes(List.copyOf(range)));
  }

  /** Turns the sticky election on or off. */
  public RouterSettings sticky(boolean sticky) {
    return set(Key.STICKY, sticky);
  }

  /** Sets the priority advertised once DR. Null turns it off. */
  public RouterSettings stickyPriority(@Nullable Long priority) {
    return set(Key.STICKY_PRIORITY, priority);
  }

  /** Sets how long priority 0 is advertised after a start. */
  public RouterSettings startupDelay(Duration delay) {
    return set(Key.STARTUP_DELAY, delay);
  }

  /** Sets when trees are built ahead. */
  public RouterSettings standby(PimConfig.Standby standby) {
    return set(Key.STANDBY, standby);
  }

  /** Sets the longest time that a flow is forwarded after it is lost. */
  public RouterSettings releaseTimeout(Duration timeout) {
    return set(Key.RELEASE_TIMEOUT, timeout);
  }

  /** Sets the longest time for a packet to cross the LAN and be answered. */
  public RouterSettings roundTrip(Duration roundTrip) {
    return set(Key.ROUND_TRIP, roundTrip);
  }

  /** With counters: sets how long the LAN may lack a flow that it gets, before it forwards it. */
  public RouterSettings watchTime(Duration watchTime) {
    return set(Key.WATCH_TIME, watchTime);
  }

  /** With counters: sets the most flows to be read in a second. */
  public RouterSettings counterReads(int perSecond) {
    return set(Key.COUNTER_READS, perSecond);
  }

  /** Turns load balancing on, with a built-in algorithm and no candidate policy, or off. */
  public RouterSettings drlb(@Nullable DrlbConfig drlb) {
    if (drlb != null) {
      HashAlgorithm algorithm = drlb.algorithm();
      checkArgument(
          algorithm.equals(
                  algorithm.id() == 0
                      ? HashAlgorithm.modulo()
                      : HashAlgorithm.rendezvous(algorithm.id()))
              && drlb.candidatePolicy().equals(DrlbConfig.builder().build().candidatePolicy()),
          "drlb is %s; a scenario cannot hold an algorithm or policy of your own",
          drlb);
    }
    return set(Key.DRLB, drlb);
  }

  /** Turns BFD on, without authentication, or off. */
  public RouterSettings bfd(@Nullable BfdConfig bfd) {
    return bfd == null ? set(Key.BFD, null) : bfd(bfd, Optional.empty());
  }

  /** Turns BFD on, with these keys. */
  public RouterSettings bfd(BfdConfig bfd, BfdKeys keys) {
    return bfd(bfd, Optional.of(keys));
  }

  private RouterSettings bfd(BfdConfig bfd, Optional<BfdKeys> keys) {
    checkArgument(
        !bfd.offloaded() && bfd.authentication().isEmpty(),
        "bfd is %s; it must not be offloaded, and its keys must be given as BfdKeys",
        bfd);
    BfdConfig config =
        bfd.toBuilder().authentication(keys.map(BfdKeys::toAuthentication).orElse(null)).build();
    return set(Key.BFD, new Bfd(config, keys));
  }

  /** {@return these settings, with each key that is set in {@code changes} replaced whole} */
  public RouterSettings with(RouterSettings changes) {
    Map<Key, Object> merged = new HashMap<>(values);
    merged.putAll(changes.values);
    return new RouterSettings(merged);
  }

  /** {@return the address, if it is set} */
  public Optional<InterfaceAddresses> addresses() {
    return get(Key.ADDRESS, InterfaceAddresses.class).map(this::withSecondaries);
  }

  private InterfaceAddresses withSecondaries(InterfaceAddresses primary) {
    InterfaceAddresses all = primary;
    for (Prefix each : get(Key.SECONDARY, Prefixes.class).map(Prefixes::list).orElse(List.of())) {
      all = all.withSecondary(each.address(), each.length());
    }
    return all;
  }

  /** {@return whether this is a plain RFC 7761 router} */
  public boolean isLegacy() {
    return get(Key.LEGACY, Boolean.class).orElse(false) || model() != Model.LIBRARY;
  }

  /**
   * {@return the library's settings for an interface of this family}
   *
   * @throws IllegalArgumentException naming a setting that the library refuses
   */
  public PimConfig toConfig(AddressFamily family) {
    PimConfig.Builder config = isLegacy() ? PimConfig.rfc7761Builder() : PimConfig.builder();
    get(Key.PRIORITY, Long.class).ifPresent(config::priority);
    get(Key.ROUTER_ID, Long.class).ifPresent(id -> config.interfaceId(new InterfaceId(id, 1)));
    get(Key.HELLO_PERIOD, Duration.class).ifPresent(config::helloPeriod);
    get(Key.HOLDTIME, Duration.class).ifPresent(time -> config.holdtime((int) time.toSeconds()));
    get(Key.TRIGGERED_HELLO_DELAY, Duration.class).ifPresent(config::triggeredHelloDelay);
    get(Key.ROUND_TRIP, Duration.class).ifPresent(config::roundTrip);
    get(Key.WATCH_TIME, Duration.class).ifPresent(config::watchTime);
    get(Key.COUNTER_READS, Integer.class).ifPresent(config::counterReadsPerSecond);
    get(Key.BFD, Bfd.class)
        .map(Bfd::config)
        .filter(bfd -> !isLegacy() || bfd.mode() != BfdConfig.Mode.MULTIPOINT)
        .map(bfd -> isLegacy() ? bfd.toBuilder().mode(BfdConfig.Mode.POINT_TO_POINT).build() : bfd)
        .ifPresent(config::bfd);
    config.hostAsserts(host().hasAsserts());
    boolean passive = get(Key.PASSIVE, Boolean.class).orElse(false);
    checkArgument(
        model() == Model.LIBRARY || !passive, "passive is true; only the library's model can be");
    config.passive(passive);
    checkArgument(
        model() == Model.LIBRARY || get(Key.BFD, Bfd.class).flatMap(Bfd::keys).isEmpty(),
        "model is %s; it must be library for BFD with authentication",
        Ascii.toLowerCase(model().name()));
    if (!isLegacy()) {
      get(Key.WAIT, Duration.class).ifPresent(config::waitTime);
      get(Key.SERVE_WHILE_WAITING, Boolean.class).ifPresent(config::serveWhileWaiting);
      get(Key.SSM_RANGE, Prefixes.class).map(Prefixes::list).ifPresent(config::ssmRange);
      get(Key.STICKY, Boolean.class).ifPresent(config::sticky);
      get(Key.STICKY_PRIORITY, Long.class).ifPresent(config::stickyPriority);
      get(Key.STARTUP_DELAY, Duration.class).ifPresent(config::startupDelay);
      get(Key.STANDBY, PimConfig.Standby.class).ifPresent(config::standby);
      get(Key.RELEASE_TIMEOUT, Duration.class).ifPresent(config::releaseTimeout);
      get(Key.DRLB, DrlbConfig.class).ifPresent(drlb -> drlb.checkFamily(family));
      get(Key.DRLB, DrlbConfig.class).ifPresent(config::drlb);
    }
    return config.build();
  }

  InterfaceAddresses requireAddress() {
    return addresses()
        .orElseThrow(() -> new IllegalArgumentException("router " + this + " needs an address"));
  }

  OptionalLong onlyPriority() {
    return values.size() == 1 && values.get(Key.PRIORITY) instanceof Long priority
        ? OptionalLong.of(priority)
        : OptionalLong.empty();
  }

  /** The keys as a file gives them, with BFD's secrets or without. */
  Map<Object, Object> toMap(boolean secrets) {
    Map<Object, Object> map = new LinkedHashMap<>();
    values.forEach((key, value) -> map.put(key, plain(value, secrets)));
    return map;
  }

  private static Object plain(Object value, boolean secrets) {
    Map<String, Object> map = new LinkedHashMap<>();
    if (value instanceof InterfaceAddresses addresses) {
      int length = addresses.prefixLength();
      return addresses.primary() + (length == 0 ? "" : "/" + length);
    } else if (value instanceof Prefixes prefixes) {
      return prefixes.list();
    } else if (value instanceof HostSettings host) {
      return host.toMap();
    } else if (value instanceof DrlbConfig drlb) {
      if (drlb.algorithm().id() != 0) {
        map.put("algorithm", "rendezvous");
        map.put("algorithm-id", drlb.algorithm().id());
      }
      drlb.groupMask().ifPresent(mask -> map.put("group-mask", mask));
      drlb.sourceMask().ifPresent(mask -> map.put("source-mask", mask));
      drlb.rpMask().ifPresent(mask -> map.put("rp-mask", mask));
      if (drlb.maxCandidates() != DrlbConfig.builder().build().maxCandidates()) {
        map.put("max-candidates", drlb.maxCandidates());
      }
      return map;
    } else if (value instanceof Bfd bfd) {
      map.put("mode", bfd.config().mode());
      map.put("interval", bfd.config().interval());
      map.put("multiplier", bfd.config().multiplier());
      if (bfd.config().maxSessions() != BfdConfig.builder().build().maxSessions()) {
        map.put("max-sessions", bfd.config().maxSessions());
      }
      bfd.keys().ifPresent(keys -> map.put("authentication", keys.toMap(secrets)));
      return map;
    }
    return value;
  }

  private RouterSettings set(Key key, @Nullable Object value) {
    return with(new RouterSettings(Map.of(key, value == null ? Off.OFF : value)));
  }

  private <T> Optional<T> get(Key key, Class<T> type) {
    return Optional.ofNullable(values.get(key)).filter(type::isInstance).map(type::cast);
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof RouterSettings other && values.equals(other.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  /** {@return the keys as a file gives them, but for BFD's secrets} */
  @Override
  public String toString() {
    return ScenarioYaml.value(toMap(false));
  }
}
