package io.pimdr.examples.linux;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.spi.TimerPort;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EventLoopTest {
  @Test
  void aTimerFiresOnceNeverEarlyAndOnlyAsLastSet() {
    List<String> fired = new ArrayList<>();
    try (EventLoop loop = new EventLoop()) {
      TimerPort moved = loop.newTimer();
      TimerPort cancelled = loop.newTimer();
      TimerPort last = loop.newTimer();
      long deadline = moved.now() + 20_000_000;
      moved.schedule(moved.now() - 1, () -> fired.add("replaced"));
      moved.schedule(deadline, () -> fired.add(moved.now() - deadline >= 0 ? "due" : "early"));
      cancelled.schedule(deadline, () -> fired.add("cancelled"));
      cancelled.cancel();
      last.schedule(deadline + 5_000_000, loop::stop);
      loop.run();
    }
    assertThat(fired).containsExactly("due");
  }

  @Test
  void anotherThreadWakesTheLoop() {
    List<Thread> ranOn = new ArrayList<>();
    try (EventLoop loop = new EventLoop()) {
      Runnable task =
          () -> {
            ranOn.add(Thread.currentThread());
            loop.stop();
          };
      new Thread(() -> loop.execute(task)).start();
      loop.run();
    }
    assertThat(ranOn).containsExactly(Thread.currentThread());
  }
}
