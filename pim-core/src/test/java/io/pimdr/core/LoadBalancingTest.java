package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.Flow;
import io.pimdr.codec.HelloOption;
import io.pimdr.codec.HelloOption.DrlbCapability;
import io.pimdr.codec.HelloOption.DrlbList;
import io.pimdr.codec.HelloOption.GracefulHandoff;
import io.pimdr.codec.HelloOption.Holdtime;
import io.pimdr.codec.HelloOption.InterfaceId;
import io.pimdr.codec.HelloOption.LanPruneDelay;
import io.pimdr.drlb.DrlbConfig;
import java.util.List;
import org.junit.jupiter.api.Test;

class LoadBalancingTest extends ClaimsFixture {
  private static final DrlbCapability MODULO = new DrlbCapability(0);
  private static final Address ALL = Address.parse("255.255.255.255");

  /** SOURCE is odd, so with two candidates the odd groups hash to the first. */
  private static final Flow FIRST = flow(1);

  private static final Flow SECOND_FLOW = flow(2);

  private static PimConfig.Builder balancing() {
    return config().drlb(DrlbConfig.builder().build()).standby(PimConfig.Standby.NONE);
  }

  private static DrlbList list(Address... candidates) {
    return new DrlbList(ALL, ALL, ZERO, List.of(candidates));
  }

  private void addBoth() {
    addReady(FIRST);
    addReady(SECOND_FLOW);
  }

  private List<FlowState> both() {
    return List.of(state(FIRST), state(SECOND_FLOW));
  }

  @Test
  void drListsItsEqualsAndAppliesItsOwnList() {
    startAsDr(balancing());
    hear(3, naming(20, ip(2), MODULO));
    hear(4, naming(19, ip(2), MODULO));
    hear(5, naming(20, ip(2), new DrlbCapability(7)));
    hear(6, naming(20, ip(2)));
    hear(7, naming(20, ZERO, MODULO));
    hear(8, naming(20, ip(2), MODULO, GracefulHandoff.DEFAULT));
    addBoth();

    assertThat(lastHello().drlbCapability()).hasValue(MODULO);
    assertThat(lastHello().drlbList()).hasValue(list(ip(3), ip(2)));
    assertThat(both()).containsExactly(IDLE, FORWARD);
    assertThat(status(FIRST).owner()).hasValue(ip(3));
    assertThat(status(FIRST).basis()).isEqualTo(FlowStatus.Basis.HASH);
    assertThat(log()).containsOnlyOnce("GDR candidates [192.0.2.3, 192.0.2.2]");
  }

  @Test
  void routerIdThatADrainingRouterSharesIsNotListed() {
    HelloOption shared = new HelloOption.InterfaceId(7, 1);
    startAsDr(balancing());
    hear(3, naming(20, ip(2), MODULO, shared));
    hear(4, naming(0, ip(2), MODULO, shared, GracefulHandoff.DEFAULT));
    assertThat(lastHello().drlbList()).hasValue(list(ip(2)));
  }

  @Test
  void candidateThatBecomesIneligibleIsDroppedAtOnce() {
    List<List<HelloOption>> changes =
        List.of(
            List.of(new Holdtime(0)),
            naming(20, ip(2)),
            naming(19, ip(2), MODULO),
            naming(20, ip(2), new DrlbCapability(7)));
    for (List<HelloOption> change : changes) {
      startAsDr(balancing());
      hear(3, naming(20, ip(2), MODULO));
      hear(3, change);
      assertThat(lastHello().drlbList()).hasValue(list(ip(2)));
    }
  }

  @Test
  void candidateSendsItsCapabilityButNoListAndNoRegisters() {
    startAsBdr(balancing(), MODULO, list(ip(2), ip(1)));
    addBoth();
    pass(30 * SECOND);

    assertThat(both()).containsExactly(FORWARD, IDLE);
    assertThat(lastHello().drlbCapability()).hasValue(MODULO);
    assertThat(lastHello().drlbList()).isEmpty();
    assertThat(registering).isFalse();
  }

  @Test
  void listFromAnyoneButTheDrIsIgnored() {
    startAsBdr(balancing(), MODULO);
    hear(3, naming(20, ip(1), MODULO, list(ip(2))));
    addBoth();

    assertThat(both()).containsOnly(IDLE);
    assertThat(snapshot().candidates()).isEmpty();
  }

  @Test
  void listIsIgnoredUnlessWeAnnounceTheDrsAlgorithm() {
    startAsBdr(balancing(), new DrlbCapability(7), list(ip(2)));
    addBoth();
    assertThat(both()).containsOnly(IDLE);

    startAsBdr(config().standby(PimConfig.Standby.NONE), MODULO, list(ip(2)));
    addBoth();
    assertThat(both()).containsOnly(IDLE);
  }

