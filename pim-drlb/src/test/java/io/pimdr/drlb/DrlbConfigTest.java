package io.pimdr.drlb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DrlbConfigTest {
  private static final Address MASK = Address.parse("0.0.255.0");

  @Test
  void everySettingCountsAndSurvivesToBuilder() {
    List<DrlbConfig> configs =
        Stream.of(
                DrlbConfig.builder(),
                DrlbConfig.builder().algorithm(HashAlgorithm.rendezvous(1)),
                DrlbConfig.builder().groupMask(MASK),
                DrlbConfig.builder().sourceMask(MASK),
                DrlbConfig.builder().rpMask(MASK),
                DrlbConfig.builder().candidatePolicy(Address::isLinkLocal),
                DrlbConfig.builder().maxCandidates(2))
            .map(DrlbConfig.Builder::build)
            .toList();
    assertThat(configs).doesNotHaveDuplicates().startsWith(DrlbConfig.builder().build());
    for (DrlbConfig config : configs) {
      assertThat(config.toBuilder().build()).isEqualTo(config).hasSameHashCodeAs(config);
    }
  }

  @Test
  void namesAMaskOfTheOtherFamily() {
    DrlbConfig config = DrlbConfig.builder().rpMask(MASK).build();
    config.checkFamily(AddressFamily.IPV4);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config.checkFamily(AddressFamily.IPV6))
        .withMessage("rpMask is 0.0.255.0; it must be IPv6");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> config.toBuilder().sourceMask(Address.parse("::1")).build());
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> DrlbConfig.builder().groupMask(MASK).build().checkFamily(AddressFamily.IPV6))
        .withMessageStartingWith("groupMask");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> DrlbConfig.builder().sourceMask(MASK).build().checkFamily(AddressFamily.IPV6))
        .withMessageStartingWith("sourceMask");
  }

  @Test
  void refusesAListWithNoRoom() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DrlbConfig.builder().maxCandidates(0))
        .withMessage("maxCandidates is 0; it must be from 1 to 4092");
  }

  @Test
  void printsWhatIsSet() {
    assertThat(DrlbConfig.builder().build())
        .hasToString("DrlbConfig{algorithm=modulo, maxCandidates=64}");
    assertThat(
            DrlbConfig.builder()
                .algorithm(HashAlgorithm.rendezvous(7))
                .candidatePolicy(Address::isLinkLocal)
                .build()
                .toString())
        .contains("algorithm=rendezvous(7)", "candidatePolicy=custom");
  }
}
