package io.pimdr.testkit.conformance;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.Disposition;
import io.pimdr.core.FlowState;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.ElectionMode;
import io.pimdr.election.Roles;
import io.pimdr.spi.PimDriver;
import io.pimdr.testkit.RouterUnderTest;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * As little of RFC 7761 over IPv4 as the kit's stories need, with none of the library's codec or
 * logic. A test overrides one of its decisions to make it faulty.
 */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer has its array to itself.
class PlainRouter implements RouterUnderTest {
  static final long SECOND = 1_000_000_000L;

  private record Neighbor(Long priority, Long expiry) {}

  private final Address self;
  private final RandomGenerator random;
  private final PimDriver.Ports ports;
  private final Map<Address, Neighbor> neighbors = new HashMap<>();
  private final List<Flow> flows = new ArrayList<>();
  private final Map<Flow, Address> lostTo = new HashMap<>();
  private PimConfig config;
  private int generationId;
  private long nextHello;
  private Long triggeredHello;

  PlainRouter(
      InterfaceAddresses addresses,
      PimConfig config,
      RandomGenerator random,
      PimDriver.Ports ports) {
    this.self = addresses.primary();
    this.config = config;
    this.random = random;
    this.ports = ports;
  }

  // Decisions.

  int compare(long a, long b) {
    return Long.compare(a, b);
  }

  int newGenerationId() {
    return random.nextInt();
  }

  Long lifetime(int holdtime) {
    return holdtime == 0xffff ? null : holdtime * SECOND;
  }

  boolean registers(boolean isDr) {
    return isDr;
  }

  boolean verifiesChecksums() {
    return true;
  }

  boolean obeys(Address asserter) {
    return neighbors.containsKey(asserter);
  }

  // Inputs.

  @Override
  public void addFlows(List<Flow> more, Address rp) {
    flows.addAll(more);
  }

  @Override
  public void start() {
    generationId = newGenerationId();
    nextHello = now() + random.nextLong(5 * SECOND);
    update();
  }

  @Override
  public void stop() {
    sendHello(0);
  }

  @Override
  public void reconfigure(PimConfig config) {
    this.config = config;
    update();
  }

  @Override
  public void treeReady(Flow flow, int preference, long metric) {}

  @Override
  public void dataArrived(Flow flow) {}

  @Override
  public Disposition receivePim(Address from, Address to, byte[] bytes, int offset, int length) {
    byte[] message = Arrays.copyOfRange(bytes, offset, offset + length);
    if (verifiesChecksums() && checksum(message) != 0) {
      return Disposition.DISCARDED;
    }
    ByteBuffer body = ByteBuffer.wrap(message).position(4);
    if (message[0] == 0x20) {
      readHello(from, body);
    } else if (obeys(from)) {
      readAssert(from, body);
    }
    update();
    return Disposition.ACCEPTED;
  }

  private void readHello(Address from, ByteBuffer body) {
    int holdtime = 105;
    Long priority = null;
    while (body.hasRemaining()) {
      int type = body.getChar();
      int end = body.getChar() + body.position();
      if (type == 1) {
        holdtime = body.getChar();
      } else if (type == 19) {
        priority = Integer.toUnsignedLong(body.getInt());
      }
      body.position(end);
    }
    Long lifetime = lifetime(holdtime);
    Neighbor neighbor = new Neighbor(priority, lifetime == null ? null : now() + lifetime);
    if (neighbors.put(from, neighbor) == null && triggeredHello == null) {
      triggeredHello = now() + random.nextLong(5 * SECOND);
    }
  }

  private void readAssert(Address from, ByteBuffer body) {
    int group = body.getInt(8);
    int source = body.getInt(14);
    long ours = 110L << 32 | 20;
    if (source == 0 || !roles().isDr(self)) {
      return;
    }
    if (Long.compareUnsigned(body.getLong(18), ours) < 0) {
      lostTo.put(Flow.of(Address.ipv4(source), Address.ipv4(group)), from);
    } else {
      send(
          ByteBuffer.wrap(Arrays.copyOf(body.array(), 26))
              .putShort(2, (short) 0)
              .putLong(18, ours));
    }
  }

  // State.

  @Override
  public Roles roles() {
    Map<Address, Long> priorities = new HashMap<>(Map.of(self, config.election().priority()));
    neighbors.forEach((address, neighbor) -> priorities.put(address, neighbor.priority));
    boolean byPriority = !priorities.containsValue(null);
    Address dr =
        Collections.max(
            priorities.keySet(),
            Comparator.comparing(
                    (Address router) -> byPriority ? priorities.get(router) : 0, this::compare)
                .thenComparingLong(Address::low));
    return new Roles(ElectionMode.STANDARD, Optional.of(dr), Optional.empty());
  }

  @Override
  public Set<Address> neighbors() {
    return neighbors.keySet();
  }

  private void update() {
    long now = now();
    neighbors.values().removeIf(neighbor -> neighbor.expiry != null && neighbor.expiry - now <= 0);
    lostTo.values().removeIf(winner -> !obeys(winner));
    if (nextHello - now <= 0) {
      nextHello = now + config.helloPeriod().toNanos();
      sendHello(config.holdtime());
    }
    if (triggeredHello != null && triggeredHello - now <= 0) {
      triggeredHello = null;
      sendHello(config.holdtime());
    }
    boolean isDr = roles().isDr(self);
    for (Flow flow : flows) {
      ports
          .forwarding()
          .setFlow(flow, isDr && !lostTo.containsKey(flow) ? FlowState.FORWARD : FlowState.IDLE);
    }
    ports.forwarding().setRegistering(registers(isDr));
    ports.forwarding().commit();
    long delay =
        Stream.concat(
                Stream.of(nextHello, triggeredHello),
                neighbors.values().stream().map(Neighbor::expiry))
            .filter(Objects::nonNull)
            .mapToLong(deadline -> deadline - now)
            .min()
            .orElseThrow();
    ports.timer().schedule(now + delay, this::update);
  }

  private long now() {
    return ports.timer().now();
  }

  // The wire.

  private void sendHello(int holdtime) {
    ByteBuffer hello = ByteBuffer.allocate(26).putInt(0x2000_0000);
    hello.putInt(0x0001_0002).putShort((short) holdtime);
    hello.putInt(0x0013_0004).putInt((int) config.election().priority());
    send(hello.putInt(0x0014_0004).putInt(generationId));
  }

  private void send(ByteBuffer message) {
    message.putShort(2, (short) checksum(message.array()));
    ports.packets().sendPim(self, message.array(), message.capacity());
  }

  private static int checksum(byte[] bytes) {
    int sum = 0;
    for (int i = 0; i < bytes.length; i++) {
      sum += (bytes[i] & 0xff) << (i % 2 == 0 ? 8 : 0);
      sum = (sum & 0xffff) + (sum >> 16);
    }
    return sum ^ 0xffff;
  }
}
