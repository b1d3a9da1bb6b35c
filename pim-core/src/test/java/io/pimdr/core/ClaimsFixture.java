package io.pimdr.core;

import static java.util.Objects.requireNonNull;

import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.internal.Claim;
import io.pimdr.codec.internal.Claim.Role;
import io.pimdr.codec.internal.ClaimsCodec;
import io.pimdr.codec.internal.ClaimsOption;
import io.pimdr.codec.internal.ClaimsPacket;
import io.pimdr.codec.internal.ClaimsPacket.Ack;
import io.pimdr.codec.internal.ClaimsPacket.Kind;
import io.pimdr.codec.internal.ClaimsPacket.Statement;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The same, with each neighbour that sends the claims option played as a peer. Peers acknowledge
 * our packets before they speak, as time passes, and when a test asks what we have said.
 */
abstract class ClaimsFixture extends Fixture {
  static final AssertMetric BETTER = new AssertMetric(false, 1, 1);
  static final AssertMetric WORSE = new AssertMetric(false, 110, 21);
  static final long TICK = 500 * MILLISECOND;

  private final Map<Address, Peer> peers = new TreeMap<>();

  /** The highest claim number that anyone has used. */
  long highest;

  final class Peer {
    /** Our packets that are on their way to it. */
    final Deque<ClaimsPacket> inbox = new ArrayDeque<>();

    /** Whether it acknowledges nothing unless the test has it do so. */
    boolean mute;

    @Nullable Claim duty;
    int lastPacket = 1_000;
    private final Address address;
    private List<HelloOption> hello = List.of();
    private int newest;
    private int taken;

    Peer(Address address) {
      this.address = address;
    }

    /** Reads its inbox, and returns the ack for all that it has read. */
    Ack read(boolean resync) {
      for (ClaimsPacket packet = inbox.poll(); packet != null; packet = inbox.poll()) {
        int step = packet.number() - newest;
        taken = (taken != 0 && step < Integer.SIZE ? taken << step : 0) | 1;
        newest = packet.number();
      }
      return new Ack(ip(2), newest, taken, resync);
    }

    void acknowledge() {
      send(new ClaimsPacket(++lastPacket, false, false, duty, List.of(read(false)), List.of()));
    }

    /** Returns its next packet. A claim with no number gets a new one. */
    ClaimsPacket packet(Statement... statements) {
      long number = ++highest;
      List<Statement> numbered =
          Arrays.stream(statements)
              .map(s -> s.claim() != null && s.claim().number() == 0 ? numbered(number, s) : s)
              .toList();
      return new ClaimsPacket(
          ++lastPacket, true, false, duty, List.of(new Ack(ip(2), 0, 0, false)), numbered);
    }

    Disposition send(ClaimsPacket packet) {
      return receive(address, carrier(address, hello, packet));
    }
  }

  /** Returns a Hello that carries a packet of claims. */
  static byte[] carrier(Address from, List<HelloOption> hello, ClaimsPacket packet) {
    byte[] claims = ClaimsCodec.encode(packet, from.family());
    List<HelloOption> options =
        hello.stream().map(o -> o.type() == 65102 ? ClaimsOption.carrying(o, claims) : o).toList();
    return PimCodec.encode(Hello.of(from.family(), options), from);
  }

  // Statements, with no numbers.

  static Statement claim(Flow flow, Role role, AssertMetric route) {
    Claim claim = new Claim(0, role, flow.hasSource() ? route : shared(route));
    return new Statement(flow, Kind.CLAIM, claim, false);
  }

  static Statement owns(Flow flow) {
    return owns(flow, ROUTE);
  }

  static Statement owns(Flow flow, AssertMetric route) {
    return claim(flow, Role.OWNER, route);
  }

  static Statement covers(Flow flow) {
    return claim(flow, Role.COVER, ROUTE);
  }

  static Statement drains(Flow flow) {
    return claim(flow, Role.DRAINING, ROUTE);
  }

