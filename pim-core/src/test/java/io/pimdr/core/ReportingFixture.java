package io.pimdr.core;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import java.util.Arrays;
import java.util.List;

/** The same, among routers that report what they deliver. */
abstract class ReportingFixture extends Fixture {
  static final AssertMetric BETTER = new AssertMetric(false, 1, 1);
  static final long ROUND_TRIP = 3 * MILLISECOND;
  static final long TICK = 500 * MILLISECOND;
  static final HelloOption HOST_ASSERTS =
      new HelloOption.Opaque(65102, new byte[] {(byte) 0xd0, 0});

  /** We deliver the flows as DR, with router 3 as BDR, and nothing has happened for minutes. */
  void own(PimConfig.Builder config, Flow... flows) {
    startAsDr(config);
    hear(3, naming(10, ip(2), REPORTS));
    Arrays.stream(flows).forEach(this::addReady);
    pass(100 * SECOND);
    forget();
  }

  /** Router 1 delivers the flows as DR, and we have their trees. */
  void back(Flow... flows) {
    startAsBdr(config(), REPORTS);
    for (Flow flow : flows) {
      addReady(flow);
      hearAssert(1, flow, flow.hasSource() ? ROUTE : shared(ROUTE));
    }
    pass(100 * SECOND);
    forget();
  }

  /** Has a neighbour appear, and waits until it is no newcomer. */
  void meet(int n, List<HelloOption> hello) {
    hear(n, hello);
    pass(SECOND);
    forget();
  }

  /** We own STAR_G, and hold SG back for router 3, which has it on its own tree. */
  void holdBackSource() {
    own(config(), STAR_G);
    hearAssert(3, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(FlowState.STANDBY);
  }
}
