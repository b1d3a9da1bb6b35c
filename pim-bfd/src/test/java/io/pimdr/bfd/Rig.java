package io.pimdr.bfd;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.DiscardReason;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** An engine with a clock and a sink that records. The clock wraps 50 ms after it starts. */
class Rig implements BfdSink {
  static final long MS = 1_000_000;
  static final long ORIGIN = Long.MAX_VALUE - 50 * MS;
  static final Address PEER = Address.parse("192.0.2.9");
  static final Address OTHER = Address.parse("192.0.2.10");

  /** The peer's discriminator. */
  static final long PEERS = 9;

  static final BfdConfig FAST = BfdConfig.builder().interval(Duration.ofMillis(10)).build();

  record Sent(long at, Address to, int port, String hex, BfdControlPacket packet) {}

  final BfdEngine engine;
  final List<Sent> sent = new ArrayList<>();
  final List<BfdEvent> events = new ArrayList<>();
  final List<Long> failedAt = new ArrayList<>();
  final List<BfdSession> opened = new ArrayList<>();
  final List<BfdSession> closed = new ArrayList<>();
  int stalls;

  /** Nanoseconds since the start. */
  long time;

  Rig() {
    this(FAST);
  }

  Rig(BfdConfig config) {
    this(config, new SplittableRandom(1));
  }

  Rig(BfdConfig config, RandomGenerator random) {
    this(AddressFamily.IPV4, config, BfdDiscriminators.create(), random);
  }

  Rig(AddressFamily family, BfdConfig config, BfdDiscriminators shared, RandomGenerator random) {
    engine = BfdEngine.create(family, config, shared, random, this);
    engine.advance(now());
  }

  static BfdConfig timers(long millis, int multiplier) {
    return FAST.toBuilder().interval(Duration.ofMillis(millis)).multiplier(multiplier).build();
  }

  final long now() {
    return ORIGIN + time;
  }

  long deadline() {
    return engine.nextDeadline() - ORIGIN;
  }

  /** Lets time pass, waking the engine only when it asks. */
  void run(long nanos) {
    long end = time + nanos;
    while (deadline() <= end) {
      time = Math.max(time, deadline());
      engine.advance(now());
      if (deadline() <= time) {
        throw new AssertionError("advance left a deadline that is due");
      }
    }
    time = end;
  }

  /** Receives this packet every 10 ms. */
  void hear(Packet packet, int times) {
    for (int i = 0; i < times; i++) {
      run(10 * MS);
      receive(packet);
    }
  }

  Optional<DiscardReason> receive(Packet packet) {
    return receive(PEER, 255, packet.bytes());
  }

  Optional<DiscardReason> receive(Address source, int ttl, byte[] bytes) {
    byte[] padded = new byte[bytes.length + 5];
    System.arraycopy(bytes, 0, padded, 3, bytes.length);
    return engine.receive(now(), source, ttl, padded, 3, bytes.length);
  }

  Rig withTail() {
    engine.openTail(now(), PEER, PEERS);
    return this;
  }

  /** Opens a point-to-point session, brings it to a state, and forgets the outputs so far. */
  Rig withPointToPoint(BfdState state) {
    engine.openPointToPoint(now(), PEER);
    switch (state) {
      case ADMIN_DOWN -> engine.close(now(), PEER);
      case DOWN -> {}
      case INIT -> receive(packet(BfdState.DOWN));
      case UP -> {
        receive(packet(BfdState.INIT));
        receive(packet(BfdState.UP).flags(Packet.F));
        receive(packet(BfdState.UP));
      }
    }
    sent.clear();
    events.clear();
    return this;
  }

  /** The peer's packet for our only session. */
  Packet packet(BfdState state) {
    return Packet.of(state, status().session().localDiscriminator());
  }

  BfdSessionStatus status() {
    assertThat(engine.sessions()).hasSize(1);
    return engine.sessions().get(0);
  }

  BfdControlPacket last() {
    return sent.get(sent.size() - 1).packet();
  }

  List<BfdControlPacket> packets() {
    return sent.stream().map(Sent::packet).toList();
  }

  List<Long> gaps() {
    return IntStream.range(1, sent.size())
        .mapToObj(i -> sent.get(i).at() - sent.get(i - 1).at())
        .toList();
  }

  List<BfdEvent.Cause> causes() {
    return events.stream().map(BfdEvent::cause).toList();
  }

  @Override
  public void send(Address destination, int sourcePort, byte[] packet, int length) {
    String hex = HexFormat.of().formatHex(packet, 0, length);
    sent.add(
        new Sent(
            time,
            destination,
            sourcePort,
            hex,
            (BfdControlPacket) BfdCodec.decode(packet, 0, length)));
  }

  @Override
  public void sessionChanged(BfdEvent event) {
    events.add(event);
    if (event.peerFailed()) {
      failedAt.add(time);
    }
  }

  @Override
  public void stalled() {
    stalls++;
  }

  @Override
  public void openSession(BfdSession session) {
    opened.add(session);
  }

  @Override
  public void closeSession(BfdSession session) {
    closed.add(session);
  }
}
