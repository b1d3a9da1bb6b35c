package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.core.flow.FlowTable;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlowTrackingTest extends Fixture {
  @Test
  void drForwardsAndRegisters() {
    startAsDr(config());
    pim.addFlows(now, List.of(SG, flow(2)), null);

    assertThat(order).containsExactly("flow", "flow", "commit");
    assertThat(plane.values()).containsOnly(FORWARD);
    assertThat(registering).isTrue();
    assertThat(status(SG))
        .hasToString(
            "(198.51.100.7,232.1.1.1) is owned by 192.0.2.2: it is the DR, and no candidate list"
                + " is in force; here FORWARD, tree not ready");
  }

  @Test
  void lastReceiverLeavingPrunesAndForgetsTheFlow() {
    startAsDr(config());
    addReady(SG);
    pim.removeFlow(now, SG);
    pim.removeFlow(now, SG);

    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(pim.flowStatus(SG)).isEmpty();
    assertThat(snapshot().flows()).isEqualTo(new PimSnapshot.FlowCounts(0, 0, 0, 0, 0));
  }

  @ParameterizedTest
  @CsvSource({
    "NONE, IDLE, IDLE, IDLE",
    "BACKUP, STANDBY, STANDBY, IDLE",
    "ALL, STANDBY, STANDBY, STANDBY"
  })
  void standbySaysWhoBuildsTrees(
      PimConfig.Standby standby, FlowState waiting, FlowState backup, FlowState other) {
    start(config().standby(standby));
    pim.addFlow(now, SG, null);
    hear(1, naming(30, ip(1)));
    assertThat(state(SG)).isEqualTo(waiting);
    assertThat(status(SG).basis()).isEqualTo(FlowStatus.Basis.DR);

    pass(105 * SECOND);
    assertThat(state(SG)).isEqualTo(backup);
    assertThat(registering).isFalse();

    hear(3, naming(25, ip(1)));
    assertThat(state(SG)).isEqualTo(other);
  }

  @Test
  void treesAreBuiltDuringTheStartupDelay() {
    start(config().standby(PimConfig.Standby.NONE).startupDelay(Duration.ofMinutes(1)));
    hear(9, legacy(5));
    pim.addFlow(now, SG, null);
    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(snapshot().drPriority()).isZero();

    pass(60 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void newDrForwardsAndRegistersInOneBatchBeforeItsHello() {
    startAsBdr(config());
    pim.addFlows(now, List.of(SG, flow(2)), null);
    assertThat(snapshot().flows()).isEqualTo(new PimSnapshot.FlowCounts(2, 0, 2, 0, 0));
    forget();
    hearGoodbye(1);

    assertThat(order)
        .containsExactly("register", "flow", "flow", "commit", "hello", "event", "event");
    assertThat(plane.values()).containsOnly(FORWARD);
    assertThat(registering).isTrue();
  }

  @Test
  void refreshTouchesNothing() {
    startAsBdr(config());
    addReady(SG);
    forget();
    hear(1, naming(30, ip(1)));
    reconfigure(config());
    hear(1, naming(30, ip(1)));

    assertThat(order).isEmpty();
  }

  @Test
  void flowLimitRefusesAndReports() {
    startAsDr(config().maxFlows(2));

    assertThat(pim.addFlows(now, List.of(flow(1), flow(2), flow(1), flow(3)), null))
        .containsExactly(flow(3));
    assertThat(log()).containsExactly("flow limit reached: (198.51.100.7,232.1.1.3)");
    assertThat(pim.addFlow(now, flow(3), null)).isFalse();
    pim.removeFlow(now, flow(1));
    assertThat(pim.addFlow(now, flow(3), null)).isTrue();
  }

  @Test
  void prunedTreeIsNoLongerReady() {
    startAsBdr(config());
    addReady(SG);
    assertThat(status(SG).treeReady()).isTrue();

    reconfigure(config().standby(PimConfig.Standby.NONE));
    pim.treeReady(now, SG, 1, 1);
    assertThat(status(SG).treeReady()).isFalse();
  }

  @Test
  void routeMayNotHaveAReservedMetric() {
    startAsDr(config());
    for (long metric : new long[] {0xfffffffeL, 0xffffffffL}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> pim.treeReady(now, SG, Integer.MAX_VALUE, metric))
          .withMessageStartingWith("metric is " + metric);
    }
  }

  @Property(seed = "1", tries = 10)
  void tableAgreesWithASetUnderAnyChurn(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    FlowTable table = new FlowTable(seed);
    Set<Flow> expected = new HashSet<>();
    for (int step = 0; step < 2000; step++) {
      Flow flow = Flow.of(source(1 + random.nextInt(5)).source(), flow(random.nextInt(20)).group());
      assertThat(Arrays.stream(table.sourcesOf(flow)).mapToObj(table::flow))
          .containsExactlyInAnyOrderElementsOf(
              expected.stream().filter(other -> other.group().equals(flow.group())).toList());
      int slot = table.find(flow);
      assertThat(slot != FlowTable.NONE).isEqualTo(expected.contains(flow));
      if (expected.add(flow)) {
        assertThat(table.flow(table.add(flow))).isEqualTo(flow);
      } else {
        table.pruned(slot);
        expected.remove(flow);
      }
    }
    assertThat(table.size()).isEqualTo(expected.size());
    assertThat(table.end()).as("slots are reused").isLessThanOrEqualTo(100);
  }

  @Test
  void everyCallRefusesAFlowOfTheOtherFamily() {
    startAsDr(config());
    Flow other = Flow.anySource(Address.parse("ff0e::1"));
    for (Runnable call :
        List.<Runnable>of(
            () -> pim.joinReceived(now, other, null),
            () -> pim.joinEnded(now, other),
            () -> pim.setSending(now, other, true),
            () -> pim.setRank(now, other, 1),
            () -> pim.adopt(now, Map.of(other, FlowState.FORWARD)))) {
      assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContaining("ff0e::1");
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> pim.joinReceived(now, STAR_G, Address.parse("2001:db8::1")))
        .withMessageContaining("2001:db8::1");
  }

  @Test
  void joinBeyondTheFlowLimitIsRefused() {
    startAsDr(config().maxFlows(1));

    assertThat(pim.joinReceived(now, flow(1), null)).isTrue();
    assertThat(pim.joinReceived(now, flow(2), null)).isFalse();
  }

  @Test
  void sourceThatNoLongerSendsIsForgotten() {
    startAsDr(config());
    addReady(STAR_G);
    pim.setSending(now, SG, true);
    pim.setSending(now, SG, false);

    assertThat(pim.flowStatus(SG)).isEmpty();
  }

  @Test
  void flowThatLeavesWhileItIsOnStandbyIsPruned() {
    startAsBdr(config());
    addReady(SG);
    pim.removeFlow(now, SG);

    assertThat(state(SG)).isEqualTo(IDLE);
  }
}
