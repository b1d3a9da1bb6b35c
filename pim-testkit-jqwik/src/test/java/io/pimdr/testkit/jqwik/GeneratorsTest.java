package io.pimdr.testkit.jqwik;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.BfdCodec;
import io.pimdr.codec.BfdControlPacket;
import io.pimdr.codec.Flow;
import io.pimdr.codec.Hello;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.PackedAssert;
import io.pimdr.codec.PimCodec;
import io.pimdr.codec.PimMessage;
import io.pimdr.drlb.CandidateList;
import io.pimdr.election.Advertisement;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** What {@code @ForAll} gives is fit to use. */
class GeneratorsTest {
  private static PimMessage decode(Address sender, byte[] bytes) {
    return PimCodec.decode(sender, sender.family().allPimRouters(), bytes, 0, bytes.length);
  }

  @Property(seed = "1", tries = 200)
  void helloSurvivesTheWire(@ForAll Hello hello) {
    Address sender = hello.family().zero();
    assertThat(decode(sender, PimCodec.encode(hello, sender))).isEqualTo(hello);
  }

  @Property(seed = "2", tries = 200)
  void assertNamesAFlowAndSurvivesTheWire(@ForAll Assert message) {
    assertThat(message.flow()).isPresent();
    assertThat(decode(message.source(), PimCodec.encode(message, message.source())))
        .isEqualTo(message);
  }

  @Property(seed = "3", tries = 200)
  void packedAssertsSurviveTheWire(@ForAll PackedAssert packed) {
    Address sender = packed.asserts().get(0).source();
    assertThat(
            PimCodec.encodePacked(packed.asserts(), sender, 1440).stream()
                .map(bytes -> decode(sender, bytes))
                .flatMap(m -> m instanceof PackedAssert p ? p.asserts().stream() : Stream.of(m))
                .distinct()
                .toArray())
        .containsExactlyInAnyOrder(packed.asserts().stream().distinct().toArray());
  }

  @Property(seed = "4", tries = 200)
  void bfdPacketIsAsLongAsItSays(@ForAll BfdControlPacket packet) {
    byte[] bytes = BfdCodec.encode(packet);
    assertThat(bytes).hasSize(bytes[3]);
  }

  @Property(seed = "5", tries = 100)
  void familyIsKeptTo(
      @ForAll @Family(IPV6) Address address,
      @ForAll @Family(IPV6) DrlbList list,
      @ForAll @Family(IPV6) Flow flow,
      @ForAll List<@Family(IPV4) Advertisement> routers) {
    assertThat(List.of(address.family(), list.groupMask().family(), flow.family()))
        .containsOnly(IPV6);
    assertThat(routers).allMatch(router -> router.address().family() == IPV4);
  }

  @Property(seed = "6", tries = 100)
  void candidateListIsSorted(@ForAll CandidateList list) {
    assertThat(list.option().map(DrlbList::candidates).orElse(List.of()))
        .isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Example
  void everyKindOfOptionHasAGenerator() {
    for (Class<?> kind : HelloOption.class.getPermittedSubclasses()) {
      assertThat(Arbitraries.defaultFor(kind).sample()).isInstanceOf(kind);
    }
  }

  @Example
  void edgesOfSignedAndUnsignedRangesAreEdgeCases() {
    assertThat(Arbitraries.defaultFor(DrPriority.class).edgeCases())
        .extracting(edge -> edge.value().priority())
        .contains(0L, 1L, 0x7fff_ffffL, 0x8000_0000L, 0xffff_ffffL);
    assertThat(Arbitraries.defaultFor(Holdtime.class).edgeCases())
        .extracting(edge -> edge.value().seconds())
        .contains(0, 0x8000, 0xffff);
  }
}
