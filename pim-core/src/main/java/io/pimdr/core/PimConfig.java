package io.pimdr.core;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Predicates;
import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.codec.internal.Check;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.election.ElectionConfig;
import io.pimdr.election.internal.HelloTimers;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link PimInterface}. Immutable; any of them can change while it runs. */
public final class PimConfig {
  /** Who builds trees for flows that it does not own. */
  public enum Standby {
    /** Nobody: a new owner waits for its Join. */
    NONE,
    /** This router, while it is BDR. */
    BACKUP,
    /** This router, always. */
    ALL
  }

  /** When this router is a multipoint BFD head. */
  public enum BfdHead {
    /** Never: it only watches others. */
    NEVER,
    /** While it is DR, BDR or a listed candidate, or still forwards (ruling B2). */
    IN_ROLE,
    /** Whenever it runs. */
    ALWAYS
  }

  private static final Duration LONGEST_HOLDTIME = Duration.ofSeconds(Holdtime.FOREVER - 1);

  // A private copy, never changed: each setting is then declared in one place.
  private final Builder settings;
  private final ElectionConfig election;
  private final int holdtime;
  private final Duration releaseTimeout;
  private final OptionalInt deliveryOptionType;

  private PimConfig(Builder settings) {
    this.settings = settings;
    Duration period = settings.helloPeriod;
    Check.range("helloPeriod", period, Duration.ofMillis(100), Duration.ofHours(5));
    releaseTimeout = requireNonNullElse(settings.releaseTimeout, period.plus(period));
    holdtime = settings.holdtime != null ? settings.holdtime : defaultHoldtime(period);
    Check.range("holdtime", holdtime, 1, Holdtime.FOREVER);
    checkArgument(
        Duration.ofSeconds(holdtime).compareTo(period) > 0,
        "holdtime is %ss; it must be longer than helloPeriod, which is %s",
        holdtime,
        Check.print(period));
    election = settings.election.defaultHoldtime(period.multipliedBy(7).dividedBy(2)).build();
    checkArgument(
        election.stickyPriority().isEmpty() || settings.drlb == null,
        "stickyPriority is %s; it must be off with drlb, whose candidates need equal priorities",
        election.stickyPriority().orElse(0));
    Check.range(
        "triggeredHelloDelay", settings.triggeredHelloDelay, Duration.ZERO, Duration.ofSeconds(5));
    Check.range("releaseTimeout", releaseTimeout(), Duration.ZERO, LONGEST_HOLDTIME);
    // RFC 7761 section 4.3.3: any less leaves a router no time to override a Prune.
    Check.range(
        "lanPruneDelay.propagationDelayMillis",
        settings.lanPruneDelay.propagationDelayMillis(),
        100,
        0x7fff);
    Check.range("roundTrip", settings.roundTrip, Duration.ofNanos(100_000), Duration.ofSeconds(1));
    Check.range("watchTime", settings.watchTime, Duration.ofMillis(4), Duration.ofSeconds(10));
    Check.range("counterReadsPerSecond", settings.counterReadsPerSecond, 1, 100_000_000);
    Check.range("mtu", settings.mtu, 256, 0xffff);
    Check.range("maxFlows", settings.maxFlows, 1, 1 << 28);
    Check.range("assertsPerSecond", settings.assertsPerSecond, 1, 10_000_000);
    if (settings.interfaceId != null) {
      Check.range("interfaceId.localId", settings.interfaceId.localId(), 1, Check.MAX_U32);
    }
    for (Prefix groups : settings.ssmRange) {
      checkArgument(
          groups.address().isMulticast(), "ssmRange has %s; it must be multicast", groups);
    }
    checkOptionTypes();
    int type = requireNonNullElse(settings.deliveryOptionType, ClaimsOption.DEFAULT_TYPE);
    deliveryOptionType =
        isFree(type) && !releaseTimeout.isZero() ? OptionalInt.of(type) : OptionalInt.empty();
  }

