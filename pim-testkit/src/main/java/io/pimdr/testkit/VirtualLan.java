package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimInterface;
import io.pimdr.spi.ForwardingPort;
import io.pimdr.spi.PimDriver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Real {@link PimInterface}s behind real {@link PimDriver}s, exchanging encoded bytes in virtual
 * time, each over a simulated forwarding plane.
 *
 * <p>A plane obeys only its {@link ForwardingPort}. Leaving idle starts a join, and a flow is on
 * the LAN while it is set to forward and its tree has arrived. Gaps and overlaps are measured from
 * the planes alone.
 *
 * <p>Deterministic, and not thread-safe. A control packet costs no work per flow.
 */
public final class VirtualLan {
  private static final int INJECTED_BFD_PORT = 49152;

  final World world;
  private final Checker checker;
  private final List<Failure> failures = new ArrayList<>();

  /** Without {@code backOff} every duplicate packet is reported, which tests compare against. */
  VirtualLan(Scenario scenario, Map<String, RouterUnderTest.Factory> underTest, boolean backOff) {
    world = new World(scenario, underTest, backOff);
    checker = new Checker(world);
  }

  /** {@return a scenario's LAN at time zero, with no router started} Its timeline is not played. */
  public static VirtualLan of(Scenario scenario) {
    return new VirtualLan(scenario, Map.of(), true);
  }

  /** {@return such a LAN, on which these routers run other implementations} */
  public static VirtualLan of(Scenario scenario, Map<String, RouterUnderTest.Factory> underTest) {
    return new VirtualLan(scenario, underTest, true);
  }

  /** Shows each control packet to {@code tap} as it is sent, in place of any earlier tap. */
  public void tap(Consumer<Packet> tap) {
    world.wire.setTap(tap);
  }

  /** {@return the time since the start} */
  public Duration now() {
    return world.now();
  }

  /** Runs all that is due up to and at this time since the start. */
  public void runUntil(Duration time) {
    long nanos = Durations.check("time", time).toNanos();
    checkArgument(nanos >= world.agenda.now(), "time is %s; it must not be in the past", time);
    world.runUntil(nanos);
  }

  /** Runs for this long. */
  public void runFor(Duration duration) {
    runUntil(now().plus(duration));
  }

  /**
   * Does something now.
   *
   * @return for {@link Action.Expect}, what did not hold; otherwise nothing
   * @throws IllegalArgumentException for an unknown router, or settings that the library refuses
   */
  public List<Failure> apply(Action action) {
    if (action instanceof Action.Expect expect) {
      world.endOfInstant();
      LogEntry.Applied entry =
          new LogEntry.Applied(now(), action, checker.check(expect.expectations()));
      world.log.add(entry);
      failures.addAll(entry.failures());
      return entry.failures();
    }
    world.log.add(new LogEntry.Applied(now(), action, List.of()));
    world.duplicates.hurryAll();
    world.changed();
    perform(action);
    return List.of();
  }

  /**
   * {@return the driver of a running router} An input given to it directly ignores any pause.
   *
   * @throws IllegalStateException if the router is not running, or runs in a {@code PimRouter}
   */
  public PimDriver driver(String router) {
    RouterProcess process = world.node(router).process();
    if (process != null
        && process.router instanceof LibraryRouter library
        && library.driver != null) {
      return library.driver;
    }
    throw new IllegalStateException(router + " is not running in a PimDriver");
  }

  /** {@return whether a router has been started and has not stopped or crashed} */
  public boolean isRunning(String router) {
    return world.node(router).isRunning();
  }

  /** {@return the routers that put one of the scenario's flows on the LAN} */
  public List<String> forwarders(Flow flow) {
    return world.forwarders(numberOf(flow));
  }

  /** {@return the state of one of the scenario's flows in a router's forwarding plane} */
  public FlowState installed(String router, Flow flow) {
    return world.node(router).plane.state(numberOf(flow));
  }

