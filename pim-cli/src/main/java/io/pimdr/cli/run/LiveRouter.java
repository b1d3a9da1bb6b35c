package io.pimdr.cli.run;

import static java.util.stream.Collectors.toSet;

import io.pimdr.cli.BadInputException;
import io.pimdr.core.DrainStatus;
import io.pimdr.linux.ControlSockets;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.LinuxException;
import io.pimdr.spi.PimRouter;
import io.pimdr.spi.RouterSnapshot;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The router of one process: its interfaces, and all that an operator can do to it. */
final class LiveRouter implements AutoCloseable {
  private final Machine machine;
  private final EventLog log;
  private final Map<Plan.Key, LiveInterface> interfaces = new LinkedHashMap<>();
  private boolean listed;
  private boolean stopping;
  private boolean suspended;
  private int exitStatus;
  private final List<Plan.Key> startedCold = new ArrayList<>();

  /** Opens the sockets, but sends nothing yet. Call everything on the loop's thread. */
  LiveRouter(
      RunConfig config, RestartState earlier, EventLoop loop, LinkMonitor links, EventLog log) {
    this.log = log;
    List<Plan> plans = Preflight.check(config, links, earlier.interfaces().keySet());
    ControlSockets sockets = new ControlSockets(loop, links);
    PimRouter router =
        PimRouter.builder()
            .eventLimit(100)
            .onError(e -> log.add("internal error: " + e))
            .onLoop(sockets.timer());
    machine =
        new Machine(loop, links, sockets, new Planes(loop, links, earlier.descriptors()), router);
    listed = config.listed();
    plans.forEach(plan -> interfaces.put(plan.key(), open(plan)));
  }

  List<Plan> plans() {
    return interfaces.values().stream().map(LiveInterface::plan).toList();
  }

  void start(RestartState earlier) {
    machine.links().watch(machine.loop(), this::linkFailed);
    interfaces.forEach((key, lan) -> lan.prepare(earlier.of(key)));
    machine.planes().keepOnly(plans());
    interfaces.forEach(
        (key, lan) -> {
          if (!lan.start(earlier.of(key)) || earlier.isUnreadable()) {
            startedCold.add(key);
          }
        });
  }

  /** Returns the interfaces that a warm restart could not resume. */
  List<Plan.Key> startedCold() {
    return List.copyOf(startedCold);
  }

  CompletableFuture<RouterSnapshot> snapshot() {
    return machine.router().snapshot();
  }

  DrainStatus drain() {
    checkNotSuspended();
    machine.router().drain();
    return machine.router().drainStatus();
  }

  void awaitDrain(Consumer<DrainWatch.Outcome> done) {
    DrainWatch.await(interfaces::values, machine.loop().newCoarseTimer(), done);
  }

  void resume() {
    checkNotEnding();
    machine.router().resume();
  }

  /** SIGTERM: a drain that always ends, and that a second signal cuts short. */
  void signalled() {
    if (stopping || suspended) {
      suspended = false;
      stop(0, "a second signal skips the drain");
    } else {
      stopping = true;
      drain();
      awaitDrain(outcome -> stop(outcome.clean() ? 0 : 1, outcome.words()));
    }
  }

  int exitStatus() {
    return exitStatus;
  }

  /** Does all that can fail before it changes anything. Returns what it did, in words. */
  String reload(RunConfig config) {
    checkNotEnding();
    List<Plan> plans = Preflight.check(config, machine.links(), interfaces.keySet());
    Map<Plan.Key, LiveInterface> next = reserve(plans);
    listed = config.listed();
    List<LiveInterface> gone =
        interfaces.values().stream().filter(lan -> !next.containsValue(lan)).toList();
    gone.forEach(LiveInterface::close);
    int added = 0;
    for (Plan plan : plans) {
      LiveInterface lan = Optional.ofNullable(next.get(plan.key())).orElseThrow();
      try {
        if (interfaces.containsKey(plan.key())) {
          lan.reconfigure(plan);
        } else {
          added++;
          lan.prepare(Optional.empty());
          lan.start(Optional.empty());
        }
      } catch (LinuxException e) {
        linkFailed(plan.key().lan(), e);
      }
    }
    interfaces.clear();
    interfaces.putAll(next);
    machine.planes().keepOnly(plans);
    String done =
        "reloaded: %d added, %d removed, %d kept"
            .formatted(added, gone.size(), plans.size() - added);
    log.add(done);
    return done;
  }

