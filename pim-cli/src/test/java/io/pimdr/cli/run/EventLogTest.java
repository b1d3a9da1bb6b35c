package io.pimdr.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EventLogTest {
  @Test
  void aStuckReaderCostsLinesButNeverTheCaller() {
    CountDownLatch unstuck = new CountDownLatch(1);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    PrintStream stuck =
        new PrintStream(bytes, true, UTF_8) {
          @Override
          public void println(String line) {
            Uninterruptibles.awaitUninterruptibly(unstuck);
            super.println(line);
          }
        };
    try (EventLog log = new EventLog(stuck)) {
      for (int i = 0; i < EventLog.BACKLOG + 5; i++) {
        log.add("line " + i);
      }
      unstuck.countDown();
      while (!bytes.toString(UTF_8).contains("line " + (EventLog.BACKLOG - 1))) {
        Thread.onSpinWait();
      }
      log.add("after");
    }
    List<String> lines = bytes.toString(UTF_8).lines().toList();
    assertThat(lines).hasSize(EventLog.BACKLOG + 2);
    assertThat(lines.get(0)).matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{6}Z line 0");
    assertThat(lines.get(EventLog.BACKLOG)).contains("5 lines dropped");
  }
}
