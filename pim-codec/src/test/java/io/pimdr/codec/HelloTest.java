package io.pimdr.codec;

import static io.pimdr.codec.AddressFamily.IPV4;
import static io.pimdr.codec.AddressFamily.IPV6;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.HelloOption.BdrAddress;
import io.pimdr.codec.HelloOption.DrAddress;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HelloTest {
  private static final Address A = Address.parse("192.0.2.1");
  private static final Address B = Address.parse("192.0.2.2");

  @Test
  void readsEveryOption() {
    Hello hello =
        Wire.hello(
            "000100020069 0002000481f409c4 0013000400000064 00140004ebd9e769 001800060100c0000202"
                + "001f0008c000020100000007 0022000400000000"
                + "00230010ffffffffffffffff00000000c0000201"
                + "00250004c0000201 00260004c0000202 fe4c00020000 0027000400000009");

    assertThat(hello.holdtime()).hasValue(105);
    assertThat(hello.lanPruneDelay()).hasValue(new LanPruneDelay(true, 500, 2500));
    assertThat(hello.drPriority()).hasValue(100);
    assertThat(hello.generationId()).hasValue(0xebd9e769L);
    assertThat(hello.secondaryAddresses()).containsExactly(B);
    assertThat(hello.interfaceId()).hasValue(new InterfaceId(0xc0000201L, 7));
    assertThat(hello.drlbCapability()).hasValue(new DrlbCapability(0));
    assertThat(hello.drlbList().orElseThrow().candidates()).containsExactly(A);
    assertThat(hello.drAddress()).hasValue(A);
    assertThat(hello.bdrAddress()).hasValue(B);
    assertThat(hello.has(GracefulHandoff.DEFAULT)).isTrue();
    assertThat(hello.has(new GracefulHandoff(65101))).isFalse();
    assertThat(hello.bfdDiscriminator()).hasValue(9);
  }

  @Test
  void helloWithNoOptionsHasNone() {
    Hello hello = Wire.hello("");

    assertThat(hello.options()).isEmpty();
    assertThat(hello.holdtime()).isEmpty();
    assertThat(hello.lanPruneDelay()).isEmpty();
    assertThat(hello.drPriority()).isEmpty();
    assertThat(hello.drAddress()).isEmpty();
    assertThat(hello.bfdDiscriminator()).isEmpty();
    assertThat(hello.length()).isEqualTo(4);
  }

  @Test
  void unknownOptionsAreSkippedAndKeptInOrder() {
    Hello hello = Wire.hello("fdec0000 0015000401000000 0013000400000005");

    assertThat(hello.drPriority()).hasValue(5);
    assertThat(hello.options()).extracting(HelloOption::type).containsExactly(65004, 21, 19);
    assertThat(hello.toString()).contains("type=65004", "priority=5");
  }

  @Test
  void firstUsableOfARepeatedOptionStands() {
    Hello hello =
        Wire.hello(
            "001300020009 0013000400000005 0013000400000006"
                + "00250003c00002 00250004c0000201 00250004c0000202");

    assertThat(hello.drPriority()).hasValue(5);
    assertThat(hello.drAddress()).hasValue(A);
  }

  @Test
  void addressListsAddUp() {
    assertThat(Wire.hello("001800060100c0000201 001800060100c0000202").secondaryAddresses())
        .containsExactly(A, B);
  }

  @Test
  void bfdOptionOfTheWrongLengthStopsProcessing() {
    Hello hello = Wire.hello("000100020069 002700020009 0013000400000005 0014ffff");

    assertThat(hello.holdtime()).hasValue(105);
    assertThat(hello.bfdDiscriminator()).isEmpty();
    assertThat(hello.drPriority()).isEmpty();
    assertThat(hello.options()).extracting(HelloOption::type).containsExactly(1, 39);
  }

  @Test
  void zeroDiscriminatorIsIgnoredAndProcessingGoesOn() {
    Hello hello = Wire.hello("0027000400000000 0013000400000005");

    assertThat(hello.bfdDiscriminator()).isEmpty();
    assertThat(hello.drPriority()).hasValue(5);
  }

  @ParameterizedTest
  @CsvSource({"fe4c0000, true", "fe4c00020000, true", "fe4c000100, false"})
  void handoffHasLengthZeroOrTwo(String option, boolean present) {
    assertThat(Wire.hello(option).has(GracefulHandoff.DEFAULT)).isEqualTo(present);
  }

  @ParameterizedTest
  @ValueSource(strings = {"00", "000100", "0001000200", "000100020069 fdec0001", "00270005000000"})
  void optionThatRunsPastTheMessageDiscardsTheHello(String options) {
    assertThat(Wire.parse(IPV4, "20000000" + options))
        .isEqualTo(Wire.malformed(DiscardReason.OPTION_OVERRUN));
  }

  @Test
  void equalOnlyWithTheSameFamilyAndOptions() {
    Hello hello = Hello.of(IPV4, List.of(new Holdtime(105)));

    assertThat(hello)
        .isEqualTo(Wire.hello("000100020069"))
        .hasSameHashCodeAs(Wire.hello("000100020069"))
        .isNotEqualTo(Wire.hello("000100020068"))
        .isNotEqualTo(Hello.of(IPV6, List.of(new Holdtime(105))));
  }

  @Test
  void refusesOptionsThatAReceiverWouldNotRead() {
    HelloOption stop = new HelloOption.Opaque(39, new byte[2]);
    HelloOption huge = new HelloOption.Opaque(65004, new byte[65528]);

    assertThat(Hello.of(IPV4, List.of(new Holdtime(1), stop)).options()).endsWith(stop);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Hello.of(IPV4, List.of(stop, new Holdtime(1))))
        .withMessageContaining("must come last");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Hello.of(IPV4, List.of(huge)))
        .withMessage("Hello length is 65536; it must be from 0 to 65535");
    for (HelloOption ipv4 :
        List.of(
            new DrAddress(A, false), new BdrAddress(A, false), new DrlbList(A, A, A, List.of(A)))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Hello.of(IPV6, List.of(ipv4)))
          .withMessageEndingWith("is 192.0.2.1; it must be IPv6");
    }
  }
}
