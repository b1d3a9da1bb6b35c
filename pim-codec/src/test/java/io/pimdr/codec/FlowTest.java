package io.pimdr.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlowTest {
  private static Flow flow(String source, String group) {
    return Flow.of(Address.parse(source), Address.parse(group));
  }

  @Test
  void printsAsTheRfcDoes() {
    assertThat(flow("198.51.100.7", "232.1.1.1")).hasToString("(198.51.100.7,232.1.1.1)");
    assertThat(flow("2001:db8::", "ff3e::1")).hasToString("(2001:db8::,ff3e::1)");
    assertThat(Flow.anySource(Address.parse("ff0e::1"))).hasToString("(*,ff0e::1)");
  }

  @Test
  void differsInEveryPartAndOrdersByGroupFirst() {
    List<Flow> ascending =
        List.of(
            Flow.anySource(Address.parse("ff3e::1")),
            flow("1::1", "ff3e::1"),
            flow("1::2", "ff3e::1"),
            flow("2::2", "ff3e::1"),
            flow("1::1", "ff3e::2"),
            flow("1::1", "ff3f::1"));

    assertThat(ascending).isSorted().doesNotHaveDuplicates();
    assertThat(ascending.stream().map(Flow::hashCode)).doesNotHaveDuplicates();
    assertThat(ascending.get(1)).isLessThan(ascending.get(2)).isEqualTo(flow("1::1", "ff3e::1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "192.0.2.1 | 192.0.2.2 | group is 192.0.2.2; it must be a multicast address",
        "232.1.1.2 | 232.1.1.1 | source is 232.1.1.2; it must be unicast",
        "0.0.0.0 | 232.1.1.1 | source is 0.0.0.0; it must be unicast",
        "192.0.2.1 | ff3e::1 | source is 192.0.2.1; it must be IPv6"
      })
  void refusesWhatIsNoFlow(String source, String group, String message) {
    assertThatIllegalArgumentException().isThrownBy(() -> flow(source, group)).withMessage(message);
  }
}
