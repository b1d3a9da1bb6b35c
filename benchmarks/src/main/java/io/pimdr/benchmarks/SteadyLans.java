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
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.core.PimEvent;
import io.pimdr.core.PimSnapshot;
import io.pimdr.core.PimSnapshot.PacketCounts;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.spi.PimRouter;
import io.pimdr.spi.RouterInterface;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Interfaces on one event loop. Each is the DR of three neighbours that repeat their packets. */
final class SteadyLans {
  static final int NEIGHBORS = 3;
  static final Duration BFD_INTERVAL = Duration.ofMillis(10);
  private static final Duration TICK = Duration.ofNanos(1 << 17);
  private static final int BFD_LENGTH = 24;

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

  /** What stands between the host and its interfaces. */
  enum Layer {
    ROUTER,
    DRIVERS
  }

  private record Lan(PacketPort.Receiver receiver, Supplier<PimSnapshot> snapshot) {}

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Hello(Lan lan, Address source, byte[] packet) {}

  private final EventLoop loop;
  private final Bfd bfd;
  private final Address address;
  private final List<Lan> lans = new ArrayList<>();
  private final List<Hello> hellos = new ArrayList<>();

  // The neighbours that send BFD. Their packets lie side by side, as in a network card's ring.
  private final PacketPort.Receiver[] receivers;
  private final Address[] sources;
  private final byte[] packets;
  private int senders;

  private final Arrivals helloArrivals;
  private final Arrivals bfdArrivals;
  private long events;
  private final long eventsWhenSettled;

  SteadyLans(Layer layer, AddressFamily family, int interfaces, Bfd bfd) {
    this.bfd = bfd;
    address = Inputs.router(family, 0);
    loop = new EventLoop(bfd == Bfd.NONE ? Duration.ofMillis(100) : TICK);
    receivers = new PacketPort.Receiver[interfaces * bfd.sendingNeighbors];
    sources = new Address[receivers.length];
    packets = new byte[receivers.length * BFD_LENGTH];
    Duration helloPeriod = Link.CONFIG.helloPeriod();
    helloArrivals = new Arrivals(loop, helloPeriod, this::deliverHello);
    bfdArrivals =
        new Arrivals(loop, bfd == Bfd.NONE ? helloPeriod : BFD_INTERVAL, this::deliverBfd);
    addInterfaces(layer, interfaces, Link.CONFIG.toBuilder().bfd(bfd.config()).build());
    loop.runFor(Link.SETTLING);
    for (Lan lan : lans) {
      for (int number = 1; number <= NEIGHBORS; number++) {
        addNeighbor(lan, Inputs.router(family, number), number > NEIGHBORS - bfd.sendingNeighbors);
      }
    }
    loop.runFor(Link.SETTLING);
    eventsWhenSettled = events;
  }

  private void addInterfaces(Layer layer, int count, PimConfig config) {
    PimRouter router = PimRouter.builder().random(() -> loop.random).onLoop(loop.newTimer());
    PimDriver.Input start =
        (pim, now) -> {
          pim.setAddresses(now, InterfaceAddresses.of(address, 16));
          pim.start(now);
        };
    Consumer<PimEvent> log = event -> events++;
    for (int i = 0; i < count; i++) {
      if (layer == Layer.ROUTER) {
        PimRouter.Ports ports = new PimRouter.Ports(loop.packets, new QueuePort(), log);
        RouterInterface lan = router.add("eth" + i, address.family(), config, ports);
        lan.apply(start);
        lans.add(new Lan(lan, () -> lan.snapshot().join()));
      } else {
        PimDriver.Ports ports =
            new PimDriver.Ports(loop.packets, loop.newTimer(), new QueuePort(), log);
        PimDriver driver =
            PimDriver.create(address.family(), config, loop.discriminators, loop.random, ports);
        driver.apply(start);
        lans.add(new Lan(driver, driver::snapshot));
      }
    }
  }

  private void addNeighbor(Lan lan, Address source, boolean sendsBfd) {
    long discriminator = loop.random.nextLong(1, 1L << 32);
    boolean isHead = sendsBfd && bfd != Bfd.POINT_TO_POINT;
    List<HelloOption> more = isHead ? List.of(new BfdDiscriminator(discriminator)) : List.of();
    hellos.add(
        new Hello(lan, source, Inputs.stickyHello(source, Inputs.HOLDTIME, 1, address, more)));
    deliverHello(hellos.size() - 1);
    helloArrivals.add(hellos.size() - 1);
    if (sendsBfd) {
      byte[] packet =
          isHead
              ? bfdPacket(BfdState.UP, Set.of(Flag.MULTIPOINT, Flag.DEMAND), discriminator, 0)
              : shakeHands(lan, source, discriminator);
      receivers[senders] = lan.receiver();
      sources[senders] = source;
      System.arraycopy(packet, 0, packets, senders * BFD_LENGTH, BFD_LENGTH);
      bfdArrivals.add(senders++);
    }
  }

  private void deliverHello(int number) {
    Hello hello = hellos.get(number);
    Address group = address.family().allPimRouters();
    hello.lan.receiver().receivePim(hello.source, group, hello.packet, 0, hello.packet.length);
  }

  private void deliverBfd(int sender) {
    receivers[sender].receiveBfd(
        sources[sender], BfdCodec.TTL, packets, sender * BFD_LENGTH, BFD_LENGTH);
  }

  /** Brings a session Up, answers its Poll, and returns the packet that keeps it Up. */
  private static byte[] shakeHands(Lan lan, Address source, long mine) {
    long yours =
        lan.snapshot().get().bfdSessions().stream()
            .map(BfdSessionStatus::session)
            .filter(session -> session.peer().equals(source))
            .findFirst()
            .orElseThrow()
            .localDiscriminator();
    receive(lan, source, bfdPacket(BfdState.INIT, Set.of(), mine, yours));
    receive(lan, source, bfdPacket(BfdState.UP, Set.of(Flag.FINAL), mine, yours));
    return bfdPacket(BfdState.UP, Set.of(), mine, yours);
  }

  private static void receive(Lan lan, Address source, byte[] packet) {
    lan.receiver().receiveBfd(source, BfdCodec.TTL, packet, 0, packet.length);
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
    return lans.stream()
        .mapToLong(lan -> kind.applyAsLong(lan.snapshot().get().statistics().received()))
        .sum();
  }

  long sent(ToLongFunction<PacketCounts> kind) {
    return lans.stream()
        .mapToLong(lan -> kind.applyAsLong(lan.snapshot().get().statistics().sent()))
        .sum();
  }

  /** Throws unless all has stayed as it should be, with BFD at its full rate. */
  void verify() {
    checkState(events == eventsWhenSettled, "the state was not steady");
    for (Lan lan : lans) {
      PimSnapshot state = lan.snapshot().get();
      long up =
          state.bfdSessions().stream()
              .filter(session -> session.state() == BfdState.UP)
              .filter(session -> session.negotiatedInterval().equals(BFD_INTERVAL))
              .count();
      int heads = bfd == Bfd.TWO_HEADS || bfd == Bfd.FOUR_HEADS ? 1 : 0;
      checkState(
          state.roles().isDr(address)
              && state.neighbors().size() == NEIGHBORS
              && up == heads + bfd.sendingNeighbors
              && state.statistics().discards().isEmpty(),
          "an interface is not as it should be: %s",
          state);
    }
  }
}
