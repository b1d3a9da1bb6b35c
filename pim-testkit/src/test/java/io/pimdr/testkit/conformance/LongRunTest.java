package io.pimdr.testkit.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LongRunTest {
  @ParameterizedTest
  @CsvSource({
    "delivery 0 5, could have mended",
    "rival 0 5, rival: 0 of 5 histories failed",
    "rival 0 1, It holds",
    "rival 0 0, usage",
    "rivals 0 5, usage"
  })
  void saysWhatItFound(String arguments, String words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    LongRun.run(new PrintStream(out, true, UTF_8), arguments.split(" ", -1));
    assertThat(out.toString(UTF_8)).contains(words);
  }
}
