package io.pimdr.testkit;

import io.pimdr.codec.Address;
import io.pimdr.core.InterfaceAddresses;
import io.pimdr.core.PimConfig;
import io.pimdr.election.Roles;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A simulated router: what outlives its process. */
final class Node {
  final int index;
  final String name;
  final Plane plane;
  private final World world;
  private final long[] faultEnds = new long[Action.Fault.values().length];
  private final SplittableRandom boots;
  private RouterSettings settings;
  private Address address;
  private @Nullable RouterProcess process;

  /** Since the previous expect. */
  int hellos;

  Node(World world, int index, String name, RouterSettings settings) {
    this.world = world;
    this.index = index;
    this.name = name;
    this.settings = settings;
    this.address = settings.requireAddress().primary();
    // By name, so that taking one router out of a history leaves the others' jitter alone.
    this.boots = new SplittableRandom(world.scenario.seed() + ((long) name.hashCode() << 32));
    this.plane = new Plane(world, this);
  }

  Address address() {
    return address;
  }

  boolean isLegacy() {
    return settings.isLegacy();
  }

  boolean isRunning() {
    return process != null;
  }

  @Nullable RouterProcess process() {
    return process;
  }

  Roles roles() {
    return process == null ? Roles.NONE : process.router.roles();
  }

  void control(Action.Verb verb) {
    switch (verb) {
      case START -> start();
      case STOP -> end(true);
      case CRASH -> end(false);
      case RESTART -> {
        end(false);
        start();
      }
      case DRAIN -> input(router -> router.setDraining(true));
      case RESUME -> input(router -> router.setDraining(false));
    }
  }

  void configure(RouterSettings changes) {
    RouterSettings next = settings.with(changes);
    PimConfig config = next.toConfig(world.scenario.family());
    InterfaceAddresses addresses = next.requireAddress();
    boolean moved = !addresses.equals(settings.requireAddress());
    settings = next;
    address = addresses.primary();
    input(
        router -> {
          router.reconfigure(config);
          if (moved) {
            router.setAddresses(addresses);
          }
        });
  }

  void pause(Duration duration) {
    if (process != null) {
      process.pause(world.agenda.now() + duration.toNanos());
    }
  }

  @SuppressWarnings("EnumOrdinal") // An array, as this is read for every packet.
  void fail(Action.Fault fault, Duration duration) {
    faultEnds[fault.ordinal()] = world.agenda.now() + duration.toNanos();
  }

  @SuppressWarnings("EnumOrdinal")
  boolean has(Action.Fault fault) {
    return world.agenda.now() < faultEnds[fault.ordinal()];
  }

  void receive(Packet packet) {
    if (process != null) {
      process.receive(packet);
    }
  }

  private void input(Consumer<RouterUnderTest> input) {
    if (process != null) {
      process.input(input);
    }
  }

  private void start() {
    if (process != null) {
      return;
    }
    PimConfig config = settings.toConfig(world.scenario.family());
    process = new RouterProcess(world, this, settings.requireAddress(), config, boots.split());
    world.flows.announce(process.router);
    process.router.start();
  }

  private void end(boolean goodbye) {
    if (process != null) {
      process.end(goodbye);
      process = null;
      plane.clear();
    }
  }
}