  /** 3.5 periods (RFC 7761 section 4.11) in whole seconds, and never fewer than three periods. */
  private static int defaultHoldtime(Duration period) {
    long millis = period.toMillis();
    return (int) Math.max(7 * millis / 2000, (3 * millis + 999) / 1000);
  }

  private void checkOptionTypes() {
    int request = Check.range("helloRequestOptionType", helloRequestOptionType(), 1, 0xffff);
    int handoff = settings.handoffOption.type();
    checkArgument(
        request != handoff,
        "handoffOptionType and helloRequestOptionType are both %s; they must differ",
        request);
    checkArgument(
        !new HelloOption.Opaque(request, new byte[0]).hasKnownType(),
        "helloRequestOptionType is %s; another option has that type",
        request);
    for (HelloOption.Opaque option : settings.hostOptions) {
      checkArgument(
          !option.hasKnownType() && option.type() != handoff && option.type() != request,
          "hostOptions has type %s; it must be a type that this library does not send",
          option.type());
    }
    if (settings.deliveryOptionType != null) {
      int delivery = Check.range("deliveryOptionType", settings.deliveryOptionType, 1, 0xffff);
      checkArgument(
          isFree(delivery), "deliveryOptionType is %s; another option has that type", delivery);
    }
  }

  private boolean isFree(int type) {
    return !new HelloOption.Opaque(type, new byte[0]).hasKnownType()
        && type != handoffOptionType()
        && type != helloRequestOptionType()
        && settings.hostOptions.stream().noneMatch(option -> option.type() == type);
  }

  /** {@return a builder with the defaults: sticky election, a hot BDR, no DRLB and no BFD} */
  public static Builder builder() {
    return new Builder();
  }

  /** {@return a builder for plain RFC 7761: not sticky, no standby and no make-before-break} */
  public static Builder rfc7761Builder() {
    return builder().sticky(false).standby(Standby.NONE).releaseTimeout(Duration.ZERO);
  }

  /** {@return a builder with these settings} */
  public Builder toBuilder() {
    return new Builder(settings, election);
  }

  /** {@return the priority, the wait and the other settings of the election} */
  public ElectionConfig election() {
    return election;
  }

  /** {@return the time between periodic Hellos} */
  public Duration helloPeriod() {
    return settings.helloPeriod;
  }

  /** {@return the holdtime that we advertise, in seconds} */
  public int holdtime() {
    return holdtime;
  }

  /** {@return the longest random delay of a first or triggered Hello} */
  public Duration triggeredHelloDelay() {
    return settings.triggeredHelloDelay;
  }

  /** {@return our option 2} */
  public LanPruneDelay lanPruneDelay() {
    return settings.lanPruneDelay;
  }

  /** {@return our option 31} */
  public Optional<InterfaceId> interfaceId() {
    return Optional.ofNullable(settings.interfaceId);
  }

  /** {@return whether options 37 and 38 are sent in their long form} */
  public boolean encodedUnicastRoles() {
    return settings.encodedUnicastRoles;
  }

  /** {@return the type of the option that announces a drain} */
  public int handoffOptionType() {
    return settings.handoffOption.type();
  }

  /**
   * {@return the type of the Hello option that carries our claims} It is empty, and we make no
   * claims, if graceful handover is off or another option has the default type.
   */
  public OptionalInt deliveryOptionType() {
    return deliveryOptionType;
  }

  /** {@return whether we offer to read packed Asserts, with option 40} */
  public boolean packedAsserts() {
    return requireNonNullElse(
        settings.packedAsserts, !settings.hostAsserts && !releaseTimeout().isZero());
  }

  /** {@return whether we send no PIM, believe nobody, and forward at once} */
  public boolean passive() {
    return settings.passive;
  }

  /** {@return whether we build trees while we wait, and serve a LAN that nobody serves} */
  public boolean serveWhileWaiting() {
    return settings.serveWhileWaiting;
  }

  /** {@return the groups set aside for SSM, if they are configured} */
  public List<Prefix> ssmRange() {
    return settings.ssmRange;
  }

