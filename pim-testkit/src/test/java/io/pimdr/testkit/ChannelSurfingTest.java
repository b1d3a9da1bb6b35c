package io.pimdr.testkit;

import static io.pimdr.testkit.Lans.FLOW;
import static io.pimdr.testkit.Lans.found;
import static io.pimdr.testkit.Lans.s;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Flow;
import io.pimdr.spi.PimDriver;
import io.pimdr.testkit.Action.Verb;
import java.util.List;
import org.junit.jupiter.api.Test;

/** FRR keeps an entry for each Assert that it hears, with no timer. */
class ChannelSurfingTest {
  private static final FlowRange CHANNELS = FlowRange.ssm(FLOW.source(), FLOW.group(), 100);

  private final VirtualLan lan =
      VirtualLan.of(
          Scenario.builder()
              .router("A", RouterSettings.at("192.0.2.1").priority(30))
              .router("B", RouterSettings.at("192.0.2.2").priority(20))
              .router("FRR", RouterSettings.at("192.0.2.3").model(RouterSettings.Model.FRR))
              .flows(CHANNELS)
              .build());

  private void tellOurs(PimDriver.Input input) {
    List.of("A", "B").forEach(router -> lan.driver(router).apply(input));
    lan.runFor(s(5));
  }

  @Test
  void channelsThatComeAndGoCauseNoAssert() {
    lan.apply(Verb.START.of("A", "B"));
    lan.runFor(s(200));
    tellOurs((pim, now) -> CHANNELS.flows().forEach(flow -> pim.removeFlow(now, flow)));
    lan.apply(Verb.START.of("FRR"));
    lan.runFor(s(200));
    lan.apply(Action.Expect.that());

    for (Flow channel : CHANNELS.flows()) {
      tellOurs((pim, now) -> pim.addFlows(now, List.of(channel), null));
      assertThat(lan.forwarders(channel)).containsExactly("A");
      tellOurs((pim, now) -> pim.removeFlow(now, channel));
      assertThat(lan.forwarders(channel)).isEmpty();
    }
    lan.runFor(s(200));
    assertThat(found(lan, new Expectation.MaxAsserts(0))).isEmpty();
  }
}
