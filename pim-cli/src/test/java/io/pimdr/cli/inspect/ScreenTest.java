package io.pimdr.cli.inspect;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ScreenTest {
  private long now;

  @Test
  void progressAppearsOnlyForALongReadAndMakesWayForOutput() throws IOException {
    StringWriter terminal = new StringWriter();
    Screen screen = new Screen(new PrintWriter(terminal), new PrintWriter(terminal), () -> now);
    InputStream in = screen.watch(new ByteArrayInputStream(new byte[4_000_000]), 4_000_000);
    in.skipNBytes(1_000_000);
    assertThat(terminal.toString()).isEmpty();
    now = 1_000_000_000;
    in.skipNBytes(1_000_000);
    screen.print("line");
    screen.finish();
    assertThat(terminal).hasToString("\rRead 1 MB (25%)\033[K\r\033[Kline\n");
  }
}