  @Test
  void drsMasksAreUsedInPlaceOfOurs() {
    startAsBdr(balancing(), MODULO, new DrlbList(ZERO, ZERO, ZERO, List.of(ip(2), ip(1))));
    addBoth();

    assertThat(both()).containsOnly(FORWARD);
  }

  @Test
  void routerIdsStandForTheirRouters() {
    Address ours = Address.ipv4(9);
    Address theirs = Address.ipv4(8);
    startAsBdr(
        balancing().interfaceId(new InterfaceId(9, 1)),
        MODULO,
        new InterfaceId(8, 1),
        list(ours, theirs));
    addBoth();

    assertThat(both()).containsExactly(FORWARD, IDLE);
    assertThat(status(FIRST).owner()).hasValue(ip(2));
    assertThat(status(SECOND_FLOW).owner()).hasValue(ip(1));
  }

  @Test
  void flowsThatWeLoseAreReleasedWithTheNearInfiniteMetric() {
    List<List<HelloOption>> losses =
        List.of(
            naming(30, ip(1), MODULO, list(ip(3), ip(2))),
            naming(30, ip(1), MODULO, list(ip(3))),
            naming(30, ip(1), MODULO),
            naming(30, ip(1), new DrlbCapability(7), list(ip(2), ip(1))),
            List.of(new Holdtime(0)));
    for (List<HelloOption> loss : losses) {
      startAsBdr(balancing(), MODULO, list(ip(2), ip(1)));
      hear(3, naming(25, ip(1), MODULO));
      addBoth();
      hear(1, loss);
      hearAssert(3, FIRST, CANCEL);

      assertThat(state(FIRST)).isEqualTo(FORWARD);
      assertThat(sentAsserts()).containsExactly(Assert.of(FIRST, RELEASING));
    }
  }

  @Test
  void backupThatTakesOverForwardsEveryFlowAndReleasesThoseThatHashElsewhere() {
    startAsBdr(config().drlb(DrlbConfig.builder().build()), MODULO, list(ip(1)));
    hear(0, naming(20, ip(1), MODULO));
    addBoth();
    hearGoodbye(1);

    assertThat(both()).containsOnly(FORWARD);
    assertThat(lastHello().drlbList()).hasValue(list(ip(2), ip(0)));
    assertThat(status(FIRST).releasing()).isFalse();
    assertThat(status(SECOND_FLOW).releasing()).isTrue();
  }

  @Test
  void backupOfADrainingDrTakesOnlyItsShare() {
    startAsBdr(config().drlb(DrlbConfig.builder().build()), MODULO, list(ip(1)));
    hear(0, naming(20, ip(1), MODULO));
    addBoth();
    hear(1, naming(0, ip(2), MODULO, GracefulHandoff.DEFAULT));

    assertThat(both()).containsExactly(FORWARD, IDLE);
  }

  @Test
  void drainingDrListsNeitherItselfNorReportsDrainedWhileListed() {
    startAsDr(balancing());
    pim.drain(now);
    assertThat(lastHello().drlbList()).isEmpty();
    assertThat(log()).contains("no GDR candidates");

    hear(1, naming(30, ip(1), MODULO, list(ip(2), ip(1))));
    assertThat(pim.drainStatus()).isEqualTo(DrainStatus.DRAINING);
  }

  @Test
  void flowFollowsItsRpAndStaysWithTheDrWhileThatIsUnknown() {
    startAsBdr(balancing(), MODULO, new DrlbList(ALL, ALL, ALL, List.of(ip(2), ip(1))));
    pim.addFlow(now, STAR_G, null);
    assertThat(status(STAR_G).owner()).hasValue(ip(1));
    assertThat(status(STAR_G).basis()).isEqualTo(FlowStatus.Basis.DR_BY_DEFAULT);

    pim.addFlow(now, STAR_G, ip(100));
    pim.treeReady(now, STAR_G, 110, 20);
    pim.dataArrived(now, STAR_G);
    assertThat(state(STAR_G)).isEqualTo(FORWARD);

    pass(100 * SECOND);
    pim.addFlow(now, STAR_G, ip(101));
    assertThat(status(STAR_G).releasing()).isTrue();
    assertThat(sentAsserts()).endsWith(Assert.of(STAR_G, AssertMetric.releasing(true)));
    pass(60 * SECOND);
    assertThat(state(STAR_G)).isEqualTo(IDLE);
  }

