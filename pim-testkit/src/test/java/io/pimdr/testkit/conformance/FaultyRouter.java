package io.pimdr.testkit.conformance;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.PimCodec;
import io.pimdr.core.Disposition;
import io.pimdr.core.PimConfig;
import io.pimdr.spi.PacketPort;
import io.pimdr.spi.PimDriver;
import io.pimdr.testkit.RouterUnderTest;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Routers with one fault each, and words from the name of the property that must catch it. */
enum FaultyRouter {
  SIGNED_PRIORITY(
      "highest unsigned priority",
      (addresses, config, random, ports) ->
          new PlainRouter(addresses, config, random, ports) {
            @Override
            int compare(long a, long b) {
              return Integer.compare((int) a, (int) b);
            }
          }),
  CONSTANT_GENERATION_ID(
      "generation ID",
      (addresses, config, random, ports) ->
          new PlainRouter(addresses, config, random, ports) {
            @Override
            int newGenerationId() {
              return 1;
            }
          }),
  TIMER_FIRES_EARLY("as long as its holdtime", lasting(holdtime -> holdtime * 0.99)),
  SIGNED_HOLDTIME("as long as its holdtime", lasting(holdtime -> (short) holdtime)),
  FOREVER_ENDS("never ends", lasting(holdtime -> holdtime)),
  GOODBYE_IGNORED("goodbye", lasting(holdtime -> holdtime == 0 ? 105 : holdtime)),
  NO_CHECKSUM_CHECK(
      "bad checksum",
      (addresses, config, random, ports) ->
          new PlainRouter(addresses, config, random, ports) {
            @Override
            boolean verifiesChecksums() {
              return false;
            }
          }),
  OBEYS_STRANGERS(
      "from a stranger",
      (addresses, config, random, ports) ->
          new PlainRouter(addresses, config, random, ports) {
            @Override
            boolean obeys(Address asserter) {
              return true;
            }
          }),
  NEVER_REGISTERS("the DR registers", registering(false)),
  ALWAYS_REGISTERS("the DR registers", registering(true)),
  STOPS_REGISTERING_AT_ONCE(
      "no gap in Registers",
      (addresses, config, random, ports) ->
          new Wrapped(RouterUnderTest.library().create(addresses, config, random, ports)) {
            @Override
            public void setDraining(boolean draining) {
              super.setDraining(draining);
              ports.forwarding().setRegistering(false);
              ports.forwarding().commit();
            }
          }),
  SLOW_HELLOS(
      "then each period",
      configured(config -> config.toBuilder().helloPeriod(config.helloPeriod().plusSeconds(1)))),
  NO_ASSERTS("inferior Assert", configured(config -> config.toBuilder().hostAsserts(true))),
  DOES_NOT_WAIT(
      "until its wait ends",
      configured(config -> config.toBuilder().waitTime(Duration.ofSeconds(6)))),
  COLD_BACKUP(
      "trees ready", configured(config -> config.toBuilder().standby(PimConfig.Standby.NONE))),
  BREAK_BEFORE_MAKE(
      "forwards until its successor",
      configured(config -> config.toBuilder().releaseTimeout(Duration.ZERO))),
  BREAK_BEFORE_MAKE_AT_RANDOM(
      "planned changes", configured(config -> config.toBuilder().releaseTimeout(Duration.ZERO))),
  NEVER_EXPIRED_BY_OTHERS(
      "once any faults stop", configured(config -> config.toBuilder().holdtime(0xffff))),
  SIGNED_REMAINDER(
      "flows that hash to it",
      configured(
          config ->
              config.toBuilder()
                  .drlb(
                      config.drlb().orElseThrow().toBuilder()
                          .algorithm(FaultyHash.SIGNED_REMAINDER)
                          .build()))),
  /** It hears no claim to the role, so it takes the role whenever it is better. */
  PREEMPTS(
      "leave the DR in place",
      hearing(
          option ->
              option instanceof DrAddress dr && !dr.address().isZero()
                  ? new DrAddress(
                      Address.parse(dr.address().isLinkLocal() ? "fe80::ffff" : "203.0.113.9"),
                      false)
                  : option)),
  MASKS_IN_THE_WRONG_ORDER(
      "under the DR's masks",
      hearing(
          option ->
              option instanceof DrlbList list
                  ? new DrlbList(
                      /* groupMask= */ list.sourceMask(),
                      /* sourceMask= */ list.groupMask(),
                      list.rpMask(),
                      list.candidates())
                  : option)),
  BFD_DETECTS_EARLY(
      "a tail deletes",
      receivingBfd(
          (packet, ttl) -> {
            packet[2]--;
            return ttl;
          })),
  BFD_DETECTS_LATE(
      "a silent neighbour is deleted",
      receivingBfd(
          (packet, ttl) -> {
            packet[2]++;
            return ttl;
          })),
  BFD_IGNORES_THE_TTL("TTL is not 255", receivingBfd((packet, ttl) -> 255)),
  ASSERTS_ON_DATA(
      "sends no Assert on data",
      (addresses, config, random, ports) ->
          new PlainRouter(addresses, config, random, ports) {
            @Override
            public void dataArrived(Flow flow) {
              Address self = addresses.primary();
              AssertMetric metric = new AssertMetric(!flow.hasSource(), 110, 20);
              byte[] message = PimCodec.encode(Assert.of(flow, metric), self);
              ports.packets().sendPim(self, message, message.length);
            }
          }),
  BLIND_TO_ITS_UPLINK(
      "loses its uplink",
      (addresses, config, random, ports) ->
          new Wrapped(RouterUnderTest.library().create(addresses, config, random, ports)) {
            @Override
            public void treeLost(Flow flow) {}

            @Override
            public void setUplink(boolean up) {}
          }),
  STOPS_WITH_THE_ROLE("until its new owner can deliver", PlainRouter::new),
  NEVER_SAYS_THAT_IT_DELIVERS(
      "overlaps briefly",
      hearing(option -> option.type() == 65102 ? new Opaque(65200, new byte[0]) : option)),
  IDLE_WHILE_WAITING(
      "starts alone", configured(config -> config.toBuilder().serveWhileWaiting(false))),
  STARTS_AS_ITS_OWN_DR("duplicates nothing", PlainRouter::new),
  FORGETS_THE_REPEATED_HELLO(
      "sent twice",
      sending(
          () -> {
            Map<String, Long> sentAt = new HashMap<>();
            return (message, now) -> {
              Long last = sentAt.put(HexFormat.of().formatHex(message), now);
              return last == null || now - last > PlainRouter.SECOND;
            };
          })),
  THROWS(
      "unknown options",
      hearing(
          option -> {
            checkArgument(!(option instanceof Opaque), "no such option:\n- %s", option);
            return option;
          }));