  /** {@return the type of the option that asks for a Hello} */
  public int helloRequestOptionType() {
    return settings.helloRequestOptionType;
  }

  /** {@return the host's own Hello options} */
  public List<HelloOption.Opaque> hostOptions() {
    return settings.hostOptions;
  }

  /** {@return the largest IP packet that we send} */
  public int mtu() {
    return settings.mtu;
  }

  /** {@return the test that a sender must pass} */
  public Predicate<Address> neighborFilter() {
    return settings.neighborFilter;
  }

  /** {@return the load-balancing settings, if it is on} */
  public Optional<DrlbConfig> drlb() {
    return Optional.ofNullable(settings.drlb);
  }

  /** {@return the BFD settings, if it is on} */
  public Optional<BfdConfig> bfd() {
    return Optional.ofNullable(settings.bfd);
  }

  /** {@return when we are a multipoint BFD head} */
  public BfdHead bfdHead() {
    return settings.bfdHead;
  }

  /** {@return when we build trees ahead} */
  public Standby standby() {
    return settings.standby;
  }

  /** {@return the flow limit} */
  public int maxFlows() {
    return settings.maxFlows;
  }

  /** {@return whether the host runs its own Assert machine} */
  public boolean hostAsserts() {
    return settings.hostAsserts;
  }

  /** {@return the rate limit on our Asserts, and on our packets of claims} */
  public int assertsPerSecond() {
    return settings.assertsPerSecond;
  }

  /** {@return the failsafe timer of a handover} */
  public Duration releaseTimeout() {
    return releaseTimeout;
  }

  /** {@return the longest time for a packet to cross the LAN and be answered} */
  public Duration roundTrip() {
    return settings.roundTrip;
  }

  /** {@return how long the LAN may lack a flow that we get, before we forward it} */
  public Duration watchTime() {
    return settings.watchTime;
  }

  /** {@return the most flows whose counters are read in a second} */
  public int counterReadsPerSecond() {
    return settings.counterReadsPerSecond;
  }

  private Map<String, Object> named() {
    Map<String, Object> named = new LinkedHashMap<>();
    named.put("election", election);
    named.put("helloPeriod", Check.print(settings.helloPeriod));
    named.put("holdtime", requireNonNullElse(settings.holdtime, "default"));
    named.put("triggeredHelloDelay", Check.print(settings.triggeredHelloDelay));
    named.put("lanPruneDelay", settings.lanPruneDelay);
    named.put("interfaceId", requireNonNullElse(settings.interfaceId, "off"));
    named.put("encodedUnicastRoles", settings.encodedUnicastRoles);
    named.put("handoffOptionType", handoffOptionType());
    named.put("helloRequestOptionType", settings.helloRequestOptionType);
    named.put("deliveryOptionType", requireNonNullElse(settings.deliveryOptionType, "default"));
    named.put("packedAsserts", requireNonNullElse(settings.packedAsserts, "default"));
    named.put("passive", settings.passive);
    named.put("serveWhileWaiting", settings.serveWhileWaiting);
    named.put("ssmRange", settings.ssmRange);
    named.put("hostOptions", settings.hostOptions);
    named.put("mtu", settings.mtu);
    named.put("neighborFilter", settings.neighborFilter);
    named.put("drlb", requireNonNullElse(settings.drlb, "off"));
    named.put("bfd", requireNonNullElse(settings.bfd, "off"));
    named.put("bfdHead", settings.bfdHead);
    named.put("standby", settings.standby);
    named.put(
        "releaseTimeout",
        settings.releaseTimeout == null ? "default" : Check.print(settings.releaseTimeout));
    named.put("roundTrip", Check.print(settings.roundTrip));
    named.put("watchTime", Check.print(settings.watchTime));
    named.put("counterReadsPerSecond", settings.counterReadsPerSecond);
    named.put("maxFlows", settings.maxFlows);
    named.put("hostAsserts", settings.hostAsserts);
    named.put("assertsPerSecond", settings.assertsPerSecond);
    return named;
  }

