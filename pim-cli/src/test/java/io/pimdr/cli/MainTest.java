package io.pimdr.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.junit.jupiter.api.Test;

class MainTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  private int run(OutputStream output, String... args) {
    return Main.run(args, InputStream.nullInputStream(), output, err);
  }

  private static OutputStream failing(String message) {
    return new OutputStream() {
      @Override
      public void write(int b) throws IOException {
        throw new IOException(message);
      }
    };
  }

  @Test
  void helpGoesToStandardOutput() {
    assertThat(run(out, "inspect", "--help")).isZero();
    assertThat(out.toString(UTF_8)).contains("pim inspect", "--json");
  }

  @Test
  void helpIsACommandToo() {
    assertThat(run(out, "help")).isZero();
    assertThat(run(out, "help", "inspect")).isZero();
    assertThat(out.toString(UTF_8)).containsSubsequence("Usage: pim [", "Usage: pim inspect");
    assertThat(run(out, "help", "inspekt")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).hasLineCount(1).contains("'inspekt' is not a command");
  }

  @Test
  void noCommandIsBadUsage() {
    assertThat(run(out)).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("Usage: pim", "inspect");
  }

  @Test
  void aMistypedCommandGetsOneLineWithAGuess() {
    assertThat(run(out, "inspekt")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).hasLineCount(1).contains("did you mean inspect?");
  }

  @Test
  void badInputIsOneLineOfPlainUtf8() {
    assertThat(run(out, "inspect", "@é\n\033[2J.pcap")).isEqualTo(2);
    assertThat(err.toString(UTF_8).strip())
        .isEqualTo("pim: @é ?[2J.pcap: no such file; check the path");
    assertThat(out.size()).isZero();
  }

  @Test
  void aClosedPipeEndsQuietly() {
    assertThat(run(failing("Broken pipe"), "--help")).isZero();
    assertThat(err.size()).isZero();
  }

  @Test
  void aFullDiskDoesNot() {
    assertThat(run(failing("No space left on device"), "--help")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).hasLineCount(1).contains("No space left");
  }
}
