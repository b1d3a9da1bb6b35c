package io.pimdr.codec;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.pimdr.codec.HelloOption.AddressList;
import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.BfdDiscriminator;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrPriority;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GenerationId;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The values are written out from the figures of the specifications. */
class HelloOptionTest {
  private static final String FE80_1 = "fe800000000000000000000000000001";

  private static Address ip(String text) {
    return Address.parse(text);
  }

  static Stream<Arguments> vectors() {
    return Stream.of(
        arguments(IPV4, 1, "ffff", new Holdtime(65535)),
        arguments(IPV4, 2, "01f409c4", new LanPruneDelay(false, 500, 2500)),
        arguments(IPV4, 2, "fffffffe", new LanPruneDelay(true, 32767, 65534)),
        arguments(IPV4, 19, "fffffffe", new DrPriority(4294967294L)),
        arguments(IPV4, 20, "ebd9e769", new GenerationId(0xebd9e769L)),
        arguments(IPV4, 24, "", new AddressList(List.of())),
        arguments(
            IPV4,
            24,
            "0100c0000209 0100c000020a",
            new AddressList(List.of(ip("192.0.2.9"), ip("192.0.2.10")))),
        arguments(IPV4, 24, "0200" + FE80_1, new AddressList(List.of(ip("fe80::1")))),
        arguments(IPV4, 31, "c0000201 80000007", new InterfaceId(0xc0000201L, 0x80000007L)),
        arguments(IPV4, 34, "000000f0", new DrlbCapability(240)),
        arguments(
            IPV4,
            35,
            "ffffff00 0f0f0f0f 0000ff00 cb007103 cb007101",
            new DrlbList(
                ip("255.255.255.0"),
                ip("15.15.15.15"),
                ip("0.0.255.0"),
                List.of(ip("203.0.113.3"), ip("203.0.113.1")))),
        arguments(
            IPV6,
            35,
            "ff".repeat(16) + "00".repeat(15) + "01" + "00".repeat(16) + FE80_1,
            new DrlbList(Address.ipv6(-1, -1), ip("::1"), ip("::"), List.of(ip("fe80::1")))),
        arguments(IPV4, 37, "c0000201", new DrAddress(ip("192.0.2.1"), false)),
        arguments(IPV4, 37, "0100c0000201", new DrAddress(ip("192.0.2.1"), true)),
        arguments(IPV6, 38, FE80_1, new BdrAddress(ip("fe80::1"), false)),
        arguments(IPV6, 38, "0200" + FE80_1, new BdrAddress(ip("fe80::1"), true)),
        arguments(IPV4, 39, "80000001", new BfdDiscriminator(0x80000001L)),
        arguments(IPV4, 65004, "0102", new HelloOption.Opaque(65004, new byte[] {1, 2})));
  }

  @ParameterizedTest
  @MethodSource("vectors")
  void matchesTheSpecificationBothWays(
      AddressFamily family, int type, String value, HelloOption option) {
    byte[] padded = Wire.bytes("ee" + value + "ee");

    assertThat(HelloOption.decode(family, type, padded, 1, padded.length - 2))
        .isEqualTo(option)
        .hasSameHashCodeAs(option);
    assertThat(option.type()).isEqualTo(type);
    assertThat(option.value()).isEqualTo(Wire.bytes(value));
  }

  @ParameterizedTest
  @CsvSource({
    "1, 000069",
    "2, 01f4",
    "19, 01",
    "20, 0000000001",
    "24, 01",
    "24, 0100c00002",
    "24, 0300c0000209",
    "24, 0101c0000209",
    "24, 0100c0000209 0200" + FE80_1,
    "31, c0000201",
    "34, 00",
    "35, ffffffff ffffffff 00000000",
    "35, ffffffff ffffffff 00000000 cb007103 00",
    "37, " + FE80_1,
    "37, 0200c0000201",
    "38, 0200" + FE80_1,
    "38, c00002",
    "39, 00000000",
    "39, 0001"
  })
  void unusableValueStaysOpaque(int type, String value) {
    byte[] bytes = Wire.bytes(value);
    HelloOption option = HelloOption.decode(IPV4, type, bytes, 0, bytes.length);

    assertThat(option).isEqualTo(new HelloOption.Opaque(type, bytes));
    assertThat(((HelloOption.Opaque) option).hasKnownType()).isTrue();
  }

  @Test
  void drlbListOfTheOtherFamilyIsUnusable() {
    byte[] ipv4List = Wire.bytes("ffffffff ffffffff 00000000 cb007103");

    assertThat(HelloOption.decode(IPV6, 35, ipv4List, 0, 16))
        .isInstanceOf(HelloOption.Opaque.class);
  }

  @Test
  void reservedBitsOfTheCapabilityAreIgnored() {
    assertThat(HelloOption.decode(IPV4, 34, Wire.bytes("ffffff00"), 0, 4))
        .isEqualTo(new DrlbCapability(0));
  }

  @Test
  void handoffIsSentAsTwoZerosAndAcceptedEmptyToo() {
    GracefulHandoff handoff = GracefulHandoff.DEFAULT;

    assertThat(handoff.type()).isEqualTo(65100);
    assertThat(handoff.value()).containsExactly(0, 0);
    for (int length = 0; length <= 4; length++) {
      assertThat(handoff.matches(new HelloOption.Opaque(65100, new byte[length])))
          .isEqualTo(length == 0 || length == 2);
    }
    assertThat(handoff.matches(new Holdtime(0))).isFalse();
  }

  @Test
  void opaqueValueCannotBeChanged() {
    byte[] value = {1};
    HelloOption.Opaque option = new HelloOption.Opaque(65004, value);
    value[0] = 2;
    option.value()[0] = 3;

    assertThat(option).hasToString("Opaque[type=65004, value=01]");
    assertThat(option.hasKnownType()).isFalse();
    assertThat(option)
        .isNotEqualTo(new HelloOption.Opaque(65004, value))
        .isNotEqualTo(new HelloOption.Opaque(65005, new byte[] {1}));
  }

  @Test
  void callersMistakeNamesTheValue() {
    Address v4 = ip("192.0.2.1");
    Address v6 = ip("fe80::1");
    Map<String, Supplier<HelloOption>> mistakes =
        Map.of(
            "holdtime is 65536; it must be from 0 to 65535", () -> new Holdtime(65536),
            "priority is -1; it must be from 0 to 4294967295", () -> new DrPriority(-1),
            "discriminator is 0; it must be from 1 to 4294967295", () -> new BfdDiscriminator(0),
            "handoff option type is 19; another option has it", () -> new GracefulHandoff(19),
            "secondary address is fe80::1; it must be IPv4", () -> new AddressList(List.of(v4, v6)),
            "candidate is fe80::1; it must be IPv4", () -> new DrlbList(v4, v4, v4, List.of(v6)),
            "candidates is empty; it must hold at least one",
                () -> new DrlbList(v4, v4, v4, List.of()));

    mistakes.forEach(
        (message, mistake) ->
            assertThatIllegalArgumentException().isThrownBy(mistake::get).withMessage(message));
  }
}