  @Override
  public boolean equals(@Nullable Object o) {
    return o instanceof PimConfig other && named().equals(other.named());
  }

  @Override
  public int hashCode() {
    return named().hashCode();
  }

  @Override
  public String toString() {
    return "PimConfig" + named();
  }

  /** Collects settings; {@link #build()} checks them. Null, where allowed, is the default. */
  public static final class Builder {
    private final ElectionConfig.Builder election;
    private Duration helloPeriod = Duration.ofSeconds(30);
    private @Nullable Integer holdtime;
    private Duration triggeredHelloDelay = Duration.ofSeconds(5);
    private LanPruneDelay lanPruneDelay = LanPruneDelay.DEFAULT;
    private @Nullable InterfaceId interfaceId;
    private boolean encodedUnicastRoles;
    private GracefulHandoff handoffOption = GracefulHandoff.DEFAULT;
    private int helloRequestOptionType = HelloTimers.REQUEST_OPTION;
    private List<HelloOption.Opaque> hostOptions = List.of();
    private @Nullable Integer deliveryOptionType;
    private @Nullable Boolean packedAsserts;
    private boolean passive;
    private boolean serveWhileWaiting = true;
    private List<Prefix> ssmRange = List.of();
    private int mtu = 1500;
    private Predicate<Address> neighborFilter = Predicates.alwaysTrue();
    private @Nullable DrlbConfig drlb;
    private @Nullable BfdConfig bfd;
    private BfdHead bfdHead = BfdHead.IN_ROLE;
    private Standby standby = Standby.BACKUP;
    private @Nullable Duration releaseTimeout;
    private Duration roundTrip = Duration.ofMillis(250);
    private Duration watchTime = Duration.ofMillis(20);
    private int counterReadsPerSecond = 2_000_000;
    private int maxFlows = 1_000_000;
    private boolean hostAsserts;
    private int assertsPerSecond = 10_000;

    private Builder() {
      election = ElectionConfig.builder();
    }

    private Builder(Builder other, ElectionConfig election) {
      this.election = election.toBuilder();
      helloPeriod = other.helloPeriod;
      holdtime = other.holdtime;
      triggeredHelloDelay = other.triggeredHelloDelay;
      lanPruneDelay = other.lanPruneDelay;
      interfaceId = other.interfaceId;
      encodedUnicastRoles = other.encodedUnicastRoles;
      handoffOption = other.handoffOption;
      helloRequestOptionType = other.helloRequestOptionType;
      hostOptions = other.hostOptions;
      deliveryOptionType = other.deliveryOptionType;
      packedAsserts = other.packedAsserts;
      passive = other.passive;
      serveWhileWaiting = other.serveWhileWaiting;
      ssmRange = other.ssmRange;
      mtu = other.mtu;
      neighborFilter = other.neighborFilter;
      drlb = other.drlb;
      bfd = other.bfd;
      bfdHead = other.bfdHead;
      standby = other.standby;
      releaseTimeout = other.releaseTimeout;
      roundTrip = other.roundTrip;
      watchTime = other.watchTime;
      counterReadsPerSecond = other.counterReadsPerSecond;
      maxFlows = other.maxFlows;
      hostAsserts = other.hostAsserts;
      assertsPerSecond = other.assertsPerSecond;
    }

    /** Sets the DR priority, unsigned. The default is 1. */
    public Builder priority(long priority) {
      election.priority(priority);
      return this;
    }

    /** Turns the sticky election and options 37 and 38 on (the default) or off. */
    public Builder sticky(boolean sticky) {
      election.sticky(sticky);
      return this;
    }

    /**
     * Sets how long a new router waits before it may be elected. The default is 3.5 Hello periods.
     */
    public Builder waitTime(@Nullable Duration waitTime) {
      election.waitTime(waitTime);
      return this;
    }

    /** See {@link ElectionConfig.Builder#startupDelay}. */
    public Builder startupDelay(Duration startupDelay) {
      election.startupDelay(startupDelay);
      return this;
    }