  /** {@return whether a router's forwarding plane has been told to send Registers} */
  public boolean isRegistering(String router) {
    return world.node(router).port.isRegistering();
  }

  /** {@return all that has happened so far} */
  public Result result() {
    world.endOfInstant();
    return new Result(world.log, failures, world.meter.outages(), now());
  }

  private int numberOf(Flow flow) {
    int number = world.flows.numberOf(flow);
    checkArgument(number >= 0, "flow is %s; it must be one of the scenario's", flow);
    return number;
  }

  private void perform(Action action) {
    if (action instanceof Action.Control control) {
      control.routers().forEach(router -> world.node(router).control(control.verb()));
      world.meter.rearrange();
    } else if (action instanceof Action.Configure configure) {
      world.node(configure.router()).configure(configure.changes());
    } else if (action instanceof Action.Pause pause) {
      world.node(pause.router()).pause(pause.duration());
    } else if (action instanceof Action.Fail fail) {
      world.node(fail.router()).fail(fail.fault(), fail.duration());
    } else if (action instanceof Action.Loss loss) {
      world.wire.setLoss(loss.share());
    } else if (action instanceof Action.Duplicate duplicate) {
      world.wire.setDuplicate(duplicate.share());
    } else if (action instanceof Action.Reorder reorder) {
      world.wire.setReorder(reorder.upTo().toNanos());
    } else if (action instanceof Action.Inject inject) {
      inject(inject);
    } else if (action instanceof Action.Unreachable routes) {
      world.node(routes.router()).setUnreachable(routes.all(), routes.roots());
    } else if (action instanceof Action.Blackhole paths) {
      world.node(paths.router()).setBlackhole(paths);
    } else if (action instanceof Action.Mute mute) {
      world.node(mute.router()).plane.setMute(mute.mute());
    } else if (action instanceof Action.Sending sending) {
      world.nodes.forEach(node -> node.setSending(sending.sending()));
    } else if (action instanceof Action.ClearCounters clear) {
      Optional.ofNullable(world.node(clear.router()).plane.counters()).ifPresent(Counters::clear);
    } else if (action instanceof Action.Downstream downstream) {
      world.setDownstream(downstream.via().map(world::node).orElse(null));
    } else if (action instanceof Action.WarmRestart restart) {
      world.node(restart.router()).warmRestart(restart.duration());
      world.meter.rearrange();
    } else if (action instanceof Action.RepeatHello hello) {
      repeatHello(world.node(hello.router()));
    } else {
      rewire(action);
    }
  }

  private void rewire(Action action) {
    if (action instanceof Action.Partition partition) {
      int[] partOf = new int[world.nodes.size()];
      for (int part = 0; part < partition.parts().size(); part++) {
        for (String router : partition.parts().get(part)) {
          partOf[world.node(router).index] = part + 1;
        }
      }
      world.wire.partition(partOf);
    } else if (action instanceof Action.Cut cut) {
      world.wire.cut(world.node(cut.from()).index, world.node(cut.to()).index);
    } else if (action instanceof Action.Link link) {
      world.node(link.router()).setLink(link.up());
    } else {
      world.wire.heal();
    }
    world.meter.rearrange();
    world.linksChanged();
  }

  private void repeatHello(Node node) {
    RouterProcess process = node.process();
    Packet hello = node.lastHello;
    if (process != null && hello != null && !node.has(Action.Fault.PACKETS_THROW)) {
      process.sendPim(hello.source(), hello.bytes, hello.bytes.length);
    }
  }

  private void inject(Action.Inject inject) {
    AddressFamily family = world.scenario.family();
    checkArgument(
        inject.from().family() == family, "from is %s; it must be %s", inject.from(), family);
    world.wire.send(
        Wire.STRANGER,
        new Packet(
            world.agenda.now(),
            inject.protocol(),
            inject.from(),
            family.allPimRouters(),
            inject.protocol() == Packet.Protocol.BFD ? INJECTED_BFD_PORT : 0,
            inject.ttl(),
            HexFormat.of().parseHex(inject.hex())));
  }
}
