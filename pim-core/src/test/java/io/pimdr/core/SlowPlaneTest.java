package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.PimCodec;
import io.pimdr.drlb.DrlbConfig;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Groups, ranks and backlog: what a plane that takes its time is offered. */
class SlowPlaneTest extends Fixture {
  private final List<String> changes = new ArrayList<>();
  private final Map<Flow, Integer> groups = new HashMap<>();
  private boolean grouped;
  private boolean switchThrows;
  private int backlog;

  @Override
  public boolean setFlow(Flow flow, FlowState state) {
    groups.remove(flow);
    changes.add((flow.group().low() & 0xff) + " " + state);
    return super.setFlow(flow, state);
  }

  @Override
  public boolean hasGroups() {
    return grouped;
  }

  @Override
  public boolean prepareFlow(Flow flow, int group) {
    groups.put(flow, group);
    return super.setFlow(flow, STANDBY);
  }

  @Override
  public void switchOn(int group) {
    if (switchThrows) {
      throw new IllegalStateException();
    }
    changes.add("switch");
    groups.forEach(
        (flow, its) -> plane.compute(flow, (key, state) -> its == group ? FORWARD : state));
    groups.values().removeIf(its -> its == group);
  }

  @Override
  public int backlog() {
    return backlog;
  }

  private void standBy(int flows) {
    IntStream.range(0, flows).forEach(n -> addReady(flow(n)));
    changes.clear();
  }

  @Test
  void takeoverIsOneChange() {
    grouped = true;
    startAsBdr(config());
    standBy(100);
    hearGoodbye(1);

    assertThat(changes).containsExactly("switch");
    assertThat(plane.values()).hasSize(100).containsOnly(FORWARD);
    assertThat(snapshot().flows().forwarding()).isEqualTo(100);
  }