    /** See {@link ElectionConfig.Builder#stickyPriority}. Refused together with DRLB. */
    public Builder stickyPriority(@Nullable Long stickyPriority) {
      election.stickyPriority(stickyPriority);
      return this;
    }

    /** Sets the neighbour limit. The default is 1,024. Lowering it deletes nobody. */
    public Builder maxNeighbors(int maxNeighbors) {
      election.maxNeighbors(maxNeighbors);
      return this;
    }

    /** Sets the time between periodic Hellos. The default is 30 s. */
    public Builder helloPeriod(Duration helloPeriod) {
      this.helloPeriod = requireNonNull(helloPeriod, "helloPeriod");
      return this;
    }

    /** Sets the holdtime in seconds; 0xffff never ends. The default is 3.5 Hello periods. */
    public Builder holdtime(@Nullable Integer holdtime) {
      this.holdtime = holdtime;
      return this;
    }

    /** Sets Triggered_Hello_Delay, 5 s by default and at most. The Hello period also bounds it. */
    public Builder triggeredHelloDelay(Duration triggeredHelloDelay) {
      this.triggeredHelloDelay = requireNonNull(triggeredHelloDelay, "triggeredHelloDelay");
      return this;
    }

    /** Sets option 2. The default is 500 ms and 2500 ms, without tracking support. */
    public Builder lanPruneDelay(LanPruneDelay lanPruneDelay) {
      this.lanPruneDelay = requireNonNull(lanPruneDelay, "lanPruneDelay");
      return this;
    }

    /** Sets option 31, whose router ID then stands for us in a candidate list. Off by default. */
    public Builder interfaceId(@Nullable InterfaceId interfaceId) {
      this.interfaceId = interfaceId;
      return this;
    }

    /** Sends options 37 and 38 as Encoded-Unicast (ruling W1). Off by default. */
    public Builder encodedUnicastRoles(boolean encodedUnicastRoles) {
      this.encodedUnicastRoles = encodedUnicastRoles;
      return this;
    }

    /** Sets the type of the option that announces a drain (ruling W5). The default is 65100. */
    public Builder handoffOptionType(int handoffOptionType) {
      this.handoffOption = new GracefulHandoff(handoffOptionType);
      return this;
    }

    /**
     * Sets the type of the option that asks for a Hello after a cut (ruling B6). The default is
     * 65101.
     */
    public Builder helloRequestOptionType(int helloRequestOptionType) {
      this.helloRequestOptionType = helloRequestOptionType;
      return this;
    }

    /** Sets the type of the Hello option that carries our claims: 65102 by default. */
    public Builder deliveryOptionType(int deliveryOptionType) {
      this.deliveryOptionType = deliveryOptionType;
      return this;
    }

    /**
     * Offers to read packed Asserts (RFC 9466), or not. By default we do, unless graceful handover
     * is off or the host runs its own Assert machine, which would have to read them.
     */
    public Builder packedAsserts(@Nullable Boolean packedAsserts) {
      this.packedAsserts = packedAsserts;
      return this;
    }

    /** For a LAN with no other router: sends no PIM or BFD, believes nobody, forwards at once. */
    public Builder passive(boolean passive) {
      this.passive = passive;
      return this;
    }

    /**
     * On by default: a router that waits to join the sticky election builds trees, asks for Hellos,
     * and serves the LAN if no DR answers. Off, it only listens, as the draft has it.
     */
    public Builder serveWhileWaiting(boolean serveWhileWaiting) {
      this.serveWhileWaiting = serveWhileWaiting;
      return this;
    }

    /**
     * Sets the groups set aside for SSM, such as 232.0.0.0/8. An (S,G) outside them then hashes as
     * ASM even while its RP is unknown. By default, one with no RP and no (*,G) is taken for SSM.
     */
    public Builder ssmRange(List<Prefix> ssmRange) {
      this.ssmRange = List.copyOf(requireNonNull(ssmRange, "ssmRange"));
      return this;
    }

