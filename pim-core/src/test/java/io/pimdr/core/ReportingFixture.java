package io.pimdr.core;

import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import java.util.Arrays;

/** The same, among routers that report what they deliver. */
abstract class ReportingFixture extends Fixture {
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
}
