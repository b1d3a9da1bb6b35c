package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.collect.ImmutableMap;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What surrounds a simulated router: its IGMP or MLD, its Join/Prune and its forwarding plane.
 * Immutable: each setter returns a copy.
 */
public final class HostSettings {
  /** A host that is quick at everything, and makes every call. */
  public static final HostSettings DEFAULT = new HostSettings(Map.of());

  private enum Key {
    API,
    ASSERTS,
    JOIN_LATENCY,
    SPT_JOIN_LATENCY,
    SPT_SWITCH,
    MEMBERSHIP,
    DUPLICATE_REPORTS,
    PLANE_RATE,
    PLANE_GROUPS,
    LATENCY,
    POLICER,
    PIM_ROUTER,
    COUNTERS,
    COUNTER_REFRESH,
    COUNTER_BITS,
    PATH_DELAY,
    SEES_LAN
  }

  private final ImmutableMap<Key, Object> values;

  private HostSettings(Map<Key, Object> values) {
    this.values = ImmutableMap.copyOf(values);
  }

  /** Limits the host to the calls and port methods of release 0.1.0. */
  public HostSettings firstApi(boolean firstApi) {
    return set(Key.API, firstApi ? "0.1.0" : null);
  }

  /** Gives the host an RFC 7761 Assert machine of its own, and sets {@code hostAsserts}. */
  public HostSettings asserts(boolean asserts) {
    return flag(Key.ASSERTS, asserts);
  }

  /** Sets how long the tree of a (*,G) or an SSM flow takes, in place of the LAN's time. */
  public HostSettings joinLatency(Duration latency) {
    return set(Key.JOIN_LATENCY, Durations.check("join-latency", latency));
  }

  /** Sets how long the tree of one source of an ASM group takes, in place of the LAN's time. */
  public HostSettings sptJoinLatency(Duration latency) {
    return set(Key.SPT_JOIN_LATENCY, Durations.check("spt-join-latency", latency));
  }

  /** Makes the host add each source's (S,G) once its traffic comes down the shared tree. */
  public HostSettings sptSwitch(boolean sptSwitch) {
    return flag(Key.SPT_SWITCH, sptSwitch);
  }

  /** Sets how long after a start it learns the receivers, unless a query comes first. */
  public HostSettings membership(Duration delay) {
    return set(Key.MEMBERSHIP, Durations.check("membership", delay));
  }

  /** Sets the least time between two reports of a flow's duplicates. With null there are none. */
  public HostSettings duplicateReports(@Nullable Duration interval) {
    return set(
        Key.DUPLICATE_REPORTS,
        interval == null ? "never" : Durations.check("duplicate-reports", interval));
  }

  /** Sets how many changes a second the forwarding plane applies. */
  public HostSettings planeRate(int rate) {
    checkRange("plane-rate", rate);
    return set(Key.PLANE_RATE, rate);
  }

  /** Lets the plane switch a prepared group of flows in one change. */
  public HostSettings planeGroups(boolean planeGroups) {
    return flag(Key.PLANE_GROUPS, planeGroups);
  }

  /**
   * Makes each control packet, and each report of a duplicate, reach the process after between half
   * of this time and all of it, in order.
   */
  public HostSettings latency(Duration latency) {
    return unlessZero(Key.LATENCY, Durations.check("latency", latency));
  }

  /** Gives the process only {@code rate} PIM packets a second, {@code burst} of them at once. */
  public HostSettings policer(int rate, int burst) {
    checkRange("rate", rate);
    checkRange("burst", burst);
    return set(Key.POLICER, ImmutableMap.of("rate", rate, "burst", burst));
  }

  /** Takes the policer away. */
  public HostSettings noPolicer() {
    return set(Key.POLICER, null);
  }

  /** Runs this library's router in a {@code PimRouter}, in place of a {@code PimDriver}. */
  public HostSettings pimRouter(boolean pimRouter) {
    return flag(Key.PIM_ROUTER, pimRouter);
  }

  /**
   * Gives the plane packet counters. The host then calls none of {@code treeReady}, {@code
   * setSending} and {@code dataArrived}. A model, or a host with the first API, has none.
   */
  public HostSettings counters(boolean counters) {
    return flag(Key.COUNTERS, counters);
  }

