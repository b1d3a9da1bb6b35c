package io.pimdr.cli.run;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.linux.Link;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AddressChoiceTest {
  private static final Address ONE = Address.parse("192.0.2.1");
  private static final Address TWO = Address.parse("192.0.2.2");
  private static final Address LOCAL = Address.parse("fe80::1");
  private static final Address GLOBAL = Address.parse("2001:db8::1");
  private static final Link BOTH = link(false, GLOBAL, ONE, TWO, LOCAL);

  @Test
  void takesTheOldestAddressAndListsTheRest() {
    assertThat(any(IPV4).on(BOTH, Optional.empty()))
        .contains(new InterfaceAddresses(ONE, 24, List.of(TWO)));
  }

  @Test
  void keepsItsPrimaryWhileItCan() {
    Optional<InterfaceAddresses> current = Optional.of(InterfaceAddresses.of(TWO, 24));
    assertThat(any(IPV4).on(BOTH, current)).contains(new InterfaceAddresses(TWO, 24, List.of(ONE)));
    assertThat(any(IPV4).on(link(false, ONE), current)).contains(InterfaceAddresses.of(ONE, 24));
  }

  @Test
  void anIpv4AddressOfLinkScopeIsTheLastResort() {
    Address zeroconf = Address.parse("169.254.7.7");
    Optional<InterfaceAddresses> alone = any(IPV4).on(link(false, zeroconf), Optional.empty());
    assertThat(alone).map(InterfaceAddresses::primary).contains(zeroconf);
    assertThat(any(IPV4).on(link(false, zeroconf, ONE), alone))
        .map(InterfaceAddresses::primary)
        .contains(ONE);
    List<Link.Assigned> scoped =
        List.of(new Link.Assigned(TWO, 24, false, true), new Link.Assigned(ONE, 24, false, false));
    assertThat(any(IPV4).on(new Link("eth0", 2, true, 1500, scoped), Optional.empty()))
        .map(InterfaceAddresses::primary)
        .contains(ONE);
  }

  @Test
  void aSecondSubnetIsOnTheLinkToo() {
    Address other = Address.parse("203.0.113.1");
    assertThat(any(IPV4).on(link(false, ONE, other), Optional.empty()))
        .contains(InterfaceAddresses.of(ONE, 24).withSecondary(other, 24));
  }

  @Test
  void ipv6SpeaksFromItsLinkLocalAddress() {
    assertThat(any(IPV6).on(BOTH, Optional.empty()))
        .contains(new InterfaceAddresses(LOCAL, 0, List.of(GLOBAL)));
    assertThat(any(IPV6).isPossibleOn(link(false, GLOBAL))).isFalse();
  }

  @Test
  void aTentativeAddressIsWaitedFor() {
    assertThat(any(IPV6).isPossibleOn(link(true, LOCAL))).isTrue();
    assertThat(any(IPV6).on(link(true, LOCAL), Optional.empty())).isEmpty();
  }

  @Test
  void aConfiguredAddressIsTheOnlyOneThatWillDo() {
    AddressChoice choice = new AddressChoice(IPV4, Optional.of(InterfaceAddresses.of(TWO, 28)));
    assertThat(choice.on(BOTH, Optional.empty()))
        .contains(new InterfaceAddresses(TWO, 28, List.of(ONE)));
    assertThat(choice.on(link(false, ONE), Optional.empty())).isEmpty();
  }

  private static AddressChoice any(AddressFamily family) {
    return new AddressChoice(family, Optional.empty());
  }

  static Link link(boolean tentative, Address... addresses) {
    return new Link(
        "eth0",
        2,
        true,
        1500,
        Stream.of(addresses)
            .map(address -> new Link.Assigned(address, 24, tentative, false))
            .toList());
  }
}
