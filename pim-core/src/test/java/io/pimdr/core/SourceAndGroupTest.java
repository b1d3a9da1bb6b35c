package io.pimdr.core;

import static io.pimdr.core.FlowState.FORWARD;
import static io.pimdr.core.FlowState.IDLE;
import static io.pimdr.core.FlowState.STANDBY;
import static org.assertj.core.api.Assertions.assertThat;

import io.pimdr.codec.Address;
import io.pimdr.codec.Assert;
import io.pimdr.codec.AssertMetric;
import io.pimdr.codec.DiscardReason;
import io.pimdr.codec.Flow;
import io.pimdr.core.flow.FlowTable;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A (*,G) and its sources, among routers that report what they deliver. */
class SourceAndGroupTest extends ReportingFixture {
  @Test
  void ownerAnswersForASourceThatItsGroupCarries() {
    own(config(), STAR_G);
    hearAssert(3, SG, RELEASING);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, shared(ROUTE)));
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void sourceOnItsOwnTreeGoesOnlyWhenTheSuccessorHasSpokenOfIt() {
    own(config(), STAR_G, SG);
    pim.drain(now);
    forget();
    hearAssert(3, STAR_G, shared(ROUTE));
    assertThat(plane).containsOnly(Map.entry(STAR_G, IDLE), Map.entry(SG, FORWARD));
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, RELEASING));

    hearAssert(3, SG, shared(ROUTE));
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void sourceOnStandbyGoesWithItsGroupWhenWeCover() {
    back(STAR_G, SG);
    hearAssert(1, STAR_G, CANCEL);
    assertThat(plane.values()).containsOnly(FORWARD);

    hearAssert(1, SG, ROUTE);
    hearAssert(1, source(9), ROUTE);
    assertThat(plane)
        .containsOnly(
            Map.entry(STAR_G, FORWARD), Map.entry(SG, STANDBY), Map.entry(source(9), STANDBY));
  }

  @Test
  void ownerHoldsBackASourceThatAnotherCoversUntilItsOwnTreeComes() {
    own(config(), STAR_G, SG);
    pim.treeLost(now, SG);
    hearAssert(3, SG, RELEASING);
    assertThat(state(SG)).as("it would come down our shared tree too").isEqualTo(STANDBY);

    addReady(SG);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).endsWith(Assert.of(SG, ROUTE));
  }

  @Test
  void sourceHeldBackForAnOwnerReturnsToTheGroupWhenThatOnlyCovers() {
    own(config(), STAR_G);
    hearAssert(3, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(STANDBY);

    hearAssert(3, SG, RELEASING);
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, shared(ROUTE)));
  }

  @Test
  void routerThatOnlyCoversAGroupVouchesForNoneOfItsSources() {
    back(STAR_G);
    hear(0, naming(5, ip(1), REPORTS));
    hearAssert(1, STAR_G, CANCEL);
    pass(100 * MILLISECOND);
    forget();
    hearAssert(0, SG, CANCEL);
    hearAssert(0, SG, RELEASING);

    assertThat(asserts).isEmpty();
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void sourceThatIsHeldBackAndThenAddedWaitsForItsOwnTree() {
    holdBackSource();
    pim.addFlow(now, SG, null);
    assertThat(state(SG)).isEqualTo(STANDBY);

    pim.treeReady(now, SG, 1, 1);
    assertThat(state(SG)).isEqualTo(FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, new AssertMetric(false, 1, 1)));
  }

  @Test
  void treeThatCameWhileASourceWasOnlyHeldBackCountsWhenItIsAdded() {
    holdBackSource();
    pim.treeReady(now, SG, 110, 20);
    pim.addFlow(now, SG, null);

    assertThat(status(SG).treeReady()).isTrue();
  }

  @Test
  void sourceThatLosesItsTreeGoesToTheWinnerOfItsGroup() {
    own(config(), STAR_G, SG);
    hearAssert(3, STAR_G, shared(ROUTE));
    assertThat(state(SG)).isEqualTo(FORWARD);

    pim.treeLost(now, SG);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }

  @Test
  void coverThatComesToOwnAGroupTakesItsSourcesBack() {
    back(STAR_G);
    hearAssert(1, STAR_G, CANCEL);
    hearAssert(1, SG, ROUTE);
    assertThat(state(SG)).isEqualTo(STANDBY);

    hear(1, naming(0, ip(1), REPORTS));
    assertThat(plane).containsOnly(Map.entry(STAR_G, FORWARD), Map.entry(SG, IDLE));
  }

  @Test
  void hostThatLosesOneSourceOfOurGroupHasItHeldBack() {
    own(config().hostAsserts(true), STAR_G);
    pim.assertLost(now, SG, ip(3));
    assertThat(plane).containsOnly(Map.entry(STAR_G, FORWARD), Map.entry(SG, STANDBY));

    pim.assertCleared(now, SG);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void heldBackSourceReturnsWhenWeBeatAThirdRoutersGroup() {
    holdBackSource();
    meet(0, naming(5, ip(2), REPORTS));
    hearAssert(3, STAR_G, RELEASING);
    hearAssert(0, STAR_G, CANCEL);
    assertThat(state(SG)).isEqualTo(STANDBY);

    forget();
    assertThat(hearAssert(0, STAR_G, RELEASING)).isEqualTo(Disposition.ACCEPTED);
    assertThat(state(SG)).isEqualTo(IDLE);
    assertThat(sentAsserts()).containsExactly(Assert.of(STAR_G, shared(ROUTE)));
  }

  @Test
  void heldBackSourceReturnsWhenItsForwarderStopsOrGoes() {
    for (Runnable end : List.<Runnable>of(() -> hearAssert(3, SG, CANCEL), () -> hearGoodbye(3))) {
      holdBackSource();
      end.run();
      assertThat(state(SG)).isEqualTo(IDLE);
    }
  }

  @Test
  void heldBackSourceReturnsEvenWhileItsGroupHasNoTree() {
    holdBackSource();
    pim.treeLost(now, STAR_G);
    hearAssert(3, SG, CANCEL);

    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void heldBackSourceWaitsForTheEndOfAContestAmongOthers() {
    holdBackSource();
    meet(4, naming(5, ip(2), REPORTS));
    hearAssert(4, SG, ROUTE);
    hearAssert(4, SG, CANCEL);
    assertThat(state(SG)).isEqualTo(STANDBY);

    pass(ROUND_TRIP);
    assertThat(state(SG)).isEqualTo(IDLE);
  }

  @Test
  void reportsBeyondTheLimitOnHeldBackSourcesAreCounted() {
    own(config(), STAR_G);
    assertThat(hearAssert(3, source(1), RELEASING)).isEqualTo(Disposition.ACCEPTED);
    for (int n = 0; n < FlowTable.MAX_UNWANTED + 2; n++) {
      hearAssert(3, Flow.of(Address.ipv4(0x0a000001 + n), STAR_G.group()), ROUTE);
    }

    assertThat(discards(DiscardReason.ASSERT_LIMIT)).isEqualTo(2);
  }

  @Test
  void ownersWordOnOneSourceOfItsGroupEndsOurCoverOfTheGroup() {
    back(STAR_G, source(1), source(2));
    hearAssert(1, STAR_G, CANCEL);
    forget();
    hearAssert(1, source(1), shared(ROUTE));

    assertThat(List.of(state(STAR_G), state(source(1)), state(source(2))))
        .containsExactly(STANDBY, STANDBY, FORWARD);
    assertThat(sentAsserts()).containsExactly(Assert.of(source(2), RELEASING));
  }

  @Test
  void sourceIsAskedAboutWhenItsForwarderGivesUpTheGroup() {
    back(STAR_G, SG);
    meet(3, naming(5, ip(1), REPORTS));
    hearAssert(3, STAR_G, RELEASING);
    hearAssert(1, STAR_G, CANCEL);
    pass(TICK);

    assertThat(sentAsserts()).containsExactly(Assert.of(SG, CANCEL));
  }

  @Test
  void sourcesAreToldOfOnlyOnceWeHaveYieldedTheirGroup() {
    own(config(), STAR_G, SG);
    hear(4, naming(5, ip(2), REPORTS));
    hearAssert(4, STAR_G, shared(ROUTE));
    assertThat(asserts).isEmpty();

    pass(ROUND_TRIP);
    forget();
    hearAssert(4, STAR_G, shared(ROUTE));
    assertThat(sentAsserts()).containsExactly(Assert.of(SG, ROUTE));
  }

  @Test
  void sourceWithNoTreeStaysWithTheWinnerOfItsGroup() {
    own(config(), STAR_G);
    pim.addFlow(now, source(1), null);
    hearAssert(3, STAR_G, shared(ROUTE));
    pim.addFlow(now, source(2), null);
    assertThat(plane.values()).containsOnly(STANDBY);

    hearAssert(3, source(1), CANCEL);
    assertThat(state(source(1))).isEqualTo(STANDBY);

    forget();
    pass(30 * SECOND + TICK);
    assertThat(sentAsserts()).contains(Assert.of(STAR_G, CANCEL));
    hearAssert(3, source(1), CANCEL);
    assertThat(state(source(1))).as("while we ask about the group").isEqualTo(STANDBY);
  }

  @Test
  void sourceInheritsTheJoinOfItsGroup() {
    back(STAR_G, SG);
    pim.joinReceived(now, STAR_G, null);

    assertThat(sentAsserts())
        .containsExactly(Assert.of(STAR_G, shared(ROUTE)), Assert.of(SG, ROUTE));
  }

  @Test
  void sourceIsNotHeldBackJustAfterWeHaveVouchedForIt() {
    own(config(), STAR_G);
    hearAssert(3, SG, RELEASING);
    pim.addFlow(now, SG, null);
    hearAssert(3, SG, RELEASING);
    assertThat(state(SG)).isEqualTo(FORWARD);

    pass(ROUND_TRIP);
    hearAssert(3, SG, RELEASING);
    assertThat(state(SG)).isEqualTo(STANDBY);
  }
}