  static Statement releases(Flow flow) {
    return new Statement(flow, Kind.RELEASE, null, false);
  }

  static Statement asks(Flow flow) {
    return new Statement(flow, Kind.QUERY, null, false);
  }

  static Statement withdraws(Flow flow) {
    return new Statement(flow, Kind.WITHDRAW, null, false);
  }

  static Statement joined(Statement of) {
    return new Statement(of.flow(), of.kind(), of.claim(), true);
  }

  static Statement numbered(long number, Statement of) {
    Claim claim = of.claim();
    return claim == null
        ? of
        : new Statement(
            of.flow(), of.kind(), new Claim(number, claim.role(), claim.route()), of.joined());
  }

  // The peers.

  Peer peer(int n) {
    return requireNonNull(peers.get(ip(n)));
  }

  Disposition tell(int n, Statement... statements) {
    letNeighborsAnswer();
    return peer(n).send(peer(n).packet(statements));
  }

  void hearDuty(int n, Role role, long number) {
    peer(n).duty = new Claim(number, role, ClaimsCodec.NO_ROUTE);
    tell(n);
  }

  /** Returns our statements since the last {@link #forget}, without their numbers. */
  List<Statement> said() {
    return statements().stream().map(statement -> numbered(0, statement)).toList();
  }

  /** Returns the number of our last claim to a flow. */
  long numberOf(Flow flow) {
    return statements().stream()
        .filter(statement -> statement.flow().equals(flow) && statement.claim() != null)
        .map(statement -> requireNonNull(statement.claim()).number())
        .reduce((first, second) -> second)
        .orElseThrow();
  }

  private List<Statement> statements() {
    letNeighborsAnswer();
    return packets.stream().flatMap(sent -> sent.message().statements().stream()).toList();
  }

  ClaimsPacket lastPacket() {
    return packets.get(packets.size() - 1).message();
  }

  @Override
  void start(PimConfig.Builder config) {
    peers.clear();
    highest = 0;
    super.start(config);
  }

  @Override
  Disposition hear(Address from, List<HelloOption> options) {
    if (options.stream().anyMatch(option -> option.type() == 65102)) {
      peers.computeIfAbsent(from, Peer::new).hello = options;
    } else {
      peers.remove(from);
    }
    return super.hear(from, options);
  }

  @Override
  void sentClaims(ClaimsPacket packet) {
    peers.values().forEach(peer -> peer.inbox.add(packet));
    packet.statements().forEach(statement -> see(statement.claim()));
    see(packet.registerDuty());
  }

  private void see(@Nullable Claim claim) {
    highest = claim == null ? highest : Math.max(highest, claim.number());
  }

  @Override
  void letNeighborsAnswer() {
    for (boolean again = true; again; ) {
      again = false;
      for (Peer peer : peers.values()) {
        if (!peer.mute && peer.inbox.stream().anyMatch(ClaimsPacket::wantsAck)) {
          peer.acknowledge();
          again = true;
        }
      }
    }
  }

  // Situations.

  /** We deliver the flows as DR, with router 3 as BDR, and nothing has happened for minutes. */
  void own(PimConfig.Builder config, Flow... flows) {
    startAsDr(config);
    hear(3, naming(10, ip(2), CLAIMS));
    Arrays.stream(flows).forEach(this::addReady);
    pass(100 * SECOND);
    forget();
  }

  /** Router 1 delivers the flows as DR, and we have their trees. */
  void back(Flow... flows) {
    startAsBdr(config(), CLAIMS);
    for (Flow flow : flows) {
      addReady(flow);
      tell(1, owns(flow));
    }
    pass(100 * SECOND);
    forget();
  }

  /** Has a neighbour appear, and waits until it is no newcomer. */
  void meet(int n, List<HelloOption> hello) {
    hear(n, hello);
    pass(SECOND);
    forget();
  }
}
