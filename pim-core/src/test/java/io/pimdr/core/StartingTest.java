package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.bfd.BfdConfig;
import io.pimdr.codec.AddressFamily;
import io.pimdr.codec.Assert;
import io.pimdr.codec.internal.Claim.Role;
import io.pimdr.election.Roles;
import org.junit.jupiter.api.Test;

/** What a router does while it waits to join the sticky election, and when it joins none. */
class StartingTest extends ClaimsFixture {
  private void startWithATree(PimConfig.Builder config) {
    create(AddressFamily.IPV4, config, 1);
    pim.setAddresses(now, InterfaceAddresses.of(ip(2), 24));
    pim.addFlow(now, SG, null);
    pim.start(now);
    pass(2 * SECOND);
    addReady(SG);
  }

  @Test
  void loneRouterServesSoonAfterItsFirstTreeWithoutClaimingTheRole() {
    startWithATree(config().standby(PimConfig.Standby.NONE));
    assertThat(hellos)
        .as("the first Hello waited for the tree")
        .singleElement()
        .extracting(Sent::at)
        .isEqualTo(now);
    assertThat(lastHello().options()).contains(HELLO_REQUEST);
    assertThat(queries).isOne();

    pass(300 * MILLISECOND - 1);
    assertThat(state(SG)).isEqualTo(STANDBY);
    pass(1);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(registering).isTrue();

    pass(100 * SECOND);
    assertThat(lastHello().drAddress()).hasValue(ZERO);
    assertThat(pim.roles()).isEqualTo(Roles.NONE);
  }

  @Test
  void firstHelloWaitsFiveSecondsAtMostForATree() {
    start(config());
    pim.addFlow(now, SG, null);
    pass(5 * SECOND - 1);
    assertThat(hellos).isEmpty();

    pass(1);
    assertThat(hellos).hasSize(1);
  }

  @Test
  void routerWithNoFlowsWaitsASecondForReceiversAndThenRegisters() {
    hostQueries = true;
    start(config());
    pass(SECOND);
    assertThat(hellos).isEmpty();

    pass(400 * MILLISECOND);

    assertThat(registering).isTrue();
  }

  @Test
  void newcomerBesideAWorkingDrDuplicatesNothing() {
    startWithATree(config());
    hear(1, naming(10, ip(1)));
    pass(200 * SECOND);

    assertThat(order.stream().filter("flow"::equals)).hasSize(1);
    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(asserts).isEmpty();
  }

  @Test
  void drThatIgnoresOurRequestIsProvokedWithAnAssert() {
    startWithATree(config());
    pass(200 * MILLISECOND);

    assertThat(order).endsWith("hello", "assert");
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void routerThatServesGivesWayToADrWithoutAGap() {
    startWithATree(config());
    pass(SECOND);
    hear(1, naming(10, ip(1), CLAIMS));
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(registering).isTrue();

    tell(1, owns(SG));
    hearDuty(1, Role.OWNER, ++highest);
    assertThat(state(SG)).isEqualTo(STANDBY);
    assertThat(registering).isFalse();
  }

  @Test
  void ofWaitingRoutersTheBestServesIfItIsOneThatDoes() {
    startWithATree(config());
    hear(4, naming(40, ZERO));
    pass(300 * MILLISECOND);
    assertThat(status(SG).owner()).hasValue(ip(2));

    hear(3, naming(30, ZERO, CLAIMS));
    assertThat(status(SG).owner()).hasValue(ip(3));
  }

  @Test
  void requestIsAnsweredAtOnceWithoutBfd() {
    startAsDr(config());
    hear(3, naming(10, ZERO, HELLO_REQUEST));

    assertThat(lastHello().drAddress()).hasValue(ip(2));
    assertThat(pim.helloOf(ip(3)).orElseThrow().options()).doesNotContain(HELLO_REQUEST);
  }

  @Test
  void hostWithItsOwnBfdCanAskForHellos() {
    startAsDr(config());
    pim.requestHellos(now);

    assertThat(lastHello().options()).contains(HELLO_REQUEST);
  }

  @Test
  void settingKeepsTheDraftsSilence() {
    startWithATree(config().serveWhileWaiting(false));
    pass(100 * SECOND);

    assertThat(order).containsOnly("hello");
    assertThat(hellos).noneMatch(hello -> hello.message().options().contains(HELLO_REQUEST));
  }

  @Test
  void passiveInterfaceSendsNothingBelievesNobodyAndForwardsAtOnce() {
    start(config().passive(true).bfd(BfdConfig.builder().build()));
    addReady(SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(registering).isTrue();

    assertThat(hear(3, legacy(99))).isEqualTo(Disposition.DISCARDED);
    pim.dataArrived(now, SG);
    pim.ensureHelloSent(now, ip(3));
    pass(200 * SECOND);
    pim.stop(now);
    assertThat(order).doesNotContain("hello", "assert", "bfd");
    assertThat(queries).isZero();
  }

  @Test
  void interfaceTurnsPassiveWithAGoodbyeAndBackWithAHello() {
    startAsBdr(config());
    addReady(SG);
    reconfigure(config().passive(true));
    assertThat(lastHello().holdtime()).hasValue(0);
    assertThat(state(SG)).isEqualTo(FORWARD);

    reconfigure(config());
    assertThat(lastHello().holdtime()).hasValue(105);
  }

  @Test
  void rivalClaimThatLastsIsReported() {
    startAsDr(config());
    hear(3, naming(10, ip(3)));
    pass(9 * SECOND);
    hear(3, naming(10, ip(2)));
    pass(9 * SECOND);
    assertThat(notices(Problem.RIVAL_CLAIM)).isEmpty();

    hear(3, naming(10, ip(3)));
    pass(10 * SECOND);
    assertThat(notices(Problem.RIVAL_CLAIM)).singleElement().asString().contains("192.0.2.3");
  }
}