  @Test
  void flowThatIsSetToForwardTwiceIsReportedOnlyAfterTheSecondTime() {
    startAsBdr(config(), REPORTS);
    standBy(1);
    hearAssert(1, flow(0), ROUTE);
    backlog = 1;
    hearAssert(1, flow(0), CANCEL);
    backlog = 2;
    hearAssert(1, flow(0), ROUTE);
    backlog = 3;
    hearAssert(1, flow(0), CANCEL);
    assertThat(changes).containsExactly("0 FORWARD", "0 STANDBY", "0 FORWARD");
    forget();

    backlog = 2;
    pass(2 * MILLISECOND);
    assertThat(asserts).isEmpty();
    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(flow(0), RELEASING));
  }

  @Test
  void groupsNumberIsNotUsedAgain() {
    grouped = true;
    startAsBdr(config());
    standBy(1);
    hearGoodbye(1);
    hear(1, naming(30, ip(1)));
    pass(60 * SECOND);

    assertThat(groups).containsOnly(Map.entry(flow(0), 2));
  }

  private void standByForTwo() {
    Address all = Address.parse("255.255.255.255");
    grouped = true;
    startAsBdr(
        config().drlb(DrlbConfig.builder().build()),
        new DrlbCapability(0),
        new DrlbList(all, ZERO, ZERO, List.of(ip(3), ip(1))));
    hear(3, naming(5, ip(1), new DrlbCapability(0)));
    standBy(8);
  }

  @Test
  void withLoadBalancingOnlyTheFailedRoutersGroupIsSwitchedOn() {
    standByForTwo();
    hearGoodbye(3);

    assertThat(changes).containsExactly("switch");
    assertThat(IntStream.range(0, 8).filter(n -> state(flow(n)) == FORWARD))
        .containsExactly(0, 2, 4, 6);
  }

  @Test
  void flowThatIsNotToBeForwardedLeavesItsGroupFirst() {
    standByForTwo();
    pim.treeLost(now, flow(2));
    hearGoodbye(3);

    assertThat(IntStream.range(0, 8).filter(n -> state(flow(n)) == FORWARD))
        .containsExactly(0, 4, 6);
  }

  @Test
  void switchThatThrowsIsMadeGoodFlowByFlow() {
    grouped = true;
    switchThrows = true;
    startAsBdr(config());
    standBy(3);
    hearGoodbye(1);

    assertThat(plane.values()).containsOnly(FORWARD);
    assertThat(problems(Problem.FORWARDING_FAILED)).isOne();
  }

  @Test
  void flowsOfAHigherRankAreRestoredFirst() {
    startAsBdr(config());
    standBy(4);
    pim.setRank(now, flow(3), 1);
    pim.setRank(now, flow(2), 7);
    hearGoodbye(1);

    assertThat(changes).containsExactly("2 FORWARD", "3 FORWARD", "0 FORWARD", "1 FORWARD");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> pim.setRank(now, SG, 8))
        .withMessage("rank is 8; it must be from 0 to 7");
  }

  @Test
  void flowIsReportedOnlyOnceItsChangeIsInForce() {
    startAsBdr(config(), REPORTS);
    standBy(2);
    pim.setRank(now, flow(1), 1);
    backlog = 2;
    hear(1, naming(0, ip(2), REPORTS));
    hearAssert(1, flow(1), RELEASING);
    pass(100 * MILLISECOND);
    assertThat(asserts).isEmpty();

    backlog = 1;
    pass(MILLISECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(flow(1), ROUTE));

    backlog = 0;
    pass(MILLISECOND);
    assertThat(sentAsserts()).endsWith(Assert.of(flow(0), ROUTE));
  }

  @Test
  void hostsOwnMachineMustNotAssertBeforeTheChangeIsInForce() {
    startAsDr(config().hostAsserts(true));
    backlog = 1;
    standBy(1);
    assertThat(status(flow(0)).dataAssertSuppressed()).isTrue();

    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(status(flow(0)).dataAssertSuppressed()).isFalse();
  }

  @Test
  void packetsThatWeAreAboutToSendForALegacyOwnerAreAnnounced() {
    startAsBdr(config(), new HelloOption.GenerationId(1));
    hear(4, legacy(1, REPORTS));
    standBy(1);
    forget();
    backlog = 1;
    hear(1, legacy(30, new HelloOption.GenerationId(2)));

    assertThat(sentAsserts()).containsExactly(Assert.of(flow(0), CANCEL));
  }

  @Test
  void groupIsClaimedOnlyOnceItsSourcesAreOffStandby() {
    startAsBdr(config(), REPORTS);
    addReady(STAR_G);
    hearAssert(1, STAR_G, CANCEL);
    hearAssert(1, SG, ROUTE);
    forget();
    backlog = 2;
    hear(1, naming(0, ip(1), REPORTS));
    assertThat(asserts).isEmpty();

    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(STAR_G, shared(ROUTE)));
  }

  @Test
  void flowThatWeYieldBeforeItIsInForceIsSpokenOf() {
    startAsBdr(config(), REPORTS);
    standBy(1);
    hearAssert(1, flow(0), ROUTE);
    backlog = 1;
    hearAssert(1, flow(0), CANCEL);
    forget();
    backlog = 2;
    hearAssert(1, flow(0), ROUTE);

    assertThat(sentAsserts()).containsExactly(Assert.of(flow(0), CANCEL));
  }

  @Test
  void ownerIsNotAskedWhileOurOwnPlaneIsBehind() {
    startAsBdr(config(), REPORTS);
    pass(100 * SECOND);
    backlog = 1;
    standBy(1);
    pass(3 * SECOND);
    assertThat(asserts).isEmpty();

    backlog = 0;
    pass(SECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(flow(0), CANCEL));
  }

  @Test
  void switchAndPreparedFlowsCountInTheBacklog() {
    grouped = true;
    startAsBdr(config(), REPORTS);
    standBy(1);
    hearAssert(1, flow(0), ROUTE);
    backlog = 1;
    hear(1, naming(0, ip(1), REPORTS));
    assertThat(asserts).isEmpty();

    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(sentAsserts()).containsExactly(Assert.of(flow(0), ROUTE));
  }

  @Test
  void groupIsNotReportedBeforeTheSourcesOfItsBatch() {
    startAsBdr(config(), REPORTS);
    addReady(STAR_G);
    addReady(SG);
    hearAssert(1, STAR_G, shared(ROUTE));
    backlog = 1;
    hearAssert(1, STAR_G, CANCEL);

    assertThat(asserts).isEmpty();
  }

  @Test
  void rankOrdersASmallBatchToo() {
    startAsBdr(config(), REPORTS);
    standBy(3);
    pim.setRank(now, flow(2), 1);
    List<Assert> cancels = new ArrayList<>();
    for (int n = 0; n < 3; n++) {
      hearAssert(1, flow(n), ROUTE);
      cancels.add(Assert.of(flow(n), CANCEL));
    }
    receive(ip(1), PimCodec.encodePacked(cancels, ip(1), 1400).get(0));

    assertThat(changes).containsExactly("2 FORWARD", "0 FORWARD", "1 FORWARD");
  }

  @Test
  void sourceIsNotBroughtBackAgainUntilThePlaneHasCaughtUp() {
    startAsDr(config());
    hear(3, naming(10, ip(2), REPORTS));
    hear(4, naming(5, ip(2), REPORTS));
    addReady(STAR_G);
    pass(100 * SECOND);
    hearAssert(3, SG, ROUTE);
    backlog = 100;
    hearAssert(4, STAR_G, RELEASING);
    addReady(SG);
    pass(10 * MILLISECOND);
    hearAssert(3, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(STANDBY);

    hearAssert(4, STAR_G, RELEASING);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }
}
