package io.pimdr.testkit.conformance;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Address;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.Opaque;
import io.pimdr.codec.PimCodec;
import io.pimdr.core.Disposition;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.RouterUnderTest;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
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
                      list.sourceMask(), list.groupMask(), list.rpMask(), list.candidates())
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
  THROWS(
      "unknown options",
      hearing(
          option -> {
            checkArgument(!(option instanceof Opaque), "no such option:\n- %s", option);
            return option;
          }));

  final String property;

  @SuppressWarnings("ImmutableEnumChecker") // The factories have no state.
  final RouterUnderTest.Factory factory;

  FaultyRouter(String property, RouterUnderTest.Factory factory) {
    this.property = property;
    this.factory = factory;
  }

  /** Leaves out IPv6, which the plain router lacks. */
  List<Property> suite() {
    return Conformance.router(
        factory, EnumSet.complementOf(EnumSet.of(Feature.IPV6)).toArray(Feature[]::new));
  }

  private static RouterUnderTest.Factory lasting(IntToDoubleFunction seconds) {
    return (addresses, config, random, ports) ->
        new PlainRouter(addresses, config, random, ports) {
          @Override
          Long lifetime(int holdtime) {
            return (long) (seconds.applyAsDouble(holdtime) * SECOND);
          }
        };
  }

  private static RouterUnderTest.Factory configured(Function<PimConfig, PimConfig.Builder> twist) {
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

  private static RouterUnderTest.Factory hearing(UnaryOperator<HelloOption> misreading) {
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

  /** {@code misreading} may change the packet, and gives its TTL. */
  private static RouterUnderTest.Factory receivingBfd(
      BiFunction<byte[], Integer, Integer> misreading) {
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
