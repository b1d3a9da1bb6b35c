package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AddressingTest extends Fixture {
  private static final InterfaceAddresses OURS = InterfaceAddresses.of(ip(2), 24);

  @Test
  void addressMayArriveBeforeOrAfterPimIsEnabled() {
    startAsDr(config());
    PimSnapshot addressFirst = snapshot();

    create(AddressFamily.IPV4, config(), 1);
    pim.start(now);
    pass(500 * SECOND);
    assertThat(order).as("outputs without an address").isEmpty();
    pim.setAddresses(now, OURS);
    pass(200 * SECOND);

    assertThat(snapshot()).isEqualTo(addressFirst);
    assertThat(addressFirst.operStatus()).isTrue();
  }

  @Test
  void newPrimarySaysGoodbyeFromTheOldAndHelloAndBfdFromTheNew() {
    startAsDr(config().bfd(BfdConfig.builder().build()));
    hear(3, naming(10, ip(2)));
    addReady(SG);
    forget();
    pim.setAddresses(now, InterfaceAddresses.of(ip(7), 24));

    assertThat(hellos).extracting(Sent::source).containsExactly(ip(2), ip(7));
    assertThat(hellos.get(0).message().holdtime()).hasValue(0);
    assertThat(lastHello().holdtime()).hasValue(105);
    assertThat(lastHello().drAddress()).hasValue(ip(7));
    assertThat(order).doesNotContain("flow");
    long discriminator = lastHello().bfdDiscriminator().orElseThrow();
    forget();
    pass(SECOND);
    pim.dataArrived(now, SG);
    assertThat(bfd)
        .isNotEmpty()
        .allMatch(p -> p.source().equals(ip(7)) && p.message().myDiscriminator() == discriminator);
    assertThat(asserts).extracting(Sent::source).containsExactly(ip(7));
  }

  @Test
  void newSubnetDeletesNeighborsOutsideIt() {
    startAsBdr(config());
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 31));

    assertThat(log()).contains("neighbour 192.0.2.1 lost: no longer an acceptable neighbour");
  }

  @Test
  void losingTheAddressStopsTheInterfaceUntilItIsBack() {
    startAsDr(config());
    pim.clearAddresses(now);
    assertThat(lastHello().holdtime()).hasValue(0);
    assertThat(pim.roles()).isEqualTo(Roles.NONE);

    pim.setAddresses(now, OURS);
    assertThat(snapshot().waiting()).isTrue();
  }

  @Test
  void ourNewSecondaryIsSentAtOnce() {
    startAsBdr(config());
    pim.setAddresses(now, new InterfaceAddresses(ip(2), 24, List.of(ip(50))));

    assertThat(hellos).hasSize(1);
    assertThat(lastHello().secondaryAddresses()).containsExactly(ip(50));
    assertThat(lastHello().holdtime()).hasValue(105);
    assertThat(events).isEmpty();
  }

  private void hearSecondaries(int n, Address... secondaries) {
    hear(n, naming(30, ip(1), new AddressList(List.of(secondaries))));
  }

  @Test
  void theirNewSecondariesReplaceTheOldWithOneEvent() {
    startAsBdr(config(), new AddressList(List.of(ip(50))));
    hearSecondaries(1, ip(51), ip(1));

    assertThat(log()).containsExactly("neighbour 192.0.2.1 changed its Hello");
    assertThat(pim.primaryAddressOf(ip(50))).isEmpty();
    assertThat(pim.primaryAddressOf(ip(51))).hasValue(ip(1));
    assertThat(pim.primaryAddressOf(ip(1))).hasValue(ip(1));
    assertThat(pim.isNeighbor(ip(51))).isFalse();
    assertThat(snapshot().neighbors().get(0).upTime()).isEqualTo(Duration.ofSeconds(200));
  }

  @Test
  void helloWithoutAnAddressListDeletesTheSecondaries() {
    startAsBdr(config(), new AddressList(List.of(ip(50))));
    hear(1, naming(30, ip(1)));

    assertThat(pim.primaryAddressOf(ip(50))).isEmpty();
  }

  @Test
  void latestClaimToASecondaryStandsAndIsReported() {
    startAsBdr(config(), new AddressList(List.of(ip(50))));
    hearSecondaries(3, ip(50), ip(50));
    assertThat(pim.primaryAddressOf(ip(50))).hasValue(ip(3));
    assertThat(log()).contains("secondary address listed by two neighbours: 192.0.2.50");

    hearSecondaries(1, ip(50));
    hearGoodbye(3);
    assertThat(pim.primaryAddressOf(ip(50))).hasValue(ip(1));
    assertThat(problems(Problem.ADDRESS_CONFLICT)).isEqualTo(2);
    hearGoodbye(1);
    assertThat(pim.primaryAddressOf(ip(50))).isEmpty();
  }

  @Test
  void secondariesAreLimited() {
    start(config());
    hearSecondaries(1, IntStream.range(1000, 1256).mapToObj(Fixture::ip).toArray(Address[]::new));
    assertThat(problems(Problem.ADDRESS_LIMIT)).isZero();
    hearSecondaries(1, IntStream.range(1000, 1257).mapToObj(Fixture::ip).toArray(Address[]::new));

    assertThat(pim.primaryAddressOf(ip(1255))).isPresent();
    assertThat(pim.primaryAddressOf(ip(1256))).isEmpty();
    assertThat(problems(Problem.ADDRESS_LIMIT)).isOne();
  }

  @Test
  void ipv4HelloWithAnIpv6AddressListMakesANeighbor() {
    start(config());
    hearSecondaries(1, Address.parse("fe80::1"));

    assertThat(pim.isNeighbor(ip(1))).isTrue();
    assertThat(pim.primaryAddressOf(Address.parse("fe80::1%eth0"))).hasValue(ip(1));
  }

  @Test
  void ipv6HelloMustComeFromALinkLocalAddress() {
    create(AddressFamily.IPV6, config(), 1);
    pim.setAddresses(now, InterfaceAddresses.of(Address.parse("fe80::2"), 0));
    pim.start(now);

    assertThat(hear(Address.parse("2001:db8::1"), legacy(30))).isEqualTo(Disposition.DISCARDED);
    assertThat(hear(Address.parse("fe80::1"), legacy(30))).isEqualTo(Disposition.ACCEPTED);
    assertThat(discards(DiscardReason.OFF_LINK)).isOne();
    assertThat(lastHello().drAddress()).hasValue(Address.parse("fe80::1"));
  }

  @Test
  void refusesAddressesThatPimCannotUse() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> InterfaceAddresses.of(Address.parse("2001:db8::1"), 64))
        .withMessageContaining("2001:db8::1; for IPv6 it must be link-local");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new InterfaceAddresses(ip(2), 24, List.of(ip(2))))
        .withMessage("secondary address is 192.0.2.2; it must differ from the primary");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new InterfaceAddresses(ip(2), 24, List.of(Address.parse("fe80::1"))))
        .withMessage("secondary address is fe80::1; it must be IPv4");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> InterfaceAddresses.of(ip(2), 33))
        .withMessage("prefixLength is 33; it must be from 0 to 32");
  }

  @Test
  void senderInAnyOfOurSubnetsIsOnTheLink() {
    Address far = Address.parse("203.0.113.9");
    startAsDr(config());
    assertThat(hear(far, legacy(1))).isEqualTo(Disposition.DISCARDED);

    pim.setAddresses(
        now, InterfaceAddresses.of(ip(2), 24).withSecondary(Address.parse("203.0.113.1"), 24));
    assertThat(hear(far, legacy(1))).isEqualTo(Disposition.ACCEPTED);
    assertThat(hear(Address.parse("203.0.114.9"), legacy(1))).isEqualTo(Disposition.DISCARDED);
  }

  @Test
  void hostAddressAcceptsEverySender() {
    startAsDr(config());
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 32));

    assertThat(hear(Address.parse("203.0.113.9"), legacy(1))).isEqualTo(Disposition.ACCEPTED);
  }

  @Test
  void ipv6NextHopsTakeTheSecondariesPlaceInAnIpv4Hello() {
    Address nextHop = Address.parse("fe80::2");
    startAsDr(config());
    pim.setAddresses(
        now,
        InterfaceAddresses.of(ip(2), 24)
            .withSecondary(ip(20), 24)
            .withIpv6NextHops(List.of(nextHop)));

    assertThat(lastHello().secondaryAddresses()).containsExactly(nextHop);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> InterfaceAddresses.of(ip(2), 24).withIpv6NextHops(List.of(ip(3))))
        .withMessage("next hop is 192.0.2.3; it must be IPv6");
  }
}
