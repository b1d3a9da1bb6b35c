package io.pimdr.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the targets working between runs of the fuzzer. */
class SeedsTest {
  static Stream<String> targets() {
    return Fuzzer.TARGETS.keySet().stream().sorted();
  }

  /** A seed that is refused would leave the fuzzer at the front door. */
  @ParameterizedTest
  @MethodSource("targets")
  void everySeedIsAccepted(String name) throws IOException {
    Target target = Fuzzer.TARGETS.get(name);
    assertThat(target.seeds()).isNotEmpty();
    for (byte[] seed : target.seeds()) {
      assertThat(target.run(seed)).as("%s", new String(seed, ISO_8859_1)).isTrue();
    }
  }

  @ParameterizedTest
  @MethodSource("targets")
  void damagedSeedsBreakNoRuleAndSomeAreRefused(String name) throws IOException {
    Target target = Fuzzer.TARGETS.get(name);
    SplittableRandom random = new SplittableRandom(1);
    int refused = 0;
    for (byte[] seed : target.seeds()) {
      for (int i = 0; i < 20; i++) {
        byte[] damaged = Arrays.copyOf(seed, seed.length - i % 2 * random.nextInt(seed.length));
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
        refused += target.run(damaged) ? 0 : 1;
      }
    }
    assertThat(refused).isPositive();
  }
}
