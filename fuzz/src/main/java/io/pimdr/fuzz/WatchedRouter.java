package io.pimdr.fuzz;

import static io.pimdr.fuzz.Target.require;
import static io.pimdr.fuzz.Target.requireEqual;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdDiscriminators;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdMessage;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.core.Disposition;
import io.pimdr.core.FlowCounters;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimInterface;
import io.pimdr.core.PimSink;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.Problem;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.SplittableRandom;

/** An interface with flows, whose host checks every output. */
final class WatchedRouter implements PimSink {
  // A script's settings.
  static final int IPV6 = 1;
  static final int DRLB = 2;
  static final int BFD = 4;
  private static final int POINT_TO_POINT = 8;
  private static final int LEGACY = 16;
  private static final int STARTUP_DELAY = 32;
  private static final int HOST_ASSERTS = 64;

  static final int SELF = 3;
  private static final int MAX_NEIGHBORS = 4;
  private static final long WALL_CLOCK_MILLIS = 1_000_000;

  final AddressFamily family;
  private final Clock clock = new Clock();
  private final List<Flow> flows;
  private final Map<Flow, FlowState> installed = new HashMap<>();
  private final Queue<Flow> treesAskedFor = new ArrayDeque<>();
  private final Counters counters;
  private final PimInterface pim;
  private boolean draining;
  private final RegisterRules registers;
  private boolean registering;
  private boolean toldOfRegistering;
  private long discarded;
  private int lastPacket;

  WatchedRouter(Script script) {
    this(script, new Counters(false));
  }

  WatchedRouter(Script script, Counters counters) {
    this.counters = counters;
    family = script.has(IPV6) ? AddressFamily.IPV6 : AddressFamily.IPV4;
    flows = flows(family);
    pim =
        PimInterface.create(
            family, config(script), BfdDiscriminators.create(), new SplittableRandom(1), this);
    registers = new RegisterRules(address(family, SELF), pim);
    pim.setAddresses(clock.now(), InterfaceAddresses.of(address(family, SELF), 24));
    pim.addFlows(clock.now(), flows, address(family, 100));
  }

  void start() {
    pim.start(clock.now());
  }

  /** Returns whether the state was accepted. */
  boolean startWarm(byte[] state) {
    boolean accepted = pim.startWarm(clock.now(), WALL_CLOCK_MILLIS, state).isEmpty();
    if (accepted) {
      // Whatever the state says, the last life may have left the plane registering.
      registering |= !toldOfRegistering;
      registers.adopted(clock.now());
    }
    return accepted;
  }

  byte[] suspend() {
    return pim.suspend(clock.now(), WALL_CLOCK_MILLIS, Duration.ofSeconds(10));
  }

  private static PimConfig config(Script script) {
    BfdConfig.Mode mode =
        script.has(POINT_TO_POINT) ? BfdConfig.Mode.POINT_TO_POINT : BfdConfig.Mode.MULTIPOINT;
    return (script.has(LEGACY) ? PimConfig.rfc7761Builder() : PimConfig.builder())
        .helloPeriod(Duration.ofSeconds(2))
        .waitTime(Duration.ofSeconds(1))
        .startupDelay(Duration.ofSeconds(script.has(STARTUP_DELAY) ? 3 : 0))
        .drlb(script.has(DRLB) ? DrlbConfig.builder().build() : null)
        .bfd(script.has(BFD) ? BfdConfig.builder().mode(mode).build() : null)
        .hostAsserts(script.has(HOST_ASSERTS))
        .maxNeighbors(MAX_NEIGHBORS)
        .build();
  }

  /** Returns a host on the LAN, but for host 0, which is the zero address. */
  static Address address(AddressFamily family, int host) {
    if (host == 0) {
      return family.zero();
    }
    return family == AddressFamily.IPV4
        ? Address.ipv4(0xc0000200 | host)
        : Address.ipv6(0xfe80L << 48, host);
  }

  static List<Flow> flows(AddressFamily family) {
    Address source = address(family, 200);
    return family == AddressFamily.IPV4
        ? flows(source, Address.ipv4(0xef000001), Address.ipv4(0xe8000002))
        : flows(source, Address.ipv6(0xff0eL << 48, 1), Address.ipv6(0xff3eL << 48, 2));
  }

  private static List<Flow> flows(Address source, Address asm, Address ssm) {
    return List.of(Flow.anySource(asm), Flow.of(source, ssm), Flow.of(source, asm));
  }

  void pass(long nanos) {
    clock.pass(nanos, pim::nextDeadline, pim::advance);
    for (Flow flow = treesAskedFor.poll(); flow != null; flow = treesAskedFor.poll()) {
      pim.treeReady(clock.now(), flow, 10, 10);
    }
    check();
  }

  void setDraining(boolean drain) {
    if (drain && !draining) {
      pim.drain(clock.now());
    } else if (draining && !drain) {
      pim.resume(clock.now());
    }
    draining = drain;
    check();
  }

  void seeDuplicates() {
    flows.forEach(flow -> pim.dataArrived(clock.now(), flow));
  }

