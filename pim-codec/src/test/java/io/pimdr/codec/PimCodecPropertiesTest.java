package io.pimdr.codec;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;

class PimCodecPropertiesTest {
  private static final Arbitrary<Long> U32 = Arbitraries.longs().between(0, 0xffff_ffffL);
  private static final Arbitrary<Boolean> FLAG = Arbitraries.of(true, false);

  private static Arbitrary<Integer> upTo(int max) {
    return Arbitraries.integers().between(0, max);
  }

  private static Arbitrary<Address> addresses(AddressFamily family) {
    return family == AddressFamily.IPV4
        ? Arbitraries.integers().map(Address::ipv4)
        : Combinators.combine(Arbitraries.longs(), Arbitraries.longs()).as(Address::ipv6);
  }

  private static Arbitrary<HelloOption> options(AddressFamily family) {
    Arbitrary<Address> address = addresses(family);
    return Arbitraries.oneOf(
        List.of(
            upTo(0xffff).map(Holdtime::new),
            Combinators.combine(FLAG, upTo(0x7fff), upTo(0xffff)).as(LanPruneDelay::new),
            U32.map(DrPriority::new),
            U32.map(GenerationId::new),
            address.list().ofMaxSize(3).map(AddressList::new),
            Combinators.combine(U32, U32).as(InterfaceId::new),
            upTo(255).map(DrlbCapability::new),
            Combinators.combine(address, address, address, address.list().ofMinSize(1).ofMaxSize(3))
                .as(DrlbList::new),
            Combinators.combine(address, FLAG).as(DrAddress::new),
            Combinators.combine(address, FLAG).as(BdrAddress::new),
            U32.filter(value -> value != 0).map(BfdDiscriminator::new),
            Combinators.combine(upTo(500), Arbitraries.bytes().array(byte[].class).ofMaxSize(5))
                .as((type, value) -> new HelloOption.Opaque(65001 + type, value))));
  }

  record HelloCase(Address source, List<HelloOption> options) {}

  @Provide
  Arbitrary<HelloCase> hellos() {
    return Arbitraries.of(AddressFamily.class)
        .flatMap(
            family ->
                Combinators.combine(addresses(family), options(family).list().ofMaxSize(8))
                    .as(HelloCase::new));
  }

  @Provide
  Arbitrary<Assert> asserts() {
    Arbitrary<Address> address =
        Arbitraries.of(AddressFamily.class).flatMap(PimCodecPropertiesTest::addresses);
    Arbitrary<AssertMetric> metric =
        Combinators.combine(FLAG, upTo(Integer.MAX_VALUE), U32).as(AssertMetric::new);
    return Combinators.combine(address, upTo(255), address, metric).as(Assert::new);
  }

  private static PimMessage decode(Address source, byte[] bytes) {
    return PimCodec.decode(source, source.family().allPimRouters(), bytes, 0, bytes.length);
  }

  @Property(seed = "1", tries = 500)
  void helloSurvivesEncodeAndDecode(@ForAll("hellos") HelloCase hello) {
    byte[] bytes = PimCodec.encode(Hello.of(hello.source.family(), hello.options), hello.source);

    assertThat(((Hello) decode(hello.source, bytes)).options()).isEqualTo(hello.options);
  }

  @Property(seed = "2", tries = 500)
  void assertSurvivesEncodeAndDecode(@ForAll("asserts") Assert message) {
    assertThat(decode(message.source(), PimCodec.encode(message, message.source())))
        .isEqualTo(message);
  }

  @Property(seed = "3")
  void noByteStringMakesTheDecoderThrow(
      @ForAll AddressFamily family, @ForAll boolean hello, @ForAll @Size(max = 64) byte[] bytes) {
    assertThat(decode(family.zero(), bytes)).isNotNull();
    if (bytes.length > 0) {
      bytes[0] = (byte) (hello ? 0x20 : 0x25);
    }
    readAll(PimCodec.decodeIgnoringChecksum(family, bytes, 0, bytes.length));
  }

  /** Random bytes seldom get past the first option, so these start from a good Hello. */
  @Property(seed = "4")
  void noDamagedHelloMakesTheDecoderThrow(
      @ForAll("hellos") HelloCase hello, @ForAll long seed, @ForAll AddressFamily readAs) {
    byte[] bytes = PimCodec.encode(Hello.of(hello.source.family(), hello.options), hello.source);
    SplittableRandom random = new SplittableRandom(seed);
    bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(48);

    readAll(PimCodec.decodeIgnoringChecksum(readAs, bytes, 0, bytes.length));
  }

  private static void readAll(PimMessage message) {
    assertThat(message.toString()).isNotEmpty();
    if (message instanceof Hello hello) {
      assertThat(Hello.of(hello.family(), hello.options()).length()).isEqualTo(hello.length());
    }
  }
}
