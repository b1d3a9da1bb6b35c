package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.drlb.DrlbConfig;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PimConfigTest extends Fixture {
  @ParameterizedTest
  @CsvSource({"PT30S, 105", "PT4S, 14", "PT1S, 3", "PT0.5S, 2", "PT0.1S, 1"})
  void holdtimeFollowsThePeriod(Duration period, int holdtime) {
    PimConfig config = config().helloPeriod(period).build();

    assertThat(config.holdtime()).isEqualTo(holdtime);
    assertThat(config.election().waitTime().toMillis()).isEqualTo(period.toMillis() * 7 / 2);
    assertThat(config.releaseTimeout()).isEqualTo(period.plus(period));
  }

  @Test
  void derivedDefaultsFollowANewPeriod() {
    PimConfig config = config().build().toBuilder().helloPeriod(Duration.ofSeconds(4)).build();

    assertThat(config.holdtime()).isEqualTo(14);
    assertThat(config.election().waitTime()).isEqualTo(Duration.ofSeconds(14));
  }

  @Test
  void builderCannotChangeWhatItHasBuilt() {
    PimConfig.Builder builder =
        config()
            .waitTime(Duration.ofSeconds(1))
            .triggeredHelloDelay(Duration.ZERO)
            .handoffOptionType(65200)
            .helloRequestOptionType(65201)
            .mtu(9000);
    PimConfig config = builder.build();
    builder.mtu(1000).priority(1);

    assertThat(config.mtu()).isEqualTo(9000);
    assertThat(config.election().priority()).isEqualTo(20);
    assertThat(config.toBuilder().build()).isEqualTo(config);
  }

  private static void assertRefused(PimConfig.Builder config, String message) {
    assertThatIllegalArgumentException().isThrownBy(config::build).withMessage(message);
  }

  @Test
  void holdtimeNoLongerThanThePeriodIsRefusedNamingBoth() {
    assertRefused(
        config().holdtime(10), "holdtime is 10s; it must be longer than helloPeriod, which is 30s");
    assertRefused(
        config().holdtime(30), "holdtime is 30s; it must be longer than helloPeriod, which is 30s");
  }

  @Test
  void stickyPriorityIsRefusedWithLoadBalancing() {
    assertRefused(
        config().stickyPriority(1024L).drlb(DrlbConfig.builder().build()),
        "stickyPriority is 1024; it must be off with drlb, whose candidates need equal priorities");
  }

  @Test
  void propagationDelayHasALowerBound() {
    assertRefused(
        config().lanPruneDelay(new LanPruneDelay(false, 99, 2500)),
        "lanPruneDelay.propagationDelayMillis is 99; it must be from 100 to 32767");
  }

  @Test
  void optionTypesMayNotClash() {
    assertRefused(
        config().helloRequestOptionType(19),
        "helloRequestOptionType is 19; another option has that type");
    assertRefused(
        config().helloRequestOptionType(65100),
        "handoffOptionType and helloRequestOptionType are both 65100; they must differ");
    for (int type : new int[] {37, 65100, 65101}) {
      assertRefused(
          config().hostOptions(List.of(new HelloOption.Opaque(type, new byte[0]))),
          "hostOptions has type " + type + "; it must be a type that this library does not send");
    }
  }

  @Test
  void helloThatCannotFitIsRefusedAndNothingChanges() {
    PimConfig.Builder small = config().mtu(256);
    List<Address> many = IntStream.range(10, 35).mapToObj(Fixture::ip).toList();
    String message =
        "mtu is 256; with 25 secondary addresses and 0 host options it must be at least 266";
    startAsDr(small);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> pim.setAddresses(now, new InterfaceAddresses(ip(2), 24, many)))
        .withMessage(message);
    assertThat(snapshot().addresses()).hasValue(InterfaceAddresses.of(ip(2), 24));

    reconfigure(config().mtu(266));
    pim.setAddresses(now, new InterfaceAddresses(ip(2), 24, many));
    assertThatIllegalArgumentException().isThrownBy(() -> reconfigure(small)).withMessage(message);
    assertThat(pim.config().mtu()).isEqualTo(266);

    small.hostOptions(List.of(new HelloOption.Opaque(65004, new byte[137])));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> create(AddressFamily.IPV4, small, 1))
        .withMessageEndingWith("at least 257");
  }

  @Test
  void otherFamilyIsACallersMistake() {
    Address ipv6 = Address.parse("fe80::1");
    Flow flow = Flow.anySource(Address.parse("ff0e::1"));
    start(config());

    List<Runnable> mistakes =
        List.of(
            () -> reconfigure(config().drlb(DrlbConfig.builder().rpMask(ipv6).build())),
            () -> pim.setAddresses(now, InterfaceAddresses.of(ipv6, 64)),
            () -> hear(ipv6, List.of()),
            () -> pim.addFlow(now, SG, ipv6),
            () -> pim.addFlow(now, flow, null),
            () -> pim.removeFlow(now, flow),
            () -> pim.treeReady(now, flow, 1, 1),
            () -> pim.treeLost(now, flow),
            () -> pim.dataArrived(now, flow),
            () -> pim.assertLost(now, flow, ip(1)),
            () -> pim.assertCleared(now, flow));
    for (Runnable mistake : mistakes) {
      assertThatIllegalArgumentException().isThrownBy(mistake::run).withMessageContaining("IPv4");
    }
  }

  @Test
  void everySettingCountsInEqualityAndPrints() {
    Duration second = Duration.ofSeconds(1);
    List<PimConfig> configs =
        Stream.of(
                config(),
                config().priority(3),
                config().helloPeriod(second),
                config().holdtime(99),
                config().triggeredHelloDelay(second),
                config().lanPruneDelay(new HelloOption.LanPruneDelay(true, 500, 2500)),
                config().interfaceId(new HelloOption.InterfaceId(1, 1)),
                config().encodedUnicastRoles(true),
                config().handoffOptionType(65200),
                config().helloRequestOptionType(65200),
                config().hostOptions(List.of(new HelloOption.Opaque(65200, new byte[1]))),
                config().mtu(999),
                config().neighborFilter(Address::isLinkLocal),
                config().drlb(DrlbConfig.builder().build()),
                config().bfd(BfdConfig.builder().build()),
                config().bfdHead(PimConfig.BfdHead.NEVER),
                config().standby(PimConfig.Standby.ALL),
                config().releaseTimeout(second),
                config().roundTrip(second),
                config().maxFlows(9),
                config().hostAsserts(true),
                config().assertsPerSecond(9))
            .map(PimConfig.Builder::build)
            .toList();

    assertThat(configs)
        .doesNotHaveDuplicates()
        .allSatisfy(
            each -> assertThat(each.toBuilder().build()).isEqualTo(each).hasSameHashCodeAs(each));
    assertThat(config().build()).isEqualTo(configs.get(0));
    assertThat(configs.get(2).toString()).contains("helloPeriod=1s", "bfd=off");
  }

  @Test
  void optionOfTheHostsOwnKeepsTheDefaultDeliveryTypeAndTurnsReportsOff() {
    List<HelloOption.Opaque> own = List.of(new HelloOption.Opaque(65102, new byte[1]));

    assertThat(PimConfig.builder().build().deliveryOptionType()).hasValue(65102);
    assertThat(PimConfig.builder().hostOptions(own).build().deliveryOptionType()).isEmpty();
    assertThat(
            PimConfig.builder()
                .hostOptions(own)
                .deliveryOptionType(65200)
                .build()
                .deliveryOptionType())
        .hasValue(65200);
    assertRefused(
        PimConfig.builder().hostOptions(own).deliveryOptionType(65102),
        "deliveryOptionType is 65102; another option has that type");
  }

  @Test
  void ssmRangeMustBeMulticast() {
    assertRefused(
        PimConfig.builder().ssmRange(List.of(new Prefix(Address.parse("10.0.0.0"), 8))),
        "ssmRange has 10.0.0.0/8; it must be multicast");
  }

  @Test
  void localInterfaceIdIsNotZero() {
    assertRefused(
        PimConfig.builder().interfaceId(new HelloOption.InterfaceId(1, 0)),
        "interfaceId.localId is 0; it must be from 1 to 4294967295");
  }
}