    /** Sets the options of the host's own that every Hello carries. The default is none. */
    public Builder hostOptions(List<HelloOption.Opaque> hostOptions) {
      this.hostOptions = List.copyOf(requireNonNull(hostOptions, "hostOptions"));
      return this;
    }

    /** Sets the link's IP MTU, which no Hello outgrows (ruling W7). The default is 1500. */
    public Builder mtu(int mtu) {
      this.mtu = mtu;
      return this;
    }

    /** Sets the test that a sender must pass. Neighbours that fail a new one are deleted. */
    public Builder neighborFilter(Predicate<Address> neighborFilter) {
      this.neighborFilter = requireNonNull(neighborFilter, "neighborFilter");
      return this;
    }

    /** Turns DR load balancing on (RFC 8775). Off by default. */
    public Builder drlb(@Nullable DrlbConfig drlb) {
      this.drlb = drlb;
      return this;
    }

    /** Turns BFD on. Off by default. */
    public Builder bfd(@Nullable BfdConfig bfd) {
      this.bfd = bfd;
      return this;
    }

    /** Sets when we are a multipoint BFD head. The default is {@link BfdHead#IN_ROLE}. */
    public Builder bfdHead(BfdHead bfdHead) {
      this.bfdHead = requireNonNull(bfdHead, "bfdHead");
      return this;
    }

    /** Sets when we build trees ahead. The default is {@link Standby#BACKUP}. */
    public Builder standby(Standby standby) {
      this.standby = requireNonNull(standby, "standby");
      return this;
    }

    /**
     * Sets the failsafe: how long we go on forwarding a flow for a new owner that cannot confirm
     * that it delivers, unless traffic is known to flow. The default is two Hello periods. Zero
     * turns graceful handover off.
     */
    public Builder releaseTimeout(@Nullable Duration releaseTimeout) {
      this.releaseTimeout = releaseTimeout;
      return this;
    }

    /**
     * Sets the longest time for a packet to cross the LAN and be answered. Only handovers with
     * routers of other makes need it: too little can cost a short gap, and too much costs that long
     * in duplicates. The default, 250 ms, suits control planes that answer in 100 ms.
     */
    public Builder roundTrip(Duration roundTrip) {
      this.roundTrip = requireNonNull(roundTrip, "roundTrip");
      return this;
    }

    /**
     * With {@linkplain PimSink#readCounters counters}: sets how long the LAN may lack a flow that
     * we get, before we forward it. A silent failure costs up to 1.75 times this. Keep it above the
     * difference between the routers' delays from a source. The default is 20 ms.
     */
    public Builder watchTime(Duration watchTime) {
      this.watchTime = requireNonNull(watchTime, "watchTime");
      return this;
    }

    /**
     * With counters: sets the most flows to be read in a second. Past it, flows take turns, those
     * of a higher rank more often, and a failure takes longer to find. The default, 2,000,000, is
     * enough for 10,000 flows at the default {@link #watchTime}.
     */
    public Builder counterReadsPerSecond(int counterReadsPerSecond) {
      this.counterReadsPerSecond = counterReadsPerSecond;
      return this;
    }

    /** Sets the flow limit. The default is 1,000,000. Lowering it removes no flow. */
    public Builder maxFlows(int maxFlows) {
      this.maxFlows = maxFlows;
      return this;
    }

    /** Turns our Assert machine off, for a host that runs its own. */
    public Builder hostAsserts(boolean hostAsserts) {
      this.hostAsserts = hostAsserts;
      return this;
    }

    /**
     * Limits our Assert packets, and apart from them our packets of claims, with a burst of one
     * second's worth. The default is 10,000.
     */
    public Builder assertsPerSecond(int assertsPerSecond) {
      this.assertsPerSecond = assertsPerSecond;
      return this;
    }

    /**
     * {@return the settings}
     *
     * @throws IllegalArgumentException naming a setting that is not allowed
     */
    public PimConfig build() {
      return new PimConfig(new Builder(this, election.build()));
    }
  }
}
