package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.Holdtime;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What a rogue router cannot do. Every table stays within its limit, and so does our sending. */
class FloodTest extends Fixture {
  private void startOnALargeSubnet(PimConfig.Builder config) {
    startAsDr(config);
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 8));
    hear(3, naming(10, ip(2), new Holdtime(105)));
    addReady(SG);
    pass(SECOND);
    forget();
  }

  private void assertHellosWereLimited(int seconds) {
    // Greetings, news and the Hellos that go before Asserts share one limit.
    assertThat(hellos.size()).isLessThanOrEqualTo(10 + 5 * seconds + seconds / 30 + 1);
  }

  @Test
  void forgedHellosFrom100000SourcesFillTheTableAndEvictNobody() {
    startOnALargeSubnet(config().bfd(BfdConfig.builder().build()));
    for (int i = 0; i < 100_000; i++) {
      Address forged = Address.ipv4(0xc0100000 + i);
      hear(forged, naming(1, ip(2), new BfdDiscriminator(1), new AddressList(List.of(ip(-i - 1)))));
      if (i % 10_000 == 0) {
        hear(3, naming(10, ip(2), new Holdtime(105)));
      }
      pass(2 * MILLISECOND);
    }

    assertThat(snapshot().neighbors()).hasSize(1024);
    assertThat(snapshot().bfdSessions()).hasSize(1024);
    assertThat(pim.primaryAddressOf(ip(-100_000))).isEmpty();
    assertThat(discards(DiscardReason.NEIGHBOR_LIMIT)).isEqualTo(100_000 - 1023);
    assertThat(pim.roles().toString()).startsWith("DR 192.0.2.2, BDR 192.0.2.3");
    assertThat(events).filteredOn(PimEvent.PacketDiscarded.class::isInstance).hasSize(20);
    assertHellosWereLimited(200);
  }

  @Test
  void flappingNeighborCostsBoundedHellosAndSessions() {
    startOnALargeSubnet(
        config().bfd(BfdConfig.builder().mode(BfdConfig.Mode.POINT_TO_POINT).build()));
    for (int i = 0; i < 10_000; i++) {
      hear(9, legacy(30));
      hearAssert(9, SG, AssertMetric.INFINITE);
      hearGoodbye(9);
      pass(MILLISECOND);
    }

    assertHellosWereLimited(10);
    assertThat(bfd.size()).isLessThan(500);
    assertThat(snapshot().bfdSessions().size()).isLessThanOrEqualTo(3);
    assertThat(pim.isNeighbor(ip(3))).isTrue();
    assertThat(state(SG)).isEqualTo(FlowState.FORWARD);
  }

  @Test
  void neighborThatFlapsOurRoleCostsBoundedBfd() {
    startAsBdr(config().bfd(BfdConfig.builder().build()));
    for (int i = 0; i < 10_000; i++) {
      hear(9, naming(25, ip(1)));
      hearGoodbye(9);
      pass(MILLISECOND);
    }

    assertHellosWereLimited(10);
    assertThat(bfd.size()).isLessThan(1000);
    assertThat(snapshot().bfdSessions().size()).isLessThanOrEqualTo(12);
  }

  @Test
  void stormOfProbesForOneFlowIsHeldToTheRateLimit() {
    startOnALargeSubnet(config().assertsPerSecond(100));
    for (int i = 0; i < 100_000; i++) {
      hearAssert(3, SG, AssertMetric.INFINITE);
      pass(MILLISECOND / 100);
    }

    assertThat(asserts).as("the burst, and a second's worth").hasSize(200);
  }

  @Test
  void assertStormOnManyFlowsIsHeldToTheRateLimit() {
    startOnALargeSubnet(config().assertsPerSecond(500));
    IntStream.range(0, 200).mapToObj(Fixture::flow).forEach(this::addReady);
    for (int i = 0; i < 100_000; i++) {
      hearAssert(3, flow(i % 200), AssertMetric.INFINITE);
      pass(MILLISECOND / 100);
    }

    assertThat(asserts).hasSize(1000);
  }

  @Test
  void assertsForForgedSourcesAreLimited() {
    startOnALargeSubnet(config());
    addReady(STAR_G);
    for (int i = 1; i <= 20_000; i++) {
      hearAssert(3, Flow.of(Address.ipv4(i), SG.group()), ROUTE);
    }
    assertThat(snapshot().flows().standby()).isEqualTo(10_000);
    assertThat(discards(DiscardReason.ASSERT_LIMIT)).isEqualTo(10_000);

    pass(40 * SECOND);
    assertThat(snapshot().flows().standby()).isZero();
  }

  @Test
  void bfdStormCreatesNoSessionAndDrawsNoAnswer() {
    startOnALargeSubnet(config().bfd(BfdConfig.builder().build()));
    byte[] packet =
        HexFormat.of().parseHex("20c3031800000000" + "0000000000002710" + "00".repeat(8));
    for (int i = 1; i <= 100_000; i++) {
      Address.ipv4(i).write(packet, 4);
      pim.receiveBfd(now, i % 2 == 0 ? ip(3) : Address.ipv4(0xc0100000 + i), 255, packet, 0, 24);
    }

    assertThat(order).isEmpty();
    assertThat(snapshot().bfdSessions()).hasSize(1);
    assertThat(discards(DiscardReason.BFD_NO_SESSION)).isEqualTo(100_000);
  }
}
