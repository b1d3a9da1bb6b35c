package io.pimdr.testkit;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.PimConfig;
import io.pimdr.testkit.Action.Verb;
import java.time.Duration;
import java.util.List;

/** Small LANs for the tests of the simulator. */
final class Lans {
  static final FlowRange FLOWS =
      FlowRange.ssm(Address.parse("198.51.100.7"), Address.parse("232.1.1.1"), 10);
  static final Flow FLOW = FLOWS.first();
  static final Flow FIRST_SOURCE =
      Flow.of(Address.parse("198.51.100.7"), Address.parse("239.1.1.1"));
  static final Flow SECOND_SOURCE = Flow.of(Address.parse("198.51.100.8"), FIRST_SOURCE.group());
  static final FlowRange GROUP =
      FlowRange.asm(Address.parse("203.0.113.1"), FIRST_SOURCE.group(), 1)
          .withSources(List.of(FIRST_SOURCE.source(), SECOND_SOURCE.source()));
  static final RouterSettings COLD = RouterSettings.EMPTY.standby(PimConfig.Standby.NONE);
  static final RouterSettings BFD =
      RouterSettings.EMPTY.bfd(BfdConfig.builder().interval(ms(10)).build());

  private Lans() {}

  static Duration ms(long millis) {
    return Duration.ofMillis(millis);
  }

  static Duration s(long seconds) {
    return Duration.ofSeconds(seconds);
  }

  /** A, B and C in falling priority, which wait ten seconds. */
  static Scenario.Builder three(RouterSettings all) {
    RouterSettings common = all.waitTime(s(10));
    return Scenario.builder()
        .router("A", RouterSettings.at("192.0.2.1").priority(30).with(common))
        .router("B", RouterSettings.at("192.0.2.2").priority(20).with(common))
        .router("C", RouterSettings.at("192.0.2.3").priority(10).with(common))
        .flows(FLOWS);
  }

  /** At 20 s, with A forwarding and a new window open. */
  static VirtualLan settled(RouterSettings all) {
    VirtualLan lan = VirtualLan.of(three(all).build());
    lan.apply(Verb.START.of("A", "B", "C"));
    lan.runUntil(s(20));
    lan.apply(Action.Expect.that());
    return lan;
  }

  static Action isolate(String router) {
    return new Action.Partition(List.of(List.of(router)));
  }

  /** What was found for each expectation that failed. */
  static List<String> found(VirtualLan lan, Expectation... expectations) {
    return lan.apply(Action.Expect.that(expectations)).stream().map(Failure::found).toList();
  }
}