  /** Leaves out IPv6, which the plain router lacks. */
  static final Profile PROFILE =
      Profile.of(EnumSet.complementOf(EnumSet.of(Feature.IPV6)).toArray(Feature[]::new))
          .promising(Promise.values());

  final String property;

  @SuppressWarnings("ImmutableEnumChecker") // The factories have no state.
  final RouterUnderTest.Factory factory;

  FaultyRouter(String property, RouterUnderTest.Factory factory) {
    this.property = property;
    this.factory = factory;
  }

  List<Property> suite() {
    return Conformance.router(factory, PROFILE);
  }

  static RouterUnderTest.Factory lasting(IntToDoubleFunction seconds) {
    return (addresses, config, random, ports) ->
        new PlainRouter(addresses, config, random, ports) {
          @Override
          Long lifetime(int holdtime) {
            return (long) (seconds.applyAsDouble(holdtime) * SECOND);
          }
        };
  }

  private static RouterUnderTest.Factory registering(boolean always) {
    return (addresses, config, random, ports) ->
        new PlainRouter(addresses, config, random, ports) {
          @Override
          boolean registers(boolean isDr) {
            return always;
          }
        };
  }

  static RouterUnderTest.Factory configured(Function<PimConfig, PimConfig.Builder> twist) {
    return (addresses, config, random, ports) ->
        new Wrapped(
            RouterUnderTest.library()
                .create(addresses, twist.apply(config).build(), random, ports)) {
          @Override
          public void reconfigure(PimConfig next) {
            super.reconfigure(twist.apply(next).build());
          }
        };
  }

  static RouterUnderTest.Factory hearing(UnaryOperator<HelloOption> misreading) {
    return (addresses, config, random, ports) ->
        new Wrapped(RouterUnderTest.library().create(addresses, config, random, ports)) {
          @Override
          public Disposition receivePim(
              Address from, Address to, byte[] bytes, int offset, int length) {
            if (PimCodec.decode(from, to, bytes, offset, length) instanceof Hello hello) {
              byte[] misread =
                  PimCodec.encode(
                      Hello.of(hello.family(), hello.options().stream().map(misreading).toList()),
                      from);
              return super.receivePim(from, to, misread, 0, misread.length);
            }
            return super.receivePim(from, to, bytes, offset, length);
          }
        };
  }

  /** Each life has a gate, which may change a PIM message, and says whether it goes out now. */
  static RouterUnderTest.Factory sending(Supplier<BiPredicate<byte[], Long>> gates) {
    return (addresses, config, random, ports) -> {
      BiPredicate<byte[], Long> gate = gates.get();
      PacketPort gated =
          new PacketPort() {
            @Override
            public boolean sendPim(Address source, byte[] bytes, int length) {
              byte[] message = Arrays.copyOf(bytes, length);
              return !gate.test(message, ports.timer().now())
                  || ports.packets().sendPim(source, message, length);
            }

            @Override
            public boolean sendBfd(Address from, Address to, int port, byte[] bytes, int length) {
              return ports.packets().sendBfd(from, to, port, bytes, length);
            }

            @Override
            public void poll(Receiver receiver) {
              ports.packets().poll(receiver);
            }
          };
      return RouterUnderTest.library()
          .create(
              addresses,
              config,
              random,
              new PimDriver.Ports(gated, ports.timer(), ports.forwarding(), ports.events()));
    };
  }

  /** {@code misreading} may change the packet, and gives its TTL. */
  static RouterUnderTest.Factory receivingBfd(BiFunction<byte[], Integer, Integer> misreading) {
    return (addresses, config, random, ports) ->
        new Wrapped(RouterUnderTest.library().create(addresses, config, random, ports)) {
          @Override
          public Disposition receiveBfd(
              Address from, int ttl, byte[] bytes, int offset, int length) {
            byte[] copy = Arrays.copyOfRange(bytes, offset, offset + length);
            return super.receiveBfd(from, misreading.apply(copy, ttl), copy, 0, length);
          }
        };
  }
}
