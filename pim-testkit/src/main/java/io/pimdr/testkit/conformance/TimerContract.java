package io.pimdr.testkit.conformance;

import static io.pimdr.testkit.cases.Violation.require;
import static io.pimdr.testkit.cases.Violation.requireEqual;

import io.pimdr.spi.TimerPort;
import io.pimdr.testkit.cases.Dice;
import io.pimdr.testkit.conformance.Contracts.TimerRig;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** What a {@link TimerPort} must do. */
final class TimerContract {
  private static final Duration LONGEST = Duration.ofMillis(4);

  /** A wake-up that notes when and where it runs. */
  private static final class WakeUp implements Runnable {
    final TimerPort port;
    final List<Long> times = new CopyOnWriteArrayList<>();
    final List<Thread> threads = new CopyOnWriteArrayList<>();
    long deadline;

    WakeUp(TimerRig rig) {
      port = rig.port();
    }

    void setIn(Duration delay) {
      deadline = port.now() + delay.toNanos();
      port.schedule(deadline, this);
    }

    @Override
    public void run() {
      threads.add(Thread.currentThread());
      times.add(port.now());
    }

    void requireOnceAndNotEarly(TimerRig rig) {
      Rigs.await(rig, () -> !times.isEmpty());
      rig.pass(LONGEST.multipliedBy(2));
      requireEqual("wake-ups", 1, times.size());
      require(times.get(0) - deadline >= 0, "it ran %s ns early", deadline - times.get(0));
    }
  }

  private TimerContract() {}

  static void addTo(Suite suite, Supplier<? extends TimerRig> rigs) {
    String schedule = "TimerPort.schedule";
    suite.contract(
        "TimerPort.now",
        "it counts nanoseconds, and never goes back",
        Rigs.each(rigs, TimerContract::clock));
    suite.contract(
        schedule,
        "the wake-up runs once, on the loop, and never early",
        Rigs.each(rigs, TimerContract::once));
    suite.contract(
        schedule,
        "a deadline that has passed is met, but not inside the call",
        Rigs.each(rigs, TimerContract::overdue));
    suite.contract(
        schedule,
        "it replaces the pending wake-up, sooner or later",
        Rigs.each(rigs, TimerContract::replaces));
    suite.contract(
        schedule, "a wake-up can schedule the next", Rigs.each(rigs, TimerContract::chains));
    suite.contract(
        "TimerPort.cancel",
        "it drops the pending wake-up, and is harmless with none",
        Rigs.each(rigs, TimerContract::cancels));
  }

  private static void clock(TimerRig rig, Dice dice) {
    Duration time = dice.upTo(LONGEST);
    long before = Rigs.call(rig, rig.port()::now);
    rig.pass(time);
    long counted = Rigs.call(rig, rig.port()::now) - before;
    require(counted >= time.toNanos(), "it counted %s in %s ns", counted, time.toNanos());
  }

  private static void once(TimerRig rig, Dice dice) {
    WakeUp wakeUp = new WakeUp(rig);
    Rigs.run(rig, () -> wakeUp.setIn(dice.upTo(LONGEST)));
    wakeUp.requireOnceAndNotEarly(rig);
    requireEqual("its thread", Rigs.call(rig, Thread::currentThread), wakeUp.threads.get(0));
  }

  private static void overdue(TimerRig rig, Dice dice) {
    WakeUp wakeUp = new WakeUp(rig);
    Rigs.run(
        rig,
        () -> {
          wakeUp.setIn(
              dice.oneIn(3) ? Duration.ZERO : dice.anyScale(Duration.ofHours(1)).negated());
          require(wakeUp.times.isEmpty(), "it ran inside the call");
        });
    wakeUp.requireOnceAndNotEarly(rig);
  }

  private static void replaces(TimerRig rig, Dice dice) {
    WakeUp first = new WakeUp(rig);
    WakeUp second = new WakeUp(rig);
    Rigs.run(
        rig,
        () -> {
          first.setIn(dice.oneIn(3) ? Duration.ofHours(1) : dice.upTo(LONGEST));
          second.setIn(dice.upTo(LONGEST));
        });
    second.requireOnceAndNotEarly(rig);
    require(first.times.isEmpty(), "the replaced wake-up ran");
  }

  private static void chains(TimerRig rig, Dice dice) {
    WakeUp second = new WakeUp(rig);
    Duration delay = dice.upTo(LONGEST);
    Rigs.run(rig, () -> rig.port().schedule(rig.port().now(), () -> second.setIn(delay)));
    second.requireOnceAndNotEarly(rig);
  }

  private static void cancels(TimerRig rig, Dice dice) {
    WakeUp cancelled = new WakeUp(rig);
    Rigs.run(
        rig,
        () -> {
          rig.port().cancel();
          cancelled.setIn(dice.oneIn(3) ? Duration.ZERO : dice.upTo(LONGEST));
          rig.port().cancel();
        });
    rig.pass(LONGEST.multipliedBy(2));
    require(cancelled.times.isEmpty(), "the cancelled wake-up ran");
    WakeUp later = new WakeUp(rig);
    Rigs.run(rig, () -> later.setIn(Duration.ZERO));
    later.requireOnceAndNotEarly(rig);
  }
}
