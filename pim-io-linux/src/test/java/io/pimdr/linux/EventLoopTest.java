package io.pimdr.linux;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.conformance.Contracts;
import io.pimdr.testkit.conformance.Property;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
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

  @Test
  void aTaskThatQueuesItselfTakesTurnsWithTheTimers() {
    int[] runs = {0};
    try (EventLoop loop = new EventLoop()) {
      TimerPort timer = loop.newTimer();
      timer.schedule(timer.now(), loop::stop);
      loop.execute(
          new Runnable() {
            @Override
            public void run() {
              if (++runs[0] < 1000) {
                loop.execute(this);
              }
            }
          });
      loop.run();
    }
    assertThat(runs[0]).isOne();
  }

  private static final class Rig implements Contracts.TimerRig {
    private final EventLoop loop = new EventLoop();
    private final TimerPort port = loop.newTimer();
    private final Thread thread = new Thread(loop::run);

    Rig() {
      thread.start();
    }

    @Override
    public TimerPort port() {
      return port;
    }

    @Override
    public void onLoop(Runnable task) {
      CompletableFuture.runAsync(task, loop::execute).join();
    }

    @Override
    public void pass(Duration time) {
      Uninterruptibles.sleepUninterruptibly(time);
    }

    @Override
    public void close() {
      loop.execute(loop::stop);
      Uninterruptibles.joinUninterruptibly(thread);
      loop.close();
    }
  }

  @Test
  void itsTimerKeepsTheContract() {
    Contracts.timerPort(Rig::new).forEach(Property::check);
  }
}
