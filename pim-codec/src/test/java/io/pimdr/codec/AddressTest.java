package io.pimdr.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.net.Inet6Address;
import java.net.UnknownHostException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AddressTest {
  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, 192.0.2.1",
    "255.255.255.255, 255.255.255.255",
    "FE80:0:0:0:0:0:0:A, fe80::a",
    "2001:db8:0:0:1:0:0:1, 2001:db8::1:0:0:1",
    "fe80::1%eth0, fe80::1",
    "::ffff:255.255.255.255, ::ffff:ffff:ffff"
  })
  void printsCanonically(String text, String printed) {
    assertThat(Address.parse(text)).hasToString(printed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "example.org", "192.0.2", "192.0.2.256", "1::2::3", "192.0.2.1%a"})
  void refusesTextThatIsNoAddress(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Address.parse(text))
        .withMessage("'" + text + "' is not an IPv4 or IPv6 address");
  }

  @Test
  void scopeIdDoesNotMakeAnotherAddress() throws UnknownHostException {
    byte[] bytes = HexFormat.of().parseHex("fe800000000000000000000000000001");
    Address fromSocket = Address.of(Inet6Address.getByAddress(null, bytes, 7));

    assertThat(fromSocket)
        .isEqualTo(Address.read(AddressFamily.IPV6, bytes, 0))
        .hasSameHashCodeAs(Address.parse("fe80::1"));
  }

  @Test
  void ordersUnsigned() {
    List<Address> ascending =
        Stream.of("10.0.0.1", "128.0.0.1", "::1", "::8000:0:0:0", "1::", "fe80::1")
            .map(Address::parse)
            .toList();

    for (int i = 0; i < ascending.size(); i++) {
      for (int j = 0; j < ascending.size(); j++) {
        assertThat(Integer.signum(ascending.get(i).compareTo(ascending.get(j))))
            .isEqualTo(Integer.signum(i - j));
        assertThat(ascending.get(i).equals(ascending.get(j))).isEqualTo(i == j);
      }
    }
    assertThat(Address.ipv4(1)).isNotEqualTo(Address.ipv6(0, 1));
  }

  @ParameterizedTest
  @CsvSource({
    "0.0.0.0, true, false, false",
    "::, true, false, false",
    "1::, false, false, false",
    "223.255.255.255, false, false, false",
    "224.0.0.13, false, true, false",
    "240.0.0.0, false, false, false",
    "169.254.1.1, false, false, true",
    "ff02::d, false, true, false",
    "febf::1, false, false, true",
    "fec0::1, false, false, false"
  })
  void knowsItsKind(String text, boolean zero, boolean multicast, boolean linkLocal) {
    Address address = Address.parse(text);

    assertThat(List.of(address.isZero(), address.isMulticast(), address.isLinkLocal()))
        .containsExactly(zero, multicast, linkLocal);
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.2.1, 192.0.2.128, 24",
    "192.0.2.1, 64.0.2.1, 0",
    "192.0.2.2, 192.0.2.3, 31",
    "fe80::1, fe80:0:0:1::1, 63",
    "fe80::1, fe80::3, 126"
  })
  void sharesPrefixesUpToTheFirstDifference(String a, String b, int common) {
    assertThat(Address.parse(a).sharesPrefix(Address.parse(b), common)).isTrue();
    assertThat(Address.parse(a).sharesPrefix(Address.parse(b), common + 1)).isFalse();
  }

  @Test
  void familiesShareNoPrefix() {
    assertThat(Address.ipv4(1).sharesPrefix(Address.ipv6(0, 1), 0)).isFalse();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Address.ipv4(1).sharesPrefix(Address.ipv4(1), 33))
        .withMessage("prefixLength is 33; it must be from 0 to 32");
  }

  @Test
  void familiesKnowAllPimRouters() {
    assertThat(AddressFamily.IPV4.allPimRouters()).hasToString("224.0.0.13");
    assertThat(AddressFamily.IPV6.allPimRouters()).hasToString("ff02::d");
  }

  @Test
  void eachFamilyHasItsOwnZero() {
    assertThat(AddressFamily.IPV4.zero()).hasToString("0.0.0.0");
    assertThat(AddressFamily.IPV6.zero()).hasToString("::");
  }
}
