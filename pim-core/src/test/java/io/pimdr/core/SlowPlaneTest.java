package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.pimdr.codec.Address;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.internal.Claim.Role;
import io.pimdr.drlb.DrlbConfig;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Groups, ranks and backlog: what a plane that takes its time is offered. */
class SlowPlaneTest extends ClaimsFixture {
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
  void flowThatIsSetToForwardTwiceIsClaimedOnlyAfterTheSecondTime() {
    startAsBdr(config(), CLAIMS);
    standBy(1);
    tell(1, owns(flow(0)));
    backlog = 1;
    tell(1, withdraws(flow(0)));
    backlog = 2;
    tell(1, owns(flow(0)));
    backlog = 3;
    tell(1, withdraws(flow(0)));
    assertThat(changes).containsExactly("0 FORWARD", "0 STANDBY", "0 FORWARD");
    forget();

    backlog = 2;
    pass(2 * MILLISECOND);
    assertThat(said()).isEmpty();
    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(said()).containsExactly(covers(flow(0)));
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
  void flowIsClaimedOnlyOnceItsChangeIsInForce() {
    startAsBdr(config(), CLAIMS);
    standBy(2);
    pim.setRank(now, flow(1), 1);
    tell(1, owns(flow(0)), owns(flow(1)));
    backlog = 2;
    hear(1, naming(0, ip(2), CLAIMS));
    tell(1, covers(flow(1)));
    pass(100 * MILLISECOND);
    assertThat(said()).isEmpty();

    backlog = 1;
    pass(MILLISECOND);
    assertThat(said()).containsExactly(owns(flow(1)));

    backlog = 0;
    pass(MILLISECOND);
    assertThat(said()).endsWith(owns(flow(0)));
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
  void stopThatIsStillQueuedCountsAsDone() {
    back(SG);
    tell(1, withdraws(SG));
    meet(3, naming(5, ip(1), CLAIMS));
    backlog = 1;
    tell(1, owns(SG));
    assertThat(said()).containsExactly(releases(SG));

    forget();
    tell(3, claim(SG, Role.COVER, WORSE));
    tell(3, asks(SG));
    assertThat(said()).as("the plane still forwards it, but nobody may rely on that").isEmpty();
  }

  @Test
  void ownerIsNotCoveredForWhileOurOwnPlaneIsBehind() {
    back();
    backlog = 1;
    addReady(SG);
    pass(10 * SECOND);
    assertThat(state(SG)).isEqualTo(STANDBY);

    backlog = 0;
    pass(2 * SECOND);
    assertThat(state(SG)).isEqualTo(FORWARD);
  }

  @Test
  void switchAndPreparedFlowsCountInTheBacklog() {
    grouped = true;
    startAsBdr(config(), CLAIMS);
    standBy(1);
    tell(1, owns(flow(0)));
    backlog = 1;
    hear(1, naming(0, ip(1), CLAIMS));
    assertThat(said()).isEmpty();

    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(said()).containsExactly(owns(flow(0)));
  }

  @Test
  void groupIsNotClaimedBeforeTheSourcesOfItsBatch() {
    startAsBdr(config(), CLAIMS);
    addReady(STAR_G);
    addReady(SG);
    tell(1, owns(STAR_G));
    backlog = 1;
    tell(1, withdraws(STAR_G));
    assertThat(said()).isEmpty();

    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(said()).containsOnly(covers(STAR_G), covers(SG));
  }

  @Test
  void rankOrdersASmallBatchToo() {
    startAsBdr(config(), CLAIMS);
    standBy(3);
    pim.setRank(now, flow(2), 1);
    tell(1, withdraws(flow(0)), withdraws(flow(1)), withdraws(flow(2)));

    assertThat(changes).containsExactly("2 FORWARD", "0 FORWARD", "1 FORWARD");
  }

  @Test
  void groupIsClaimedOnlyOnceItsSourcesAreOffStandby() {
    own(config(), STAR_G);
    meet(4, naming(5, ip(2), CLAIMS));
    tell(3, owns(SG));
    assertThat(state(SG)).isEqualTo(STANDBY);
    forget();
    backlog = 100;
    long theirs = highest + 10;
    tell(4, numbered(theirs, covers(STAR_G)));
    pass(SECOND);
    assertThat(state(SG)).as("it comes with the group").isEqualTo(IDLE);
    assertThat(highest).as("we have used no new number").isLessThan(theirs);

    backlog = 0;
    pass(2 * MILLISECOND);
    assertThat(numberOf(STAR_G)).isGreaterThan(theirs);
  }
}
