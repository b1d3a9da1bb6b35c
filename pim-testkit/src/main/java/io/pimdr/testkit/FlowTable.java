package io.pimdr.testkit;

import static com.google.common.base.Preconditions.checkArgument;

import io.pimdr.codec.Flow;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Numbers a scenario's flows, so that all per-flow state can live in arrays. */
final class FlowTable {
  private final List<FlowRange> ranges;
  private final List<Flow> flows = new ArrayList<>();
  private final Map<Flow, Integer> numbers = new HashMap<>();

  FlowTable(List<FlowRange> ranges) {
    this.ranges = ranges;
    for (FlowRange range : ranges) {
      for (Flow flow : range.flows()) {
        checkArgument(numbers.put(flow, flows.size()) == null, "flow %s is given twice", flow);
        flows.add(flow);
      }
    }
  }

  int size() {
    return flows.size();
  }

  Flow get(int number) {
    return flows.get(number);
  }

  /** Returns -1 for a flow that has no traffic here. */
  int numberOf(Flow flow) {
    return numbers.getOrDefault(flow, -1);
  }

  /** Tells a router of all the receivers. */
  void announce(RouterUnderTest router) {
    int from = 0;
    for (FlowRange range : ranges) {
      List<Flow> some = Collections.unmodifiableList(flows.subList(from, from + range.count()));
      router.addFlows(some, range.rp().orElse(null));
      from += range.count();
    }
  }
}
