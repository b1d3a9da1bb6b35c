package io.pimdr.testkit.jqwik;

import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Flow;
import io.pimdr.drlb.DrlbConfig;
import io.pimdr.election.Roles;
import io.pimdr.testkit.Scenario;
import io.pimdr.testkit.Scenario.Step;
import io.pimdr.testkit.VirtualLan;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** This library's router, in generated histories. */
class PlannedChangesTest {
  @Provide
  Arbitrary<Scenario> planned() {
    return Arbitraries.oneOf(
        PimArbitraries.plannedHistories(AddressFamily.IPV4),
        PimArbitraries.plannedHistories(AddressFamily.IPV6));
  }

  @Property(seed = "1", tries = 200)
  void plannedChangesCauseNoGap(@ForAll("planned") Scenario scenario) {
    assertThat(scenario.run().failures()).isEmpty();
  }

  @Property(seed = "2", tries = 100)
  void allRoutersAgreeOnEachFlowsOwner(@ForAll("planned") Scenario scenario) {
    VirtualLan lan = VirtualLan.of(scenario);
    for (Step step : scenario.timeline()) {
      lan.runUntil(step.at());
      lan.apply(step.action());
    }
    List<String> running = scenario.routers().keySet().stream().filter(lan::isRunning).toList();
    Roles roles = lan.driver(running.get(0)).view().roles();
    Function<String, Address> address =
        name -> scenario.routers().get(name).addresses().orElseThrow().primary();
    Function<String, Object> algorithm =
        name -> lan.driver(name).view().config().drlb().map(DrlbConfig::algorithm);
    String dr =
        running.stream().filter(name -> roles.isDr(address.apply(name))).findFirst().orElseThrow();
    for (Flow flow : scenario.flows().stream().flatMap(range -> range.flows().stream()).toList()) {
      Address forwarder = address.apply(lan.forwarders(flow).get(0));
      assertThat(running)
          // A router with another algorithm cannot read the DR's list.
          .filteredOn(name -> algorithm.apply(name).equals(algorithm.apply(dr)))
          .map(name -> lan.driver(name).view().flowStatus(flow).orElseThrow().owner())
          .containsOnly(Optional.of(forwarder));
    }
  }
}
