package com.example.router;

import com.google.common.util.concurrent.Uninterruptibles;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.conformance.Contracts;
import io.pimdr.testkit.conformance.Property;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The contract suites on a timer and the embedding example's plane, as a vendor would run them. */
class AdaptersTest {
  private static final class Timer implements Contracts.TimerRig {
    private final ScheduledExecutorService loop = Executors.newSingleThreadScheduledExecutor();
    private final TimerPort port = new LoopTimer(loop);

    @Override
    public TimerPort port() {
      return port;
    }

    @Override
    public void onLoop(Runnable task) {
      CompletableFuture.runAsync(task, loop).join();
    }

    @Override
    public void pass(Duration time) {
      Uninterruptibles.sleepUninterruptibly(time);
    }

    @Override
    public void close() {
      loop.shutdownNow();
    }
  }

  private static final class Forwarding implements Contracts.ForwardingRig {
    private final Asic asic = new Asic();

    @Override
    public ForwardingPort port() {
      return asic;
    }

    @Override
    public FlowState installed(Flow flow) {
      return asic.state(flow);
    }

    @Override
    public boolean isRegistering() {
      return asic.isRegistering();
    }
  }

  private static Stream<DynamicTest> tests(List<Property> suite) {
    return DynamicTest.stream(suite.stream(), Property::toString, Property::check);
  }

  @TestFactory
  Stream<DynamicTest> timer() {
    return tests(Contracts.timerPort(Timer::new));
  }

  @TestFactory
  Stream<DynamicTest> forwarding() {
    return tests(Contracts.forwardingPort(AddressFamily.IPV4, Forwarding::new));
  }
}