  Disposition receivePim(Address source, byte[] packet) {
    byte[] bytes = Script.padded(packet);
    Address to = family.allPimRouters();
    Disposition disposition = pim.receivePim(clock.now(), source, to, bytes, 1, packet.length);
    if (disposition == Disposition.ACCEPTED
        && PimCodec.decode(source, to, packet, 0, packet.length) instanceof Hello hello) {
      registers.heardHello();
      // A plain router reads no claims, and no router reads those of a goodbye.
      if (pim.config().deliveryOptionType().isPresent() && pim.isNeighbor(source)) {
        carried(hello).ifPresent(this::heardClaims);
      }
    }
    return checked(disposition);
  }

  /** A Hello stands though its claims are discarded. */
  private void heardClaims(byte[] value) {
    Optional<ClaimsPacket> claims = ClaimsCodec.decode(value, family);
    claims.ifPresent(registers::heard);
    discarded += claims.isEmpty() ? 1 : 0;
  }

  private static Optional<byte[]> carried(Hello hello) {
    return hello.options().stream()
        .filter(PimCodecRules::isClaims)
        .map(HelloOption::value)
        .filter(value -> value.length > ClaimsOption.LENGTH)
        .findFirst();
  }

  Optional<Hello> helloOf(Address neighbor) {
    return pim.helloOf(neighbor);
  }

  /** Returns the number of the last claims packet that it sent. */
  int lastPacket() {
    return lastPacket;
  }

  boolean discardedAny() {
    return discarded > 0;
  }

  private long discards() {
    return pim.snapshot(clock.now()).statistics().discards().values().stream()
        .mapToLong(Long::longValue)
        .sum();
  }

  Disposition receiveBfd(Address source, byte[] packet) {
    return checked(pim.receiveBfd(clock.now(), source, BfdCodec.TTL, packet, 0, packet.length));
  }

  private Disposition checked(Disposition disposition) {
    discarded += disposition == Disposition.DISCARDED ? 1 : 0;
    check();
    return disposition;
  }

  private void check() {
    PimSnapshot state = pim.snapshot(clock.now());
    requireEqual(discarded, discards(), "every discard is counted");
    require(state.neighbors().size() <= MAX_NEIGHBORS, "the neighbour limit holds", state);
    installed.forEach(
        (flow, set) ->
            require(
                flows.contains(flow) || (set == FlowState.STANDBY && flow.hasSource()),
                "a peer can only make us hold a source back",
                installed));
    requireEqual(
        state.flows().forwarding(),
        Collections.frequency(installed.values(), FlowState.FORWARD),
        "the forwarding plane has what the snapshot says");
    require(
        !state.statistics().problems().containsKey(Problem.EVENT_FAILED), "events print", state);
    Roles roles = state.roles();
    require(roles.dr().isEmpty() || !roles.dr().equals(roles.bdr()), "DR is not BDR", roles);
    Address self = address(family, SELF);
    require(
        roles.dr().map(dr -> dr.equals(self) || pim.isNeighbor(dr)).orElse(state.waiting()),
        "the DR is a router that we know",
        state);
    registers.check(clock.now(), state, registering, draining);
  }

  void stop() {
    pass(0);
    pim.stop(clock.now());
    require(installed.isEmpty() && !registering, "a stop leaves nothing installed", installed);
  }

  @Override
  public boolean sendPim(Address source, byte[] packet, int length) {
    PimMessage sent = PimCodec.decode(source, family.allPimRouters(), packet, 0, length);
    require(
        sent instanceof Hello || sent instanceof Assert || sent instanceof PackedAssert,
        "what we send decodes",
        sent);
    if (sent instanceof Hello hello) {
      carried(hello).ifPresent(this::sentClaims);
    }
    return true;
  }

  private void sentClaims(byte[] value) {
    ClaimsPacket packet =
        ClaimsCodec.decode(value, family)
            .orElseThrow(() -> new AssertionError("our claims decode"));
    lastPacket = packet.number();
    registers.sent(packet);
    require(packet.registerDuty() == null || registering, "we claim no duty that we shirk", packet);
    for (ClaimsPacket.Statement statement : packet.statements()) {
      require(
          statement.claim() == null || installed.get(statement.flow()) == FlowState.FORWARD,
          "we claim only what the plane forwards",
          statement);
    }
  }

  @Override
  public boolean sendBfd(Address source, Address destination, int port, byte[] packet, int length) {
    BfdMessage sent = BfdCodec.decode(packet, 0, length);
    require(sent instanceof BfdControlPacket, "what we send decodes", sent);
    return true;
  }

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    if (state == FlowState.IDLE) {
      installed.remove(flow);
    } else if (installed.put(flow, state) == null && !counters.exist) {
      treesAskedFor.add(flow);
    }
    return true;
  }

  @Override
  public void setRegistering(boolean registering) {
    this.registering = registering;
    toldOfRegistering = true;
  }

  @Override
  public void commit() {}

  @Override
  public boolean readCounters(FlowCounters into) {
    return counters.read(into, installed.keySet());
  }

  @Override
  public void event(PimEvent event) {
    require(event.toString().indexOf('\n') < 0, "an event is one line", event);
  }
}
