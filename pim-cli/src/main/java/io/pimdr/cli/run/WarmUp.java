package io.pimdr.cli.run;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.core.FlowState;
import io.pimdr.core.PimEvent;
import io.pimdr.linux.EventLoop;
import io.pimdr.linux.LanPlane;
import io.pimdr.linux.LinkMonitor;
import io.pimdr.linux.MulticastRouting;
import io.pimdr.testkit.Action.Verb;
import io.pimdr.testkit.FlowRange;
import io.pimdr.testkit.LanSettings;
import io.pimdr.testkit.LogEntry;
import io.pimdr.testkit.RouterSettings;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.VirtualLan;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Rehearses failovers before the router goes live. Code that has never run must first be loaded,
 * linked and interpreted, and a failover is the worst moment for that.
 */
final class WarmUp {
  private static final int ROUNDS = 25;
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final List<String> ROUTERS = List.of("A", "B", "C");

  private final EventLog log;
  private int roleChanges;

  private WarmUp(EventLog log) {
    this.log = log;
  }

  /** Rehearses once for each family and mode of BFD, and returns how many changes of role. */
  static int run(List<Plan> plans, EventLoop loop, LinkMonitor links) {
    try (EventLog log = new EventLog(new PrintStream(OutputStream.nullOutputStream()))) {
      WarmUp warmUp = new WarmUp(log);
      Set<Object> rehearsed = new HashSet<>();
      for (Plan plan : plans) {
        AddressFamily family = plan.key().family();
        if (rehearsed.add(List.of(family, plan.pim().bfd().map(BfdConfig::mode)))) {
          List<FlowRange> flows = flows(family);
          for (boolean mixed : List.of(false, true)) {
            warmUp.elections(scenario(plan.config().settings(), family, flows, mixed));
          }
          try (MulticastRouting relay = MulticastRouting.relay(loop, links, family)) {
            // No interface can have these names, so it opens no socket.
            plane(relay.open("rehearsed LAN", "rehearsed upstream"), flows.get(0).flows());
          }
        }
      }
      return warmUp.roleChanges;
    }
  }

  /** The user's features, on short timers. A mixed LAN has a router that forces the fallback. */
  private static Scenario scenario(
      RouterSettings settings, AddressFamily family, List<FlowRange> flows, boolean mixed) {
    RouterSettings quick =
        settings
            .passive(false)
            .priority(1)
            .stickyPriority(null)
            .startupDelay(Duration.ZERO)
            .helloPeriod(SECOND)
            .holdtime(2)
            .waitTime(SECOND)
            .releaseTimeout(SECOND)
            .routerId(null)
            .bfd(settings.toConfig(family).bfd().map(WarmUp::quick).orElse(null));
    Scenario.Builder scenario =
        Scenario.builder()
            .lan(new LanSettings(Duration.ZERO, Duration.ZERO, SECOND.dividedBy(100), 0));
    String prefix = family == AddressFamily.IPV4 ? "192.0.2." : "fe80::";
    for (int i = 0; i < ROUTERS.size(); i++) {
      RouterSettings router = quick.address(Address.parse(prefix + (i + 1)), 0);
      scenario.router(ROUTERS.get(i), mixed && i == 0 ? router.legacy(true) : router);
    }
    flows.forEach(scenario::flows);
    return scenario.build();
  }

  private static BfdConfig quick(BfdConfig bfd) {
    return BfdConfig.builder().mode(bfd.mode()).interval(SECOND.dividedBy(4)).multiplier(3).build();
  }

  private static List<FlowRange> flows(AddressFamily family) {
    boolean ipv4 = family == AddressFamily.IPV4;
    Address root = Address.parse(ipv4 ? "198.51.100.1" : "2001:db8::1");
    return List.of(
        FlowRange.ssm(root, Address.parse(ipv4 ? "232.0.1.1" : "ff3e::1"), 4),
        FlowRange.asm(root, Address.parse(ipv4 ? "239.0.1.1" : "ff1e::1"), 4));
  }

  /** Each router in turn crashes and returns, then drains and returns. */
  private void elections(Scenario scenario) {
    VirtualLan lan = VirtualLan.of(scenario);
    ROUTERS.forEach(router -> lan.apply(Verb.START.of(router)));
    for (int round = 0; round < ROUNDS; round++) {
      String router = ROUTERS.get(round % ROUTERS.size());
      for (Verb verb : List.of(Verb.CRASH, Verb.START, Verb.DRAIN, Verb.STOP, Verb.START)) {
        lan.runFor(SECOND.multipliedBy(3));
        lan.apply(verb.of(router));
      }
    }
    for (LogEntry entry : lan.result().log()) {
      if (entry instanceof LogEntry.Reported reported) {
        log.add(reported.event());
        roleChanges += reported.event() instanceof PimEvent.RolesChanged ? 1 : 0;
      }
    }
  }

  private static void plane(LanPlane plane, List<Flow> flows) {
    for (int round = 0; round < 10 * ROUNDS; round++) {
      for (FlowState state : FlowState.values()) {
        flows.forEach(flow -> plane.setFlow(flow, state));
        plane.setRegistering(state == FlowState.FORWARD);
        plane.commit();
      }
    }
  }
}