  /** Refuses a warm restart that would lose packets. */
  void checkRestart(RunConfig config) {
    checkNotEnding();
    if (machine.router().drainStatus() != DrainStatus.IN_SERVICE) {
      throw new BadInputException("the router is draining; resume first, or stop and start it");
    }
    for (LiveInterface lan : interfaces.values()) {
      if (lan.plan().config().forwarding() == InterfaceConfig.Forwarding.RELAY
          && lan.plan().config().upstream().isPresent()) {
        throw new BadInputException(
            lan.plan().key()
                + " forwards through the relay, which stops with the process;"
                + " stop and start it, which drains first");
      }
    }
    List<Plan> plans = Preflight.check(config, machine.links(), interfaces.keySet());
    if (!plans.stream().map(Plan::key).collect(toSet()).equals(interfaces.keySet())) {
      throw new BadInputException("the file adds or removes an interface; reload first");
    }
    release(reserve(plans)); // What a reload would refuse could also stop the next process.
  }

  /** Goes quiet, with no goodbye and no change to what the kernel forwards. */
  RestartState suspend(Duration downtime) {
    Map<Plan.Key, RestartState.Saved> saved = new LinkedHashMap<>();
    interfaces.forEach((key, lan) -> saved.put(key, lan.suspend(downtime)));
    suspended = true;
    log.add("warm restart: suspended");
    return new RestartState(saved, machine.planes().suspend(), false);
  }

  boolean isSuspended() {
    return suspended;
  }

  /** Says goodbye. */
  @Override
  public void close() {
    interfaces.values().forEach(LiveInterface::close);
    machine.planes().logStatistics(log::add);
    machine.router().close();
    machine.planes().close();
    machine.sockets().close();
  }

  /** Opens the new interfaces, and whatever the old ones will need. If it throws, it has not. */
  private Map<Plan.Key, LiveInterface> reserve(List<Plan> plans) {
    Map<Plan.Key, LiveInterface> next = new LinkedHashMap<>();
    try {
      for (Plan plan : plans) {
        LiveInterface lan = interfaces.get(plan.key());
        if (lan != null) {
          Preflight.checkChange(lan.plan().config(), plan.config());
          lan.reserve(plan);
        }
        next.put(plan.key(), lan == null ? open(plan) : lan);
      }
      return next;
    } catch (RuntimeException e) {
      release(next);
      throw e instanceof LinuxException failure ? Preflight.explain(failure) : e;
    }
  }

  private void release(Map<Plan.Key, LiveInterface> reserved) {
    reserved.forEach(
        (key, lan) -> {
          if (interfaces.containsKey(key)) {
            lan.reserve(lan.plan());
          } else {
            lan.close();
          }
        });
    machine.planes().keepOnly(plans());
  }

  private LiveInterface open(Plan plan) {
    String prefix = plan.key() + ": ";
    return new LiveInterface(plan, machine, line -> log.add(listed ? prefix : "", line));
  }

  private void linkFailed(String name, LinuxException failure) {
    log.add(name + ": " + failure.getMessage());
  }

  private void checkNotEnding() {
    checkNotSuspended();
    if (stopping) {
      throw new BadInputException("the router is stopping");
    }
  }

  private void checkNotSuspended() {
    if (suspended) {
      throw new BadInputException("the router is restarting");
    }
  }

  private void stop(int status, String why) {
    exitStatus = status;
    log.add("stopping: " + why);
    machine.loop().stop();
  }
}