  @Test
  void listIsTrimmedToTheMtuAndThatIsReported() {
    startAsDr(balancing().mtu(316));
    for (int n = 10; n < 50; n++) {
      hear(n, naming(20, ip(2), MODULO));
    }
    pass(SECOND);
    hear(9, naming(1, ip(2)));

    assertThat(lastHello().length() + 20)
        .as("54 bytes are left for a packet with an ack and a claim")
        .isBetween(200, 262);
    assertThat(lastHello().drlbList().orElseThrow().candidates()).hasSize(30).contains(ip(2));
    assertThat(log()).contains("candidate list trimmed: 1 left out");
    assertThat(problems(Problem.CANDIDATES_TRIMMED)).isEqualTo(11);
  }

  @Test
  void flowKeepsItsLatestRpForLaterLists() {
    DrlbList byRp = new DrlbList(ALL, ALL, ALL, List.of(ip(2), ip(1)));
    startAsBdr(balancing(), MODULO);
    pim.addFlow(now, STAR_G, ip(100));
    hear(1, naming(30, ip(1), MODULO, byRp));
    assertThat(status(STAR_G).owner()).hasValue(ip(2));

    pim.addFlow(now, STAR_G, ip(101));
    assertThat(status(STAR_G).owner()).hasValue(ip(1));
  }

  @Test
  void drainingDrThatCannotLoseTheRoleListsTheOthers() {
    startAsDr(balancing());
    hear(0, naming(20, ip(2), MODULO));
    hear(1, List.of(new Holdtime(Holdtime.FOREVER)));
    pim.drain(now);

    assertThat(pim.roles().dr()).hasValue(ip(2));
    assertThat(lastHello().drlbList()).hasValue(list(ip(0)));
  }

  @Test
  void sourceWithNoRpHashesAsItsGroupIfThatIsTrackedOrOutsideTheSsmRange() {
    // The group ends in 1 and the source in 7: by group it goes to the second, and as SSM to the
    // first.
    startAsBdr(balancing(), MODULO, new DrlbList(ALL, ALL, ZERO, List.of(ip(2), ip(1))));
    pim.addFlow(now, SG, null);
    assertThat(status(SG).owner()).hasValue(ip(2));

    pim.addFlow(now, STAR_G, null);
    assertThat(status(SG).owner()).hasValue(ip(1));
    assertThat(state(SG)).isNotEqualTo(FORWARD);
    pim.removeFlow(now, STAR_G);
    assertThat(state(SG)).isEqualTo(FORWARD);

    reconfigure(balancing().ssmRange(List.of(new Prefix(Address.parse("239.0.0.0"), 8))));
    assertThat(status(SG).owner()).hasValue(ip(1));
    reconfigure(balancing().ssmRange(List.of(new Prefix(Address.parse("232.0.0.0"), 8))));
    assertThat(status(SG).owner()).hasValue(ip(2));
  }

  @Test
  void helloWithTheSameListOrAnotherRoutersTouchesNoFlow() {
    startAsBdr(balancing(), MODULO, list(ip(2), ip(1)));
    addBoth();
    pass(10 * SECOND);
    forget();
    hear(1, naming(30, ip(1), MODULO, list(ip(2), ip(1)), LanPruneDelay.DEFAULT));
    hear(3, naming(1, ip(1), MODULO, list(ip(3))));

    assertThat(order).doesNotContain("flow", "commit");
    assertThat(snapshot().candidates()).hasValue(list(ip(2), ip(1)));
  }

  @Test
  void flowThatWeGainIsJoinedAndForwardedAtOnce() {
    startAsBdr(balancing(), MODULO, list(ip(1)));
    pim.addFlow(now, FIRST, null);
    assertThat(state(FIRST)).isNotEqualTo(FORWARD);

    hear(1, naming(30, ip(1), MODULO, list(ip(2), ip(1))));
    assertThat(state(FIRST)).isEqualTo(FORWARD);
    assertThat(status(FIRST).treeReady()).isFalse();
  }

  @Test
  void listedRouterThatWeHaveNotHeardIsAskedAndCoveredFor() {
    startAsBdr(balancing().standby(PimConfig.Standby.BACKUP), CLAIMS, MODULO, list(ip(9), ip(1)));
    addReady(FIRST);
    pass(3 * SECOND);

    assertThat(state(FIRST)).isEqualTo(FORWARD);
  }

  @Test
  void routerThatIsNewlyListedAsksForAQuery() {
    startAsBdr(balancing(), CLAIMS, MODULO, list(ip(1)));
    hear(1, naming(30, ip(1), CLAIMS, MODULO, list(ip(2), ip(1))));
    assertThat(queries).isEqualTo(1);

    pass(2 * SECOND);
    hear(1, naming(30, ip(1), CLAIMS, MODULO, list(ip(3), ip(2), ip(1))));
    assertThat(queries).isEqualTo(1);
  }
}
