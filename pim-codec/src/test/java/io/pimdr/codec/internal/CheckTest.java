package io.pimdr.codec.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckTest {
  @ParameterizedTest
  @CsvSource({"PT30S, 30s", "PT1.5S, 1500ms", "PT0.00025S, 250us", "PT0.000000001S, 1ns"})
  void printsDurationsAsAnOperatorWould(Duration duration, String printed) {
    assertThat(Check.print(duration)).isEqualTo(printed);
  }

  @Test
  void boundsAreInclusive() {
    Duration one = Duration.ofSeconds(1);

    assertThat(Check.range("n", 3, 3, 3)).isEqualTo(3);
    assertThat(Check.u32("n", 0xffff_ffffL)).isEqualTo(0xffff_ffffL);
    assertThat(Check.range("t", one, one, one)).isEqualTo(one);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Check.range("t", Duration.ofSeconds(Long.MAX_VALUE, 1), one, one))
        .withMessage("t is 9223372036854775807s; it must be from 1s to 1s");
  }

  @Test
  void guardRefusesASecondEntryAndRecovers() {
    CallGuard guard = new CallGuard();
    List<String> ran = new ArrayList<>();

    assertThatIllegalStateException().isThrownBy(() -> guard.run(guard::enter));
    guard.run(() -> ran.add("again"));
    assertThat(ran).containsExactly("again");
  }
}
