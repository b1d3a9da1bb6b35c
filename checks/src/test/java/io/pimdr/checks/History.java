package io.pimdr.checks;

import io.pimdr.testkit.Scenario;
import java.util.ArrayList;
import java.util.List;

/**
 * A generated scenario.
 *
 * @param frame the routers, and the steps that start and judge the run
 * @param events the steps between, any of which can be left out
 */
record History(Scenario frame, List<Scenario.Step> events) {
  Scenario scenario() {
    List<Scenario.Step> steps = new ArrayList<>(events);
    steps.addAll(frame.timeline());
    return frame.toBuilder().timeline(steps).build();
  }

  /** Fails with the shortest history that still fails, as a file for the simulator. */
  void check() {
    if (!holds()) {
      Scenario shortest = shrink().scenario();
      throw new AssertionError(shortest.toYaml() + "# " + shortest.run().failures());
    }
  }

  private boolean holds() {
    return scenario().run().passed();
  }

  private History shrink() {
    for (int i = 0; i < events.size(); i++) {
      List<Scenario.Step> fewer = new ArrayList<>(events);
      fewer.remove(i);
      History shorter = new History(frame, fewer);
      if (!shorter.holds()) {
        return shorter.shrink();
      }
    }
    return this;
  }
}
