package io.pimdr.benchmarks;

import static com.google.common.base.Preconditions.checkState;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.bfd.BfdSessionStatus;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.BfdControlPacket.Flag;
import io.pimdr.codec.BfdState;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimSnapshot.PacketCounts;
import io.pimdr.spi.PimDriver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Interfaces on one event loop. Each is the DR of three neighbours that repeat their packets. */
final class SteadyLans {
  static final int NEIGHBORS = 3;
  static final Duration BFD_INTERVAL = Duration.ofMillis(10);
  static final Duration TICK = Duration.ofNanos(1 << 17);

  /** Which BFD sessions each LAN has. */
  enum Bfd {
    NONE(0),
    /** The default: we and the backup are heads. */
    TWO_HEADS(1),
    /** As with load balancing, where every router forwards. */
    FOUR_HEADS(NEIGHBORS),
    POINT_TO_POINT(NEIGHBORS);

    final int sendingNeighbors;

    Bfd(int sendingNeighbors) {
      this.sendingNeighbors = sendingNeighbors;
    }

    @Nullable BfdConfig config() {
      BfdConfig.Mode mode =
          this == POINT_TO_POINT ? BfdConfig.Mode.POINT_TO_POINT : BfdConfig.Mode.MULTIPOINT;
      return this == NONE ? null : BfdConfig.builder().mode(mode).interval(BFD_INTERVAL).build();
    }
  }

  private final EventLoop loop;
  private final Bfd bfd;
  private final List<Link> links = new ArrayList<>();
  private final long eventsWhenSettled;

  SteadyLans(AddressFamily family, int interfaces, Bfd bfd) {
    this.bfd = bfd;
    loop = new EventLoop(bfd == Bfd.NONE ? Duration.ofMillis(100) : TICK);
    PimConfig config = Link.CONFIG.toBuilder().bfd(bfd.config()).build();
    for (int i = 0; i < interfaces; i++) {
      links.add(new Link(loop, family, config));
    }
    loop.runFor(Link.SETTLING);
    for (Link link : links) {
      for (int number = 1; number <= NEIGHBORS; number++) {
        addNeighbor(link, Inputs.router(family, number), number > NEIGHBORS - bfd.sendingNeighbors);
      }
    }
    loop.runFor(Link.SETTLING);
    eventsWhenSettled = events();
  }

  private void addNeighbor(Link link, Address source, boolean sendsBfd) {
    long discriminator = loop.random.nextLong(1, 1L << 32);
    boolean isHead = sendsBfd && bfd != Bfd.POINT_TO_POINT;
    List<HelloOption> more = isHead ? List.of(new BfdDiscriminator(discriminator)) : List.of();
    byte[] hello = Inputs.stickyHello(source, Inputs.HOLDTIME, 1, link.address, more);
    link.receive(source, hello);
    Repeater.start(loop, Link.CONFIG.helloPeriod(), () -> link.receive(source, hello));
    if (sendsBfd) {
      PimDriver driver = link.driver;
      byte[] packet =
          isHead
              ? bfdPacket(BfdState.UP, Set.of(Flag.MULTIPOINT, Flag.DEMAND), discriminator, 0)
              : shakeHands(driver, source, discriminator);
      Repeater.start(loop, BFD_INTERVAL, () -> receive(driver, source, packet));
    }
  }

  /** Brings a session Up, answers its Poll, and returns the packet that keeps it Up. */
  private static byte[] shakeHands(PimDriver driver, Address source, long mine) {
    long yours =
        driver.snapshot().bfdSessions().stream()
            .map(BfdSessionStatus::session)
            .filter(session -> session.peer().equals(source))
            .findFirst()
            .orElseThrow()
            .localDiscriminator();
    receive(driver, source, bfdPacket(BfdState.INIT, Set.of(), mine, yours));
    receive(driver, source, bfdPacket(BfdState.UP, Set.of(Flag.FINAL), mine, yours));
    return bfdPacket(BfdState.UP, Set.of(), mine, yours);
  }

  private static void receive(PimDriver driver, Address source, byte[] packet) {
    driver.receiveBfd(source, BfdCodec.TTL, packet, 0, packet.length);
  }

  private static byte[] bfdPacket(BfdState state, Set<Flag> flags, long mine, long yours) {
    long micros = BFD_INTERVAL.toNanos() / 1000;
    long requiredMinRx = flags.contains(Flag.MULTIPOINT) ? 0 : micros;
    return BfdCodec.encode(
        new BfdControlPacket(
            0, state, flags, 3, mine, yours, micros, requiredMinRx, 0, Optional.empty()));
  }

  void runFor(Duration time) {
    loop.runFor(time);
  }

  long received(ToLongFunction<PacketCounts> kind) {
    return links.stream()
        .mapToLong(link -> kind.applyAsLong(link.driver.snapshot().statistics().received()))
        .sum();
  }

  long sent(ToLongFunction<PacketCounts> kind) {
    return links.stream()
        .mapToLong(link -> kind.applyAsLong(link.driver.snapshot().statistics().sent()))
        .sum();
  }

  /** Throws unless all has stayed as it should be, with BFD at its full rate. */
  void verify() {
    checkState(events() == eventsWhenSettled, "the state was not steady");
    for (Link link : links) {
      PimSnapshot state = link.driver.snapshot();
      long up =
          state.bfdSessions().stream()
              .filter(session -> session.state() == BfdState.UP)
              .filter(session -> session.negotiatedInterval().equals(BFD_INTERVAL))
              .count();
      int heads = bfd == Bfd.TWO_HEADS || bfd == Bfd.FOUR_HEADS ? 1 : 0;
      checkState(
          link.isDr()
              && state.neighbors().size() == NEIGHBORS
              && up == heads + bfd.sendingNeighbors
              && state.statistics().discards().isEmpty(),
          "an interface is not as it should be: %s",
          state);
    }
  }

  private long events() {
    return links.stream().mapToLong(Link::events).sum();
  }
}