  /** Refreshes what a read returns only this often, each of the two counters at its own phase. */
  public HostSettings counterRefresh(Duration interval) {
    return unlessZero(Key.COUNTER_REFRESH, Durations.check("counter-refresh", interval));
  }

  /** Sets the width at which counters wrap. One below 64 starts 1,000 short of wrapping. */
  public HostSettings counterBits(int bits) {
    checkArgument(bits >= 1 && bits <= 64, "counter-bits is %s; it must be from 1 to 64", bits);
    return set(Key.COUNTER_BITS, bits == Long.SIZE ? null : bits);
  }

  /** Sets how much later than the others this router gets each packet from upstream. */
  public HostSettings pathDelay(Duration delay) {
    return unlessZero(Key.PATH_DELAY, Durations.check("path-delay", delay));
  }

  /** Sets whether the switch sends it other routers' data. A change takes effect at once. */
  public HostSettings seesLan(boolean seesLan) {
    return set(Key.SEES_LAN, seesLan ? null : false);
  }

  private static void checkRange(String key, int value) {
    checkArgument(
        value >= 1 && value <= 1_000_000_000,
        "%s is %s; it must be from 1 to 1000000000",
        key,
        value);
  }

  boolean hasFirstApi() {
    return values.containsKey(Key.API);
  }

  boolean hasAsserts() {
    return values.containsKey(Key.ASSERTS);
  }

  boolean hasPimRouter() {
    return values.containsKey(Key.PIM_ROUTER);
  }

  boolean hasSptSwitch() {
    return values.containsKey(Key.SPT_SWITCH);
  }

  boolean hasPlaneGroups() {
    return values.containsKey(Key.PLANE_GROUPS);
  }

  boolean hasCounters() {
    return values.containsKey(Key.COUNTERS);
  }

  boolean isBlind() {
    return values.containsKey(Key.SEES_LAN);
  }

  Duration refreshInterval() {
    return (Duration) values.getOrDefault(Key.COUNTER_REFRESH, Duration.ZERO);
  }

  int bitsPerCounter() {
    return (Integer) values.getOrDefault(Key.COUNTER_BITS, Long.SIZE);
  }

  Duration upstreamDelay() {
    return (Duration) values.getOrDefault(Key.PATH_DELAY, Duration.ZERO);
  }

  Duration joinLatencyOn(LanSettings lan, boolean spt) {
    return (Duration)
        values.getOrDefault(spt ? Key.SPT_JOIN_LATENCY : Key.JOIN_LATENCY, lan.joinLatency());
  }

  Duration membershipDelay() {
    return (Duration) values.getOrDefault(Key.MEMBERSHIP, Duration.ZERO);
  }

  /** Empty for never. */
  Optional<Duration> reportInterval() {
    return values.getOrDefault(Key.DUPLICATE_REPORTS, Duration.ZERO) instanceof Duration interval
        ? Optional.of(interval)
        : Optional.empty();
  }

  long nanosPerChange() {
    return values.get(Key.PLANE_RATE) instanceof Integer rate ? 1_000_000_000 / rate : 0;
  }

  Duration controlLatency() {
    return (Duration) values.getOrDefault(Key.LATENCY, Duration.ZERO);
  }

  /** Zero without a policer. */
  long nanosPerPacket() {
    return policerKey("rate") == 0 ? 0 : 1_000_000_000 / policerKey("rate");
  }

  int burst() {
    return policerKey("burst");
  }

  private int policerKey(String key) {
    return values.get(Key.POLICER) instanceof Map<?, ?> map && map.get(key) instanceof Integer value
        ? value
        : 0;
  }

  Map<?, ?> toMap() {
    return values;
  }

  private HostSettings unlessZero(Key key, Duration time) {
    return set(key, time.isZero() ? null : time);
  }

  private HostSettings flag(Key key, boolean on) {
    return set(key, on ? true : null);
  }

  private HostSettings set(Key key, @Nullable Object value) {
    Map<Key, Object> changed = new TreeMap<>(values);
    changed.compute(key, (same, before) -> value);
    return new HostSettings(changed);
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof HostSettings other && values.equals(other.values);
  }

  @Override
  public int hashCode() {
    return values.hashCode();
  }

  /** {@return the keys as a file gives them} */
  @Override
  public String toString() {
    return ScenarioYaml.value(values);
  }
}
